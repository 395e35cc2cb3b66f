"""Takes the free vertices that only hold a value out of a query graph, so that they can be told as nouns.

"Singers that have an age that is more than 30" is then "Singers whose age is more than 30".
"""

from dataclasses import dataclass, replace

from qga.query_graph import Column, Edge, Measure, QueryGraph
from qga.sparql.comparisons import is_own_value
from qga_plugin.verbalise.english import relation
from qga_plugin.verbalise.outline import vertex_name


@dataclass(frozen=True)
class Folded:
    graph: QueryGraph
    """What is left. For a table, its answer is what the rows are about."""
    edges: dict[int, Edge]
    """The edge that led to each vertex taken out."""

    def holder(self, column: Column) -> int:
        """The vertex that is left of the way to a column."""
        vertex = column.vertex
        while vertex in self.edges:
            vertex = self.edges[vertex].source
        return vertex

    def noun(self, column: Column, *, owned: bool = True) -> str:
        """As seen from what the rows are about: "age", "Stadium’s name"."""
        vertex, nouns = column.vertex, []
        if self.graph.vertices[vertex].is_year:
            return column.label
        while vertex in self.edges:
            grammar, text, _ = relation(self.edges[vertex].label or column.label)
            nouns.append(text if grammar == "noun" else f"“{self.edges[vertex].label}”")
            vertex = self.edges[vertex].source
        holder = self.graph.vertices[vertex]
        if not nouns:
            return vertex_name(holder) if holder.kinds or holder.values else column.label or vertex_name(holder)
        if owned and vertex != self.graph.answer:
            nouns.append(vertex_name(holder))
        return "’s ".join(reversed(nouns))


def fold(graph: QueryGraph) -> Folded:
    if graph.form == "predicates":
        return Folded(graph, {})
    is_table = len(graph.columns) > 1 or graph.form in ("minimum", "maximum")
    tips = {column.vertex for column in graph.columns if is_table}
    tips |= {measure.vertex for measure in _measures(graph) if is_own_value(measure)}
    taken: dict[int, Edge] = {}
    while edge := next(
        (edge for edge in graph.edges if edge.target in tips and _only_holds_a_value(graph, edge, is_table)), None
    ):
        graph = _without(graph, edge)
        taken[edge.target] = edge
        tips.add(edge.source)
    folded = Folded(graph, taken)
    if is_table:
        lead = next((column for column in graph.columns if not column.aggregate), graph.columns[0])
        return Folded(replace(graph, answer=folded.holder(lead)), taken)
    return folded


def _measures(graph: QueryGraph) -> list[Measure]:
    deciding = [test.measure for test in graph.comparisons] + [ranking.measure for ranking in graph.rankings]
    return deciding + [order.measure for order in graph.orders]


def _only_holds_a_value(graph: QueryGraph, edge: Edge, is_table: bool) -> bool:
    number, vertex = edge.target, graph.vertices[edge.target]
    if vertex.values or vertex.kinds or not edge.paths or (number == graph.answer and not is_table):
        return False
    if sum((other.source, other.target).count(number) for other in graph.edges) > 1:
        return False
    if any(number in pair for pair in graph.distinct):
        return False
    if any(each.of == number or (each.vertex == number and not is_own_value(each)) for each in _measures(graph)):
        return False
    tests = [test for test in graph.comparisons if test.measure.vertex == number]
    if edge.negated or edge.either:
        return len(tests) == 1 and not tests[0].negated
    return not any(test.either for test in tests) or not any(
        each.either for each in graph.edges if edge.source in (each.source, each.target)
    )


def _without(graph: QueryGraph, edge: Edge) -> QueryGraph:
    """What was measured of the edge's target is measured of its source."""

    def moved(measure: Measure) -> Measure:
        if measure.vertex != edge.target:
            return measure
        return replace(measure, vertex=edge.source, paths=edge.paths, label=edge.label)

    comparisons = tuple(
        replace(
            test, measure=moved(test.measure), negated=test.negated or edge.negated, either=edge.either or test.either
        )
        if test.measure.vertex == edge.target
        else test
        for test in graph.comparisons
    )
    return replace(
        graph,
        edges=tuple(other for other in graph.edges if other is not edge),
        comparisons=comparisons,
        rankings=tuple(replace(ranking, measure=moved(ranking.measure)) for ranking in graph.rankings),
        orders=tuple(replace(order, measure=moved(order.measure)) for order in graph.orders),
    )
