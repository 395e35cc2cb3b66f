"""What the rewriter refuses."""

from qga.errors import QgaError


class RewriteError(QgaError, ValueError):
    """The query misuses a keyword block, calls a forbidden service, or is past a limit."""


class LimitError(RewriteError):
    """The query is past a limit, which `SERVICE SILENT` does not excuse."""
