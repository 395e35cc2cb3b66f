"""The read side of a database's index: names, text, statistics and vectors."""

from qga.index.names import Name, Names
from qga.index.reader import Index
from qga.index.schema import Class, Predicate
from qga.index.text import TextIndex, TextMatch

__all__ = ["Class", "Index", "Name", "Names", "Predicate", "TextIndex", "TextMatch"]
