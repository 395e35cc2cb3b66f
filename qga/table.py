"""The answer to a reading as rows and columns."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal

from rdflib import XSD, Literal
from rdflib.term import Identifier

from qga.query_graph import Aggregate, Column, QueryGraph
from qga.results import Answer

Cell = Answer | None
Fact = tuple[str, Answer]
"""A predicate and its value."""
Value = str | bool | int | float | date | time | None

_NUMBER = re.compile(r"[+-]?([0-9]{1,40}\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_DIGITS = re.compile("[0-9]+")
_PADDING = 20
_HAVING = re.compile(r"(?:^| )(?:has|have|contains|includes|uses|belongs to) (?!of )(?=\S)")
_HEADERS: dict[Aggregate | None, str] = {
    None: "{}",
    "count": "{} count",
    "sum": "total {}",
    "average": "average {}",
    "minimum": "minimum {}",
    "maximum": "maximum {}",
}


@dataclass(frozen=True)
class Table:
    columns: list[str]
    """The headers, in words. No two are the same."""
    cells: list[tuple[Cell, ...]] = field(repr=False)
    """Each row's terms with their labels; None where a value is missing."""
    aggregates: tuple[Aggregate | None, ...] = field(default=(), repr=False)
    """For each column, what it takes of a group."""
    facts: Mapping[Identifier, Sequence[Fact]] = field(default_factory=dict, repr=False, compare=False)
    """Those of each blank node that has no name, if they were asked for."""

    @property
    def rows(self) -> list[tuple[Value, ...]]:
        """The cells as plain values: a thing as its label, and a number, truth or date as Python's own."""
        return [tuple(map(_value, row)) for row in self.cells]

    @property
    def answers(self) -> list[Answer]:
        """The distinct values of the first column."""
        return list(dict.fromkeys(row[0] for row in self.cells if row[0]))

    def sorted_by(self, column: int, *, descending: bool = False) -> "Table":
        """Rows that lack the value come last either way."""
        keyed = [(sort_key(row[column]), row) for row in self.cells if row[column]]
        keyed.sort(key=lambda pair: pair[0], reverse=descending)
        return replace(self, cells=[*(row for _, row in keyed), *(row for row in self.cells if not row[column])])


def headers(columns: Sequence[Column]) -> list[str]:
    """A repeated one is numbered, as a data frame or a spreadsheet goes by them."""
    found, seen = [], Counter[str]()
    for column in columns:
        header = _HEADERS[column.aggregate].format(thing_had(column.label)).strip() or "value"
        seen[header] += 1
        found.append(header if seen[header] == 1 else f"{header} ({seen[header]})")
    return found


def thing_had(label: str) -> str:
    """A predicate's label without a verb that only means "has". Two hops in one label often repeat their noun.

    >>> thing_had("contains allergen"), thing_had("has part list includes part"), thing_had("land uses map")
    ('allergen', 'part', 'land uses map')
    """
    nouns = list(filter(None, _HAVING.split(label))) or [label]
    shortest = min(nouns, key=len)
    if all(f" {shortest} " in f" {noun} " for noun in nouns):
        return shortest
    return " ".join(nouns) if _HAVING.match(label) else label


def is_ordered(graph: QueryGraph) -> bool:
    """Whether its query gives the rows in an order that means something."""
    return bool(graph.orders) or any(ranking.limit > 1 for ranking in graph.rankings)


def label_key(cell: Cell) -> tuple[bool, str, str]:
    return (False, cell.label.casefold(), str(cell.term)) if cell else (True, "", "")


def number(cell: Cell) -> float | None:
    """Whatever its datatype, as many graphs hold numbers as text or under a unit."""
    if cell and isinstance(cell.term, Literal) and _NUMBER.fullmatch(cell.term):
        value = float(str(cell.term))
        return value if math.isfinite(value) else None
    return None


def sort_key(cell: Cell) -> tuple[int, float, str]:
    """Numbers by size, then all else by label with "a2" before "a10", then what is missing."""
    if cell is None:
        return 2, 0.0, ""
    if (value := number(cell)) is not None:
        return 0, value, ""
    return 1, 0.0, _DIGITS.sub(lambda digits: digits[0].zfill(_PADDING), cell.label.casefold())


def is_text(term: Literal) -> bool:
    return bool(term.language) or term.datatype in (None, XSD.string)


def _value(cell: Cell) -> Value:
    if cell is None or not isinstance(cell.term, Literal) or is_text(cell.term):
        return cell.label if cell else None
    if (amount := number(cell)) is not None and cell.term.datatype != XSD.boolean:
        is_whole = cell.term.lstrip("+-").isdigit() and not isinstance(cell.term.value, float | Decimal)
        return int(str(cell.term)) if is_whole else amount
    is_exact = cell.term.datatype in (XSD.boolean, XSD.date, XSD.dateTime, XSD.time)
    return cell.term.value if is_exact and isinstance(cell.term.value, bool | date | time) else cell.label
