"""A query graph unfolded into a tree from its answer: the order in which it is told and drawn."""

from dataclasses import dataclass, field, replace

from rdflib import XSD, Literal

from qga.query_graph import Comparison, Edge, Hop, Measure, QueryGraph, Ranking, Vertex
from qga.sparql.comparisons import tests_of
from qga_plugin.verbalise.english import class_name


@dataclass
class Branch:
    """A vertex with all that lies beyond it."""

    number: int
    vertex: Vertex
    repeated: bool = False
    """The vertex stands elsewhere in the tree too, and has its links there: this edge closes a cycle."""
    links: list["Link"] = field(default_factory=list)
    tests: list[tuple[Comparison, ...]] = field(default_factory=list)
    """Each is a comparison, or both ends of a range."""
    rankings: list[Ranking] = field(default_factory=list)
    other_than: list[Vertex] = field(default_factory=list)

    @property
    def is_leaf(self) -> bool:
        return not (any(not link.is_aside for link in self.links) or self.tests or self.rankings or self.other_than)

    @property
    def is_free(self) -> bool:
        return not (self.vertex.values or self.vertex.kinds or self.vertex.datatype)

    @property
    def is_one(self) -> bool:
        return bool(self.vertex.values) or any(ranking.limit == 1 for ranking in self.rankings)

    def way_to(self, number: int | None) -> list["Link"]:
        """Empty unless that vertex lies beyond this one."""
        for link in self.links:
            if not link.far.repeated and ((rest := link.far.way_to(number)) or link.far.number == number):
                return [link, *rest]
        return []

    def find(self, number: int) -> "Branch | None":
        way = self.way_to(number)
        return way[-1].far if way else self if self.number == number else None

    def set_aside(self, vertex: int, of: int | None) -> None:
        """Marks the link by which `vertex` reaches what is aggregated for it."""
        if (near := self.find(vertex)) and (way := near.way_to(of)):
            way[0].is_aside = True


@dataclass
class Link:
    edge: Edge
    outgoing: bool
    """The edge points away from the answer."""
    far: Branch
    is_aside: bool = False
    """It is told with the aggregate that it leads to."""


def outline(graph: QueryGraph) -> Branch:
    graph = _with_passages_as_tests(graph)
    root = graph.edges[graph.answer].source if graph.form == "predicates" else graph.answer
    branches = {root: Branch(root, graph.vertices[root])}
    queue = [branches[root]]
    unplaced = list(graph.edges)
    for branch in queue:
        for edge in [edge for edge in unplaced if branch.number in (edge.source, edge.target)]:
            unplaced.remove(edge)
            outgoing = edge.source == branch.number
            number = edge.target if outgoing else edge.source
            far = Branch(number, graph.vertices[number], repeated=number in branches)
            branch.links.append(Link(edge, outgoing, far))
            if not far.repeated:
                branches[number] = far
                queue.append(far)
    for branch in queue:
        branch.tests = tests_of([each for each in graph.comparisons if each.measure.vertex == branch.number])
        branch.rankings = [each for each in graph.rankings if each.measure.vertex == branch.number]
        measures = [test[0].measure for test in branch.tests] + [each.measure for each in branch.rankings]
        measures += [each.measure for each in graph.orders if each.measure.vertex == branch.number]
        for measure in measures:
            branch.set_aside(branch.number, measure.of)
    order = list(branches)
    for pair in graph.distinct:
        # Said of a variable, and of the later one if both are, so that the other has been introduced.
        other, holder = sorted(pair, key=lambda number: (not graph.vertices[number].values, order.index(number)))
        branches[holder].other_than.append(graph.vertices[other])
    return queue[0]


def _with_passages_as_tests(graph: QueryGraph) -> QueryGraph:
    """The things that a text search found are told by how they were found."""
    vertices, tests = list(graph.vertices), list(graph.comparisons)
    for number, vertex in enumerate(graph.vertices):
        if vertex.passages:
            vertices[number] = replace(vertex, values=(), passages=())
            either = -1000 - number if len(vertex.passages) > 1 else 0
            for words, source in vertex.passages:
                measure = Measure(number, ((Hop(source),),), "text", source)
                tests.append(Comparison(measure, "contains", words.strip('"'), vertex.words, either=either))
    return replace(graph, vertices=tuple(vertices), comparisons=tuple(tests))


def truth_of(vertex: Vertex) -> bool | None:
    """None unless it is true or false."""
    value = vertex.values[0] if len(vertex.values) == 1 else None
    return str(value) in ("true", "1") if isinstance(value, Literal) and value.datatype == XSD.boolean else None


def vertex_name(vertex: Vertex) -> str:
    """A constant's label, with text in quotes; a variable's class; for a free vertex, "thing"."""
    if not vertex.values:
        return class_name(vertex.kinds[0].label) if vertex.kinds else vertex.label or "thing"
    if vertex.passages:
        return vertex.label or "thing"
    value = vertex.values[0]
    name = vertex.label or str(value)
    return f"“{name}”" if isinstance(value, Literal) and isinstance(value.toPython(), str) else name
