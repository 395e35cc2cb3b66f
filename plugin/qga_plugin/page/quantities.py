"""Comparisons and rankings in words: "population is more than 2,000,000", "the earliest birth date"."""

from qga.query_graph import Comparison, Measure, Ranking, Vertex
from qga_plugin.page.english import class_name, plural, relation
from qga_plugin.page.outline import vertex_name

_AMOUNTS = {"<": "less than", "<=": "at most", "=": "exactly", ">=": "at least", ">": "more than"}
_TIMES = {"<": "before", "<=": "no later than", "=": "in", ">=": "no earlier than", ">": "after"}
_EXTREMES = {"number": ("lowest", "highest"), "date": ("earliest", "latest"), "count": ("fewest", "most")}


def comparison_text(comparison: Comparison) -> str:
    measure, bound = comparison.measure, comparison.bound
    order = (_TIMES if measure.scale == "date" else _AMOUNTS)[comparison.operator]
    if isinstance(bound, Vertex):
        order = "the same as" if comparison.operator == "=" else order
        limit = f"that of {vertex_name(bound)}"
    else:
        limit = bound if isinstance(bound, str) else _number(bound)
    if order == "in" and limit.count("-") == 2:
        order = "on"
    quantity = f"number of {_quantity(measure)}" if measure.scale == "count" else _quantity(measure)
    return f"{quantity} is {order} {limit}"


def ranking_text(ranking: Ranking) -> str:
    place = f"{_ordinal(ranking.offset + 1)} " if ranking.offset else ""
    return f"the {place}{_EXTREMES[ranking.measure.scale][ranking.descending]} {_quantity(ranking.measure)}"


def _ordinal(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def _quantity(measure: Measure) -> str:
    grammar, name = relation(measure.label)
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
