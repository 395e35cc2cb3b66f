"""The read side of a database's index: names, statistics and vectors, all memory-mapped."""

from qga.index.names import Name, Names
from qga.index.reader import Index
from qga.index.schema import Class, Predicate

__all__ = ["Class", "Index", "Name", "Names", "Predicate"]
