"""Why a load stops."""

from qga.errors import QgaError


class LoadError(QgaError):
    """The input cannot be read or the database cannot be written. The database is left as it was."""
