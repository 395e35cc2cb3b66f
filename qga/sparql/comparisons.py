"""Comparisons as tests of one value."""

import operator
from collections.abc import Sequence

from rdflib import Literal

from qga.query_graph import Comparison, Measure
from qga.sparql.syntax import date_test, number_text, term_text

Test = tuple[Comparison, ...]
"""A comparison, or the two ends of a range, which one value must pass."""

_ORDERS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}
_TEXT_FUNCTIONS = {"contains": "CONTAINS", "starts": "STRSTARTS", "ends": "STRENDS"}


def is_own_value(measure: Measure) -> bool:
    return not measure.paths and measure.of is None


def tests_of(comparisons: Sequence[Comparison]) -> list[Test]:
    tests: list[Test] = []
    for comparison in comparisons:
        for number, test in enumerate(tests):
            if len(test) == 1 and (_is_range(test[0], comparison) or _is_range(comparison, test[0])):
                tests[number] = (*test, comparison)
                break
        else:
            tests.append((comparison,))
    return tests


def admits_zero(test: Test) -> bool:
    """Whether a count of none can pass."""
    return test[0].measure.aggregate == "count" and all(
        _ORDERS.get(each.operator, operator.eq)(0, each.bound)
        if isinstance(each.bound, int | float)
        else each.operator != ">"
        for each in test
    )


def scale_of(comparison: Comparison) -> str:
    return "text" if comparison.operator in _TEXT_FUNCTIONS else comparison.measure.scale


def against(value: str, comparison: Comparison, bound: str) -> str:
    """Both sides are expressions of the comparison's scale."""
    if function := _TEXT_FUNCTIONS.get(comparison.operator):
        return f"{function}({value}, {bound})"
    return f"{value} {comparison.operator} {bound}"


def against_constant(value: str, comparison: Comparison, bound: float | str) -> str:
    scale = scale_of(comparison)
    text = bound if isinstance(bound, str) else repr(bound).removesuffix(".0")
    if scale == "text":
        return against(value, comparison, term_text(Literal(text.lower())))
    if scale == "date":
        return date_test(value, comparison.operator, text)
    return against(value, comparison, number_text(float(bound)))


def _is_range(low: Comparison, high: Comparison) -> bool:
    if (low.measure, low.negated, low.either) != (high.measure, high.negated, high.either):
        return False
    if low.operator not in (">", ">=") or high.operator not in ("<", "<="):
        return False
    if isinstance(low.bound, int | float) and isinstance(high.bound, int | float):
        return low.bound <= high.bound
    if isinstance(low.bound, str) and isinstance(high.bound, str):
        return _position(low.bound, low.measure.scale) <= _position(high.bound, high.measure.scale)
    return not low.either and not low.negated


def _position(bound: str, scale: str) -> tuple[int, str]:
    if scale != "date":
        return 0, bound.lower()
    year, _, rest = bound.removeprefix("-").partition("-")
    return -int(year) if bound.startswith("-") else int(year), rest
