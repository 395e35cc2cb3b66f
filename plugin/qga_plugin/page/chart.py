"""The chart that a table calls for: a line for a number over years, bars for a number of each group."""

from collections.abc import Callable, Sequence
from typing import Any

from qga.table import Cell, Table, number
from qga_plugin.results.cells import are_years, is_numeric, shown

_BARS = 20
_POINTS = range(3, 500)

Telling = Callable[[Sequence[tuple[Cell, ...]]], list[tuple[Cell, ...]]]
"""Gives some rows the labels that people see."""


def chart(table: Table, *, is_ordered: bool, told: Telling = list) -> dict[str, Any] | None:
    if len(table.columns) < 2 or len(table.cells) < 2:
        return None
    columns = list(zip(*table.cells, strict=True))
    numeric = [place for place, cells in enumerate(columns) if is_numeric(cells)]
    groups = [place for place, aggregate in enumerate(table.aggregates) if aggregate is None]
    totals = [place for place in numeric if place not in groups]
    years = next((place for place in groups if are_years(columns[place], table.columns[place])), None)
    values = [place for place in totals or numeric if place != years]
    is_series = groups == [years] or len(columns) == 2
    if years is not None and values and is_series and (line := _line(table, years, values[0])):
        return line
    return _bars(table, groups, totals[0], is_ordered, told) if groups and totals else None


def _line(table: Table, years: int, values: int) -> dict[str, Any] | None:
    rows = [row for row in table.sorted_by(years).cells if row[years] and row[values]]
    if len(rows) not in _POINTS or len({number(row[years]) for row in rows}) < len(rows):
        return None
    points = [
        {**point, "year": number(row[years])}
        for row, point in zip(rows, _points(table, rows, [years], values), strict=True)
    ]
    return {"kind": "line", "title": _title(table, [years], values), "points": points, "omitted": 0}


def _bars(table: Table, groups: list[int], values: int, is_ordered: bool, told: Telling) -> dict[str, Any] | None:
    """In the table's order if it has one, else the greatest first."""
    rows = [row for row in (table if is_ordered else table.sorted_by(values, descending=True)).cells if row[values]]
    if len(rows) < 2:
        return None
    points = _points(table, told(rows[:_BARS]), groups, values)
    return {"kind": "bars", "title": _title(table, groups, values), "points": points, "omitted": len(rows[_BARS:])}


def _points(table: Table, rows: list[tuple[Cell, ...]], groups: list[int], values: int) -> list[dict[str, Any]]:
    texts = {
        place: shown([row[place] for row in rows], table.columns[place], table.aggregates[place])
        for place in (*groups, values)
    }
    return [
        {
            "label": " · ".join(filter(None, (texts[group][place] for group in groups))) or "(none)",
            "value": number(row[values]),
            "text": texts[values][place],
        }
        for place, row in enumerate(rows)
    ]


def _title(table: Table, groups: list[int], values: int) -> str:
    return f"{table.columns[values]} by {' and '.join(table.columns[group] for group in groups)}"
