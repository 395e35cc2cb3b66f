"""What a table shows, and what its rows are sorted by."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast, get_args

from qga.query_graph import Aggregate, Column, Measure, Order, QueryGraph
from qga.sparql.comparisons import Test, is_own_value
from qga.sparql.tree import Tree

_MOST_REASONS = 2
_NAMES = ("", "name", "label")


@dataclass(frozen=True)
class Reason:
    """A value that the rows were ranked, sorted or filtered by."""

    measure: Measure
    greatest: bool
    """Which is shown, of several values."""
    words: str
    test: Test = ()
    """What the value shown must pass."""


def table_columns(graph: QueryGraph) -> tuple[Column, ...]:
    """The columns that `table_sparql` selects: the graph's own or its answer, then what it was ranked or filtered by.

    The `vertex` of one of the latter is the vertex measured, or aggregated.
    """
    tree = Tree(graph)
    return (*own_columns(graph), *map(_column_of, reasons(tree)))


def own_columns(graph: QueryGraph) -> tuple[Column, ...]:
    if graph.columns:
        return graph.columns
    if graph.form in ("boolean", "predicates"):
        return (Column(graph.answer, "yes or no" if graph.form == "boolean" else "relation"),)
    vertex = graph.vertices[graph.answer]
    relations = [edge.label for edge in graph.edges if edge.target == graph.answer and not edge.negated]
    aggregate = cast(Aggregate, graph.form) if graph.form in get_args(Aggregate) else None
    label = next(filter(None, [vertex.label, *relations]), "" if aggregate == "count" else "name")
    return (Column(graph.answer, label, aggregate, vertex.words),)


def sort_orders(tree: Tree) -> list[Order]:
    """The graph's orders, or else that of the ranking nearest to the answer."""
    graph = tree.graph
    if graph.orders:
        return [order for order in graph.orders if _can_measure(tree, order.measure)]
    rankings = [ranking for ranking in graph.rankings if ranking.limit > 1 and tree.is_certain(ranking.measure.vertex)]
    rankings.sort(key=lambda ranking: (not ranking.overall, len(tree.way_to(ranking.measure.vertex))))
    return [Order(ranking.measure, ranking.descending) for ranking in rankings[:1]]


def reasons(tree: Tree) -> list[Reason]:
    graph = tree.graph
    if graph.form in ("boolean", "predicates"):
        return []
    columns = own_columns(graph)
    plain = {column.vertex for column in columns if not column.aggregate}
    is_grouped = any(column.aggregate for column in columns)
    found: dict[tuple[object, ...], Reason] = {}
    for reason in _candidates(tree, plain):
        measure = reason.measure
        is_name = measure.scale == "text" and measure.label.lower() in _NAMES
        if not is_name and not _is_shown(graph, columns, measure) and (not is_grouped or measure.vertex in plain):
            found.setdefault((measure.vertex, measure.paths, measure.of, measure.aggregate), reason)
    return list(found.values())[:_MOST_REASONS]


def _candidates(tree: Tree, plain: set[int]) -> Iterator[Reason]:
    graph = tree.graph
    for ranking in graph.rankings:
        if tree.is_certain(ranking.measure.vertex):
            yield Reason(ranking.measure, ranking.descending, ranking.words)
    for order in graph.orders:
        if _can_measure(tree, order.measure):
            yield Reason(order.measure, order.descending, order.words)
    # A test of some other thing would give an answer a row for each such thing.
    subjects = plain | {owner for vertex in plain if not graph.vertices[vertex].kinds for owner in tree.owners(vertex)}
    for vertex in filter(tree.is_certain, tree.children):
        for test in tree.tests(vertex):
            first = test[0]
            about = tree.owners(vertex) if is_own_value(first.measure) else [vertex]
            if not first.negated and not subjects.isdisjoint(about):
                is_constant = all(isinstance(each.bound, int | float | str) for each in test)
                shown_test = test if is_constant and not first.either else ()
                yield Reason(first.measure, "<" not in first.operator, first.words, shown_test)


def _can_measure(tree: Tree, measure: Measure) -> bool:
    """A pattern from a vertex with no value would match everything."""
    if not tree.is_visible(measure.vertex):
        return False
    return is_own_value(measure) or not any(
        tree.edge(child).either or child in tree.spare or (child in tree.measured and not tree.must_match(child))
        for child in tree.way_to(measure.vertex)
    )


def _is_shown(graph: QueryGraph, columns: tuple[Column, ...], measure: Measure) -> bool:
    if measure.of is not None:
        return any((column.vertex, column.aggregate) == (measure.of, measure.aggregate) for column in columns)
    plain = {column.vertex for column in columns if not column.aggregate}
    if not measure.paths:
        return measure.vertex in plain
    return any(
        edge.source == measure.vertex and edge.target in plain and not {*edge.paths}.isdisjoint(measure.paths)
        for edge in graph.edges
    )


def _column_of(reason: Reason) -> Column:
    measure = reason.measure
    if measure.of is not None:
        return Column(measure.of, measure.label, measure.aggregate, reason.words)
    return Column(
        measure.vertex, measure.label, None, reason.words, "number" if measure.scale == "count" else measure.scale
    )
