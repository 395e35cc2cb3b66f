"""Comparisons, rankings and orders in words: "population is more than 2,000,000", "the earliest birth date".

Where a measure aggregates a vertex, `things` says what that is: "Concerts", or "age of Sailors".
"""

from collections.abc import Sequence

from qga.query_graph import Average, Column, Comparison, Measure, Order, Ranking, Vertex
from qga_plugin.verbalise.english import class_name, plural, relation
from qga_plugin.verbalise.outline import vertex_name

_AMOUNTS = {"<": "less than", "<=": "at most", "=": "exactly", ">=": "at least", ">": "more than"}
_TIMES = {"<": "before", "<=": "no later than", "=": "in", ">=": "no earlier than", ">": "after"}
_SPELLINGS = {
    "<": "alphabetically before",
    "<=": "alphabetically no later than",
    "=": "",
    ">=": "alphabetically no earlier than",
    ">": "alphabetically after",
}
_TEXT_VERBS = {
    "contains": ("contains", "does not contain"),
    "starts": ("starts with", "does not start with"),
    "ends": ("ends with", "does not end with"),
}
_EXTREMES = {
    "number": ("lowest", "highest"),
    "date": ("earliest", "latest"),
    "count": ("fewest", "most"),
    "text": ("alphabetically first", "alphabetically last"),
}
_TOTALS = {"count": "number of", "sum": "total", "average": "average"}


def comparison_text(test: Sequence[Comparison], things: str = "") -> str:
    """Of one comparison, or of both ends of a range."""
    return f"{_amount(test[0].measure, things)} {predicate_text(test)}"


def predicate_text(test: Sequence[Comparison]) -> str:
    first = test[0]
    if verbs := _TEXT_VERBS.get(first.operator):
        return f"{verbs[first.negated]} {_bound(first)}"
    verb = "is not" if first.negated else "is"
    if {each.operator for each in test} == {">=", "<="}:
        low, high = sorted(test, key=lambda each: each.operator != ">=")
        return f"{verb} between {_bound(low)} and {_bound(high)}"
    both = "both " if first.negated and len(test) > 1 else ""
    return f"{verb} {both}{' and '.join(map(_standing, test))}"


def ranking_text(ranking: Ranking, things: str = "") -> str:
    return f"the {extreme_text(ranking)} {_quantity(ranking.measure, things)}"


def extreme_text(ranking: Ranking) -> str:
    place = f"{_ordinal(ranking.offset + 1)} " if ranking.offset else ""
    return place + _EXTREMES[ranking.measure.scale][ranking.descending]


def order_text(order: Order, things: str = "") -> str:
    measure = order.measure
    if measure.scale == "text":
        return f"{_amount(measure, things)} ({'Z to A' if order.descending else 'A to Z'})"
    return f"{_amount(measure, things)} ({_EXTREMES[measure.scale][order.descending]} first)"


def aggregate_text(column: Column) -> str:
    """The words before what is aggregated: "number of", "average", "earliest"."""
    return _TOTALS.get(column.aggregate or "") or _EXTREMES[column.scale][column.aggregate == "maximum"]


def _standing(comparison: Comparison) -> str:
    order = {"date": _TIMES, "text": _SPELLINGS}.get(comparison.measure.scale, _AMOUNTS)[comparison.operator]
    limit = _bound(comparison)
    if comparison.operator == "=" and isinstance(comparison.bound, Vertex | Average):
        order = "the same as"
    if order == "in" and limit.removeprefix("-").count("-") == 2:
        order = "on"
    return f"{order} {limit}".lstrip()


def _bound(comparison: Comparison) -> str:
    bound = comparison.bound
    if isinstance(bound, Vertex):
        return f"that of {vertex_name(bound)}"
    if isinstance(bound, Average):
        return "the average"
    text = bound if isinstance(bound, str) else _number(bound)
    return f"“{text}”" if comparison.measure.scale == "text" or comparison.operator in _TEXT_VERBS else text


def _ordinal(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def _amount(measure: Measure, things: str) -> str:
    return "number of " * (measure.scale == "count") + _quantity(measure, things)


def _quantity(measure: Measure, things: str) -> str:
    if measure.of is not None:
        return things if measure.aggregate == "count" else f"{_TOTALS[measure.aggregate]} {things}"
    grammar, name, _ = relation(measure.label or ("name" if measure.scale == "text" else "value"))
    if measure.scale != "count":
        return name if grammar == "noun" else f"“{measure.label}”"
    if measure.kind and measure.kind.label.lower() != name.lower():
        things = plural(class_name(measure.kind.label))
        return f"{things} (by “{measure.label}”)" if measure.label else things
    backwards = any(hop.inverse for path in measure.paths[:1] for hop in path)
    return plural(name) if grammar == "noun" and not backwards else f"“{measure.label}” links"


def _number(value: float) -> str:
    # No separator in four digits, which may be a year.
    return f"{value:,.15g}" if abs(value) >= 10_000 else f"{value:.15g}"
