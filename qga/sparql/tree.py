"""A query graph as a tree that hangs from its answer, and the part that each branch plays."""

from collections.abc import Iterator
from dataclasses import replace

from qga.query_graph import Average, Comparison, Edge, Measure, QueryGraph, Ranking, Vertex
from qga.sparql.comparisons import admits_zero, is_own_value, tests_of


class Tree:
    """A branch is known by its first vertex."""

    def __init__(self, graph: QueryGraph) -> None:
        self.graph = graph = _with_counted_vertices(graph)
        self._hang(graph.edges[graph.answer].source if graph.form == "predicates" else graph.answer)
        optional = self._optional()
        if self.root in optional:  # The first cell of a row may be empty too.
            self._hang(next(vertex for vertex in self.children if vertex not in optional))
        columns = {column.vertex for column in graph.columns}
        self.measured = {self.branch_of(measure) for measure in _deciding(graph) if self._counts(measure)}
        """The branches that an aggregate tests or ranks by. It alone says whether they must match."""
        sorting = {
            self.branch_of(order.measure)
            for order in graph.orders
            if self._counts(order.measure) and self.stands_alone(order.measure)
        }
        self.spare = optional | {child for child in sorting - self.measured if columns.isdisjoint(self.beyond(child))}
        """The branches that only fill a cell or sort the rows."""

    def edge(self, child: int) -> Edge:
        return self.graph.edges[self.link[child]]

    def beyond(self, vertex: int) -> list[int]:
        return [vertex, *(far for child in self.children[vertex] for far in self.beyond(child))]

    def way_to(self, vertex: int) -> list[int]:
        """The branches that hold a vertex, from its own to the root's child."""
        return [vertex, *self.way_to(self.parent[vertex])] if vertex in self.parent else []

    def is_visible(self, vertex: int) -> bool:
        return vertex in self.children and not any(self.edge(child).negated for child in self.way_to(vertex))

    def is_certain(self, vertex: int) -> bool:
        """Whether every match has a value for it, and not only as one of many that are aggregated."""
        return self.is_visible(vertex) and not any(
            self.edge(child).either or child in self.spare or child in self.measured for child in self.way_to(vertex)
        )

    def branch_of(self, measure: Measure) -> int:
        way = [] if measure.of is None else self.way_to(measure.of)
        for child in way:
            if self.parent[child] == measure.vertex:
                return child
        raise ValueError(f"the measure “{measure.label}” aggregates no vertex that lies beyond its own")

    def stands_alone(self, measure: Measure) -> bool:
        """Whether the vertex has values apart from what is aggregated for it, so that some may have none of that."""
        vertex = self.graph.vertices[measure.vertex]
        others = set(self.children[measure.vertex]) - {self.branch_of(measure)}
        return bool(vertex.kinds or vertex.values) or any(
            self.has_name(child) and not self.edge(child).negated for child in others
        )

    def keeps_none(self, ranking: Ranking) -> bool:
        """Whether things with nothing to count are ranked, as 0."""
        measure = ranking.measure
        is_count = measure.of is not None and measure.aggregate == "count"
        return is_count and not ranking.descending and self.stands_alone(measure)

    def needs_some(self, test: tuple[Comparison, ...]) -> bool:
        """Whether only things with something to aggregate pass."""
        if test[0].either or test[0].negated:
            return False
        return not (admits_zero(test) and self.stands_alone(test[0].measure))

    def must_match(self, child: int) -> bool:
        """For a measured branch."""
        vertex = self.parent[child]
        strict = [
            test[0].measure for test in self.tests(vertex) if test[0].measure.of is not None and self.needs_some(test)
        ]
        strict += [
            rank.measure for rank in self.rankings(vertex) if rank.measure.of is not None and not self.keeps_none(rank)
        ]
        return child in map(self.branch_of, strict)

    def tests(self, vertex: int) -> list[tuple[Comparison, ...]]:
        return tests_of([test for test in self.graph.comparisons if test.measure.vertex == vertex])

    def rankings(self, vertex: int) -> list[Ranking]:
        return [ranking for ranking in self.graph.rankings if ranking.measure.vertex == vertex]

    def overall(self) -> Ranking | None:
        """A leaf that is ranked by its own value has no far side to pick from, so it too picks among all matches."""
        rankings = [ranking for ranking in self.graph.rankings if self.is_visible(ranking.measure.vertex)]
        leaves = [
            ranking
            for ranking in rankings
            if is_own_value(ranking.measure)
            and self.is_certain(ranking.measure.vertex)
            and not self.children[ranking.measure.vertex]
        ]
        return next(iter([ranking for ranking in rankings if ranking.overall] + leaves), None)

    def has_name(self, child: int) -> bool:
        """Whether a name narrows the branch."""
        return bool(self.graph.vertices[child].values) or any(
            self.has_name(far) for far in self.children[child] if not self.edge(far).negated
        )

    def has_subquery(self, child: int) -> bool:
        return any(
            self.rankings(far)
            or any(test[0].measure.of is not None or isinstance(test[0].bound, Average) for test in self.tests(far))
            for far in self.beyond(child)
        )

    def owners(self, vertex: int) -> list[int]:
        """The neighbours that have a vertex as their value."""
        edges = [edge for edge in self.graph.edges if vertex in (edge.source, edge.target) and not edge.negated]
        sources = [edge.source for edge in edges if edge.target == vertex]
        return [far for far in sources or [edge.target for edge in edges] if far in self.children]

    def _counts(self, measure: Measure) -> bool:
        return measure.of is not None and measure.vertex in self.children

    def _hang(self, root: int) -> None:
        self.root = root
        self.children: dict[int, list[int]] = {}
        self.parent: dict[int, int] = {}
        self.link: dict[int, int] = {}
        """The number of the edge that leads to each branch."""
        reached = [root]
        for vertex in reached:
            self.children[vertex] = []
            for number, edge in sorted(enumerate(self.graph.edges), key=lambda each: each[1].negated):
                other = edge.target if edge.source == vertex else edge.source
                if vertex in (edge.source, edge.target) and other not in reached:
                    reached.append(other)
                    self.children[vertex].append(other)
                    self.parent[other], self.link[other] = vertex, number

    def _optional(self) -> set[int]:
        """The free vertices that only lead to cells or sort keys, found by plucking leaves, values before owners."""
        graph = self.graph
        tips = {column.vertex for column in graph.columns} if len(graph.columns) > 1 else set()
        tips |= {order.measure.vertex for order in graph.orders if is_own_value(order.measure)}
        held = set(self._held())
        edges = [edge for edge in graph.edges if edge.source in self.children]
        plucked: set[int] = set()
        while True:
            ends = [end for edge in edges for end in (edge.source, edge.target)]
            plain = [edge for edge in edges if not edge.negated and not edge.either]
            leaves = [(edge.target, edge) for edge in plain] + [(edge.source, edge) for edge in plain]
            for leaf, edge in leaves:
                if leaf in tips and leaf not in held and ends.count(leaf) == 1:
                    plucked.add(leaf)
                    edges.remove(edge)
                    tips |= {edge.source, edge.target}
                    break
            else:
                return plucked

    def _held(self) -> Iterator[int]:
        """The vertices of which the graph demands something."""
        graph = self.graph
        yield from (number for number, vertex in enumerate(graph.vertices) if vertex.values or vertex.kinds)
        for measure in _deciding(graph):
            yield from (measure.vertex, measure.vertex if measure.of is None else measure.of)
        yield from (order.measure.vertex for order in graph.orders if not is_own_value(order.measure))
        yield from (vertex for pair in graph.distinct for vertex in pair)
        if len(graph.columns) < 2:
            yield self.root


