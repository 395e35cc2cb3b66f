"""Comparisons, negations and alternatives."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from qga.query_graph import Average, Comparison, Vertex
from qga.sparql import measures
from qga.sparql.comparisons import Test, against, against_constant, scale_of
from qga.sparql.joins import Body, Joins
from qga.sparql.syntax import group, path_test, quantity, select, union

if TYPE_CHECKING:
    from qga.sparql.patterns import Patterns

Choice = list[int | Test]
"""Branches and tests, of which one must hold."""


def take_required(patterns: "Patterns", choices: list[tuple[int, Choice]], joins: Joins) -> list[Test]:
    """Takes out the tests that can be joined. An aggregate drives the joins; the others are returned for later."""
    plain = []
    for vertex, choice in list(choices):
        test = choice[0]
        if len(choice) > 1 or isinstance(test, int) or test[0].negated:
            continue
        if test[0].measure.of is None:
            plain.append(test)
        elif patterns.tree.needs_some(test):
            lines, value = measures.aggregated(patterns, test[0].measure)
            joins.seed(vertex, lines)
            joins.body.tests.append(passes(patterns, test, value, joins.body.joins))
        else:
            continue
        choices.remove((vertex, choice))
    return plain


def require(patterns: "Patterns", test: Test, joins: Joins) -> None:
    measure = test[0].measure
    lines, value = measures.reached(patterns, measure)
    if lines:
        joins.seed(measure.vertex, lines)
    joins.body.tests.append(passes(patterns, test, value, joins.body.joins))


def drive_by_choice(
    patterns: "Patterns", choices: list[tuple[int, Choice]], joins: Joins, free: Collection[int], named: bool
) -> bool:
    """Takes out a choice of which every alternative binds a free vertex, and makes their union drive the joins."""
    tree = patterns.tree

    def binds(each: int | Test) -> bool:
        if isinstance(each, int):
            is_apart = any(far in pair for far in tree.beyond(each) for pair in tree.graph.distinct)
            return not tree.edge(each).negated and (not named or (tree.has_name(each) and not is_apart))
        return not named and not each[0].negated and bool(each[0].measure.paths or each[0].measure.of is not None)

    for vertex, choice in choices:
        if vertex in free and all(map(binds, choice)):
            inner, ways = patterns.inner(vertex, kept=[vertex]), []
            for each in choice:
                ways.append(
                    inner.branch(each, frozenset()).lines() if isinstance(each, int) else _matching(inner, each)
                )
            joins.seed(vertex, union(ways))
            choices.remove((vertex, choice))
            return True
    return False


def require_one(patterns: "Patterns", choice: Choice, body: Body, visible: frozenset[int]) -> None:
    """Filters values that are already bound."""
    tests = [
        _has_branch(patterns, each, body, visible) if isinstance(each, int) else _holds(patterns, each, body)
        for each in choice
    ]
    body.tests.append(" || ".join(tests))


def passes(patterns: "Patterns", test: Test, value: str, joins: list[str]) -> str:
    """The expression that tests a value. The patterns that its bounds need are added to `joins`."""
    return " && ".join(_compared(patterns, comparison, value, joins) for comparison in test)


def _compared(patterns: "Patterns", comparison: Comparison, value: str, joins: list[str]) -> str:
    measure, bound, scale = comparison.measure, comparison.bound, scale_of(comparison)
    if measure.of is None:
        value = quantity(value, scale)
    if isinstance(bound, Average):
        lines, other = measures.mean(patterns, measure)
    elif isinstance(bound, Vertex):
        lines, other = measures.of_entity(patterns, measure, bound, scale)
    else:
        return against_constant(value, comparison, bound)
    joins += lines
    return against(value, comparison, other)


def _matching(patterns: "Patterns", test: Test) -> list[str]:
    measure = test[0].measure
    lines, value = (measures.reached if measure.of is None else measures.aggregated)(patterns, measure)
    expression = passes(patterns, test, value, lines)
    return [*lines, f"FILTER({expression})"]


def _holds(patterns: "Patterns", test: Test, body: Body) -> str:
    measure, negated = test[0].measure, test[0].negated
    if measure.paths and measure.of is None:
        if any(isinstance(each.bound, Average) for each in test):
            inner = patterns.inner(measure.vertex, kept=[measure.vertex])
            return _is_among(patterns, measure.vertex, _matching(inner, test), body, negated)
        value = patterns.names.fresh()
        lines = [path_test(patterns.name(measure.vertex), measure.paths, value)]
        return Body(lines, tests=[passes(patterns, test, value, lines)]).exists(negated=negated)
    if measure.of is None:
        value = patterns.name(measure.vertex)
    else:
        lines, value = measures.aggregated(patterns, measure)
        body.extensions += ["OPTIONAL " + lines[0], *lines[1:]]
        value = f"COALESCE({value}, 0)" if measure.aggregate == "count" else value
    expression = passes(patterns, test, value, body.joins)
    return f"COALESCE(IF({expression}, 1, 0), 0) = 0" if negated else f"({expression})"


def _has_branch(patterns: "Patterns", child: int, body: Body, visible: frozenset[int]) -> str:
    tree = patterns.tree
    parent, negated = tree.parent[child], tree.edge(child).negated
    if not tree.has_subquery(child):
        variables = [vertex for vertex in visible if patterns.name(vertex).startswith("?")]
        inner = replace(patterns.inner(*variables, kept=variables), testing=True)
        return inner.branch(child, visible).exists(negated=negated)
    lines = patterns.inner(parent, kept=[parent]).branch(child, frozenset()).lines()
    return _is_among(patterns, parent, lines, body, negated)


def _is_among(patterns: "Patterns", vertex: int, lines: Sequence[str], body: Body, negated: bool) -> str:
    """For a pattern with a subquery, which within EXISTS a store would run again for each row, or refuse."""
    found = patterns.names.fresh()
    body.extensions += group(select(f"DISTINCT {patterns.names.of(vertex)} (1 AS {found})", lines), "OPTIONAL")
    return f"{'!' * negated}BOUND({found})"
