"""A column's cells as people read them: amounts with their digits grouped, but years and codes as they are."""

import re
from collections.abc import Sequence
from decimal import Decimal

from rdflib import XSD, Literal

from qga.query_graph import Aggregate
from qga.results import Answer
from qga.table import Cell, is_text, number

_YEARS = range(1000, 2200)
_CODE = re.compile(r"\b(id|code|zip|postcode|phone|year)$", re.IGNORECASE)
_DIGITS = 6
"""Decimals are cut once a column's largest number has this many digits in all."""
_LEAST_DECIMALS = 2
_PLAIN_SIZES = (1e-4, 1e21)


def is_numeric(cells: Sequence[Cell]) -> bool:
    return any(cells) and all(number(cell) is not None and not _is_truth(cell) for cell in cells if cell)


def are_years(cells: Sequence[Cell], header: str) -> bool:
    terms = [cell.term for cell in cells if cell]
    if not is_numeric(cells) or not all(term.removeprefix("-").isdigit() for term in terms):
        return False
    is_typed = all(isinstance(term, Literal) and term.datatype == XSD.gYear for term in terms)
    return is_typed or (bool(re.search(r"\byear", header.lower())) and all(int(str(term)) in _YEARS for term in terms))


def shown(cells: Sequence[Cell], header: str, aggregate: Aggregate | None = None) -> list[str]:
    """All the amounts of a column have as many decimals, so that they line up."""
    amounts = {cell: Decimal(str(cell.term)) for cell in cells if cell and _is_amount(cell)}
    is_total = aggregate in ("count", "sum")
    if not is_total and _CODE.search(header) and aggregate != "average":
        amounts = {}
    largest = max(map(abs, amounts.values()), default=Decimal(0))
    needed = max((len(f"{amount.normalize():f}".partition(".")[2]) for amount in amounts.values()), default=0)
    decimals = min(needed, max(_LEAST_DECIMALS, _DIGITS - 1 - largest.adjusted()))
    if aggregate == "average" and largest >= 1:
        decimals = min(decimals, _LEAST_DECIMALS)
    # No separator in four digits, which may be a year.
    form = f"{',' if largest >= 10_000 or is_total else ''}.{decimals}f"
    return [_text(cell) if cell not in amounts else format(amounts[cell], form) for cell in cells]


def _is_amount(cell: Answer) -> bool:
    value = number(cell)
    if value is None or not isinstance(cell.term, Literal) or is_text(cell.term) or _is_truth(cell):
        return False
    return cell.term.datatype != XSD.gYear and (value == 0 or _PLAIN_SIZES[0] <= abs(value) < _PLAIN_SIZES[1])


def _is_truth(cell: Answer) -> bool:
    return isinstance(cell.term, Literal) and cell.term.datatype == XSD.boolean


def _text(cell: Cell) -> str:
    if cell and _is_truth(cell):
        return "Yes" if str(cell.term) in ("true", "1") else "No"
    return cell.label if cell else ""