def _deciding(graph: QueryGraph) -> list[Measure]:
    return [test.measure for test in graph.comparisons] + [ranking.measure for ranking in graph.rankings]


def _with_counted_vertices(graph: QueryGraph) -> QueryGraph:
    """Gives the things at the end of a count's paths a vertex, so that every count is an aggregate `of` one."""
    vertices, edges = list(graph.vertices), list(graph.edges)
    counted: dict[Measure, Measure] = {}

    def spelt_out(measure: Measure) -> Measure:
        if measure.scale != "count" or measure.of is not None or not measure.paths:
            return measure
        if measure not in counted:
            counted[measure] = replace(measure, paths=(), of=len(vertices), aggregate="count")
            edges.append(Edge(measure.vertex, len(vertices), measure.paths, measure.label))
            vertices.append(Vertex(kinds=(measure.kind,) if measure.kind else ()))
        return counted[measure]

    comparisons = tuple(replace(test, measure=spelt_out(test.measure)) for test in graph.comparisons)
    rankings = tuple(replace(ranking, measure=spelt_out(ranking.measure)) for ranking in graph.rankings)
    orders = tuple(replace(order, measure=spelt_out(order.measure)) for order in graph.orders)
    return replace(
        graph, vertices=tuple(vertices), edges=tuple(edges), comparisons=comparisons, rankings=rankings, orders=orders
    )
