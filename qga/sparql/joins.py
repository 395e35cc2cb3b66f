"""The order of the joins in one group of patterns.

Oxigraph orders joins by their shape, not their size. So one thing drives the joins: a subquery, else the first name,
else a class. Every other name or class is tested by a filter.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field

from rdflib import XSD

from qga.query_graph import Edge, QueryGraph
from qga.sparql.syntax import group, iri_text, path_pattern, path_test, path_text, spellings, term_text, union
from qga.sparql.variables import Names

_FEW = 6
"""Up to so many values are each looked up. More are looked for among the values that a thing has."""


@dataclass
class Body:
    """A group of patterns, in the order in which SPARQL needs them."""

    joins: list[str] = field(default_factory=list)
    extensions: list[str] = field(default_factory=list)
    """OPTIONAL and BIND, which see only what stands before them."""
    tests: list[str] = field(default_factory=list)
    """The expressions of its filters."""
    start: list[str] = field(default_factory=list)
    """What must be matched before the joins. OPTIONAL forces that order."""
    witness: str = ""
    """A variable that only the joins bind, which shows that they matched."""

    def lines(self) -> list[str]:
        lines = [*self.joins, *self.extensions]
        if self.start:
            lines = [*self.start, *group(lines, "OPTIONAL"), f"FILTER(BOUND({self.witness}))"]
        return [*lines, *(f"FILTER({test})" for test in self.tests)]

    def exists(self, *, negated: bool = False) -> str:
        if not self.joins:  # Virtuoso takes a group of filters alone to match.
            return "!" * negated + f"({' && '.join(f'({test})' for test in self.tests)})"
        return f"{'NOT ' * negated}EXISTS {{ {' '.join(line.strip() for line in self.lines())} }}"


class Joins:
    def __init__(
        self, graph: QueryGraph, names: Names, inline: Collection[int], predicates: Mapping[int, str], *, testing: bool
    ) -> None:
        """`inline` are the named vertices that need no variable. `predicates` names the variables of edges."""
        self._graph, self._names, self._inline, self._predicates = graph, names, inline, predicates
        self._testing = testing
        self.body = Body()
        self.bound: set[int] = set()
        self._pending: list[int] = []
        self._place: int | None = None
        self._drivers: set[tuple[int, object]] = set()

    def name(self, vertex: int) -> str:
        if vertex in self._inline and len(terms := self._terms(vertex)) == 1:
            return terms[0]
        return self._names.of(vertex)

    def seed(self, vertex: int, lines: Iterable[str]) -> None:
        self.body.joins += lines
        self.bound.add(vertex)

    def connect(
        self, vertices: Collection[int], edges: Iterable[int], alternatives: Callable[[Collection[int], bool], bool]
    ) -> None:
        """Joins the edges, and tests the values and classes of the vertices.

        `alternatives` may seed one of the vertices it is given, by alternatives with names or else by any.
        """
        graph = self._graph
        self._pending = sorted(edges)
        while True:
            self._spread()
            free = [vertex for vertex in vertices if vertex not in self.bound and vertex not in self._inline]
            if not (
                self._drive_by_name(free)
                or alternatives(free, True)
                or self._drive_by_class(free)
                or self._drive_by_edge()
                or alternatives(free, False)
            ):
                break
        self._start_from_place()
        for number in vertices:
            vertex, name = graph.vertices[number], self.name(number)
            if vertex.values and number not in self._inline and (number, "values") not in self._drivers:
                self.body.tests.append(self._values_test(number))
            tested = [kind for kind in vertex.kinds if (number, kind) not in self._drivers]
            self.body.tests += [self._names.kind_test(name, kind) for kind in tested]
            if vertex.datatype:
                if number not in self.bound and not vertex.values:
                    self.seed(number, [f"{self._names.fresh()} {self._names.fresh()} {name} ."])
                self.body.tests.append(f"DATATYPE({name}) = {iri_text(vertex.datatype)}")

    def edge_pattern(self, edge: Edge, source: str, target: str, between: str = "", predicate: str = "") -> str:
        if edge.paths and self._testing:
            return path_test(source, edge.paths, target)
        if edge.paths:
            return path_pattern(source, edge.paths, target, between or self._names.fresh())
        predicate = predicate or self._names.fresh()
        return f"{{ {source} {predicate} {target} }} UNION {{ {target} {predicate} {source} }}"

    def _ends(self, number: int) -> tuple[int, int]:
        return self._graph.edges[number].source, self._graph.edges[number].target

    def _spread(self) -> None:
        while touching := [number for number in self._pending if not self.bound.isdisjoint(self._ends(number))]:
            number = touching[0]
            named = [end for end in self._ends(number) if end in self._inline and end not in self.bound]
            is_first = not self.body.joins and all(len(self._terms(end)) == 1 for end in named)
            if named and self._graph.edges[number].paths and not is_first:
                self._pending.remove(number)
                self.body.tests.append(self._edge_test(self._graph.edges[number], named[0]))
            else:
                self._join(number)

    def _join(self, number: int) -> None:
        edge, (source, target) = self._graph.edges[number], self._ends(number)
        self._pending.remove(number)
        for end in (source, target):
            if end in self._inline and end not in self.bound and len(self._terms(end)) > 1:
                self._drive(end)
        between, predicate = self._names.between(source, target), self._predicates.get(number, "")
        self.body.joins.append(self.edge_pattern(edge, self.name(source), self.name(target), between, predicate))
        self.bound |= {end for end in (source, target) if end not in self._inline}

    def _edge_test(self, edge: Edge, named: int) -> str:
        def pattern(term: str) -> str:
            source, target = (term if end == named else self.name(end) for end in (edge.source, edge.target))
            return path_test(source, edge.paths, target)

        terms = self._terms(named)
        if len(terms) <= _FEW:
            return " || ".join(f"EXISTS {{ {pattern(term)} }}" for term in terms)
        value = self._names.fresh()
        return f"EXISTS {{ {pattern(value)} FILTER({value} IN ({', '.join(terms)})) }}"

    def _drive_by_name(self, free: Collection[int]) -> bool:
        ends = {end for number in self._pending for end in self._ends(number)}
        named = [
            vertex
            for vertex in free
            if self._graph.vertices[vertex].values and not (vertex in ends and self._is_truth(vertex))
        ]
        for number in self._pending:
            for end in self._ends(number):
                if end in self._inline:
                    self._join(number)
                    return True
                if end in named:
                    self._drive(end)
                    return True
        if named:
            self._drive(named[0])
        return bool(named)

    def _drive_by_class(self, free: Collection[int]) -> bool:
        for vertex in sorted(free):
            for kind in self._graph.vertices[vertex].kinds:
                self._drivers.add((vertex, kind))
                self.seed(vertex, [self._names.kind_pattern(self.name(vertex), kind)])
                return True
        return False

    def _drive_by_edge(self) -> bool:
        if not self._pending:
            return False
        self._join(self._pending[0])
        return True

    def _drive(self, vertex: int) -> None:
        name = self._names.of(vertex)
        self._drivers.add((vertex, "values"))
        if self._graph.vertices[vertex].within:
            if not self.bound and not self.body.joins:
                self._place = vertex
            self.seed(vertex, self._places(vertex))
        else:
            self.seed(vertex, [f"VALUES {name} {{ {' '.join(self._terms(vertex))} }}"])

    def _start_from_place(self) -> None:
        """Oxigraph would read a whole predicate before it walked the places."""
        if self._place is None or not (others := self.bound - {self._place}):
            return
        self.body.start = self._places(self._place)
        del self.body.joins[: len(self.body.start)]
        self.body.witness = self._names.of(min(others))

    def _places(self, vertex: int) -> list[str]:
        ways = self._inside(vertex)  # Virtuoso loses the start of a path that is alone in its braces.
        return ways if len(ways) == 1 else union([way] for way in ways)

    def _values_test(self, vertex: int) -> str:
        if self._graph.vertices[vertex].within:
            return " || ".join(f"EXISTS {{ {way} }}" for way in self._inside(vertex))
        terms = self._terms(vertex) * (2 if self._is_truth(vertex) else 1)
        return f"{self._names.of(vertex)} IN ({', '.join(terms)})"

    def _is_truth(self, vertex: int) -> bool:
        """Virtuoso returns a truth from VALUES, or from a list of one, as the integer 1 or 0."""
        return any(getattr(value, "datatype", None) == XSD.boolean for value in self._graph.vertices[vertex].values)

    def _inside(self, vertex: int) -> list[str]:
        steps = path_text(self._graph.vertices[vertex].within)
        return [f"{self._names.of(vertex)} {steps}* {term} ." for term in self._terms(vertex)]

    def _terms(self, vertex: int) -> list[str]:
        values = self._graph.vertices[vertex].values
        if any(vertex in (edge.source, edge.target) for edge in self._graph.edges):
            return list(dict.fromkeys(text for value in values for text in spellings(value)))
        return [term_text(value) for value in values]
