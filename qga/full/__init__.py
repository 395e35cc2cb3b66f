"""The full method: the paper's search, with a richer cost and a check against the data."""

from qga.full.method import FullMethod

__all__ = ["FullMethod"]
