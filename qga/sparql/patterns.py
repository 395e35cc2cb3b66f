"""The graph pattern of a query graph.

Oxigraph orders joins by their shape, not their size. So one constant, that of the first edge that has one, drives the
joins, and every other constant or class is tested by FILTER EXISTS.
"""

from collections.abc import Mapping, Sequence
from itertools import count

from qga.query_graph import Comparison, Edge, Kind, Measure, QueryGraph, Ranking, Vertex
from qga.sparql.syntax import date_test, group, iri_text, path_pattern, quantity, select, term_text


class Patterns:
    def __init__(self, graph: QueryGraph, type_predicates: Sequence[str], prefix: str, shown: Mapping[int, str]):
        """`shown` names the vertices whose values must be visible outside the pattern."""
        self._graph, self._prefix, self._shown = graph, prefix, shown
        self._type = "|".join(map(iri_text, type_predicates)) or "a"
        self._numbers = count(len(graph.vertices))
        self.edge_names: dict[int, str] = {}
        self.root = graph.edges[graph.answer].source if graph.form == "predicates" else graph.answer
        self._children: dict[int, list[int]] = {}
        self._negated: dict[int, Edge] = {}
        self._span_tree()

    def fresh(self) -> str:
        return f"?{self._prefix}{next(self._numbers)}"

    def variable(self, vertex: int) -> str:
        return f"?{self._shown.get(vertex) or f'{self._prefix}{vertex}'}"

    def name(self, vertex: int) -> str:
        values = self._graph.vertices[vertex].values
        return term_text(values[0]) if len(values) == 1 else self.variable(vertex)

    def whole(self) -> list[str]:
        return self._narrowed(self.root, self.unranked())

    def unranked(self) -> list[str]:
        """All but the ranking of the answer itself."""
        return self._counted(self.root)

    def ranked(self, lines: list[str], ranking: Ranking, limit: int | None = None) -> list[str]:
        """A SELECT of the ranking's vertex, in its order. Ties go by the vertex, so that every store agrees."""
        measure, value = ranking.measure, self.fresh()
        vertex = self.variable(measure.vertex)
        if measure.scale == "count":
            body, key = self._things(measure, value, not ranking.descending), f"COUNT(DISTINCT {value})"
        else:
            number = self.fresh()
            cast = f"BIND({quantity(value, measure.scale)} AS {number}) FILTER({number} = {number})"
            body, key = [self._reach(measure, value), cast], f"{'MAX' if ranking.descending else 'MIN'}({number})"
        order = f"ORDER BY {'DESC' if ranking.descending else 'ASC'}({key}) STR({vertex})"
        offset = f" OFFSET {ranking.offset}" if ranking.offset else ""
        kept = ranking.limit if limit is None else min(limit, ranking.limit)
        return select(vertex, lines + body, f"GROUP BY {vertex} {order} LIMIT {kept}{offset}")

    def _span_tree(self) -> None:
        reached = [self.root]
        for vertex in reached:
            self._children[vertex] = []
            for edge in sorted(self._graph.edges, key=lambda edge: edge.negated):
                other = edge.target if edge.source == vertex else edge.source
                if vertex in (edge.source, edge.target) and other not in reached:
                    reached.append(other)
                    self._children[vertex].append(other)
                    if edge.negated:
                        self._negated[other] = edge

    def _beyond(self, vertex: int) -> list[int]:
        return [vertex, *(far for child in self._children[vertex] for far in self._beyond(child))]

    def _is_count(self, comparison: Comparison, vertex: int) -> bool:
        return comparison.measure.vertex == vertex and comparison.measure.scale == "count"

    def _is_grouped(self, vertex: int) -> bool:
        graph = self._graph
        return any(ranking.measure.vertex == vertex for ranking in graph.rankings) or any(
            self._is_count(comparison, vertex) for comparison in graph.comparisons
        )

    def _narrowed(self, vertex: int, lines: list[str]) -> list[str]:
        for ranking in self._graph.rankings:
            if ranking.measure.vertex == vertex:
                lines = group(self.ranked(lines, ranking)) + self._again(vertex)
        return lines

    def _counted(self, vertex: int) -> list[str]:
        lines = self._plain(vertex)
        for comparison in self._graph.comparisons:
            if self._is_count(comparison, vertex):
                name, thing, operator = self.variable(vertex), self.fresh(), comparison.operator
                things = self._things(comparison.measure, thing, "<" in operator or not comparison.bound)
                having = f"GROUP BY {name} HAVING(COUNT(DISTINCT {thing}) {operator} {comparison.bound!r})"
                lines = group(select(name, lines + things, having)) + self._again(vertex)
        return lines

    def _again(self, vertex: int) -> list[str]:
        """A subquery hides its other vertices. Where they are needed outside, its pattern is repeated there."""
        hidden = self._beyond(vertex)[1:]
        apart = [far for pair in self._graph.distinct for far in pair if self.name(far).startswith("?")]
        return self._plain(vertex) if any(far in hidden for far in (*self._shown, *apart)) else []

    def _plain(self, top: int, joined: bool = False) -> list[str]:
        """The pattern of all that lies beyond a vertex. `joined` says that a pattern beside it binds the vertex."""
        graph = self._graph
        own, lines, filters = [top], [], []
        grouped = []
        for vertex in own:
            for child in self._children[vertex]:
                if child in self._negated:
                    absent = [self._edge(self._negated[child]), *self._plain(child, joined=True)]
                    filters += group(absent, "FILTER NOT EXISTS")
                elif self._is_grouped(child):
                    grouped.append(child)
                    lines += self._narrowed(child, self._counted(child))
                else:
                    own.append(child)
        for vertex in own:
            values = graph.vertices[vertex].values
            if len(values) > 1 or (values and (vertex in self._shown or self._is_grouped(vertex))):
                lines.append(f"VALUES {self.variable(vertex)} {{ {' '.join(map(term_text, values))} }}")
        driven = joined or bool(grouped) or any(len(graph.vertices[vertex].values) > 1 for vertex in own)
        bound = {top} if joined else {*grouped, *(vertex for vertex in own if graph.vertices[vertex].values)}
        for number, edge in enumerate(graph.edges):
            ends = {edge.source, edge.target}
            if edge.negated or not ends <= {*own, *grouped}:
                continue
            fixed = any(len(graph.vertices[end].values) == 1 for end in ends)
            elsewhere = [other for other in graph.edges if other is not edge and not other.negated]
            is_test = ends <= bound or (fixed and self._is_joined(ends, elsewhere, {*own, *grouped}))
            if fixed and driven and edge.paths and is_test:
                filters.append(f"FILTER EXISTS {{ {self._edge(edge)} }}")
            else:
                lines.append(self._edge(edge, self.edge_names.get(number)))
                bound |= ends
                driven |= fixed
        for vertex in sorted(own):
            for kind in graph.vertices[vertex].kinds:
                if vertex in bound and driven:
                    filters.append(self._kind_test(self.name(vertex), kind))
                else:
                    lines.insert(0, self._kind_pattern(self.name(vertex), kind))
                    bound.add(vertex)
                    driven = True
            lines += self._measured(vertex, filters)
            if datatype := graph.vertices[vertex].datatype:
                lines += [] if vertex in bound else [f"{self.fresh()} {self.fresh()} {self.name(vertex)} ."]
                filters.append(f"FILTER(DATATYPE({self.name(vertex)}) = {iri_text(datatype)})")
        inside = self._beyond(top)
        for first, second in graph.distinct:
            if first in inside and second in inside and (first in own or second in own):
                filters.append(f"FILTER(!sameTerm({self.name(first)}, {self.name(second)}))")
        return lines + filters

    def _is_joined(self, ends: set[int], edges: Sequence[Edge], scope: set[int]) -> bool:
        """Whether an edge between variables binds this edge's own variable."""
        variables = {vertex for vertex in scope if len(self._graph.vertices[vertex].values) != 1}
        return any({edge.source, edge.target} <= variables and {edge.source, edge.target} & ends for edge in edges)

    def _edge(self, edge: Edge, predicate: str | None = None) -> str:
        source, target = self.name(edge.source), self.name(edge.target)
        if edge.paths:
            return path_pattern(source, edge.paths, target, self.fresh())
        predicate = predicate or self.fresh()
        return f"{{ {source} {predicate} {target} }} UNION {{ {target} {predicate} {source} }}"

    def _kind_pattern(self, name: str, kind: Kind) -> str:
        if len(kind.iris) == 1:
            return f"{name} {self._type} {iri_text(kind.iris[0])} ."
        which = self.fresh()
        return f"VALUES {which} {{ {' '.join(map(iri_text, kind.iris))} }} {name} {self._type} {which} ."

    def _kind_test(self, name: str, kind: Kind) -> str:
        if len(kind.iris) == 1:
            return f"FILTER EXISTS {{ {self._kind_pattern(name, kind)} }}"
        which, classes = self.fresh(), ", ".join(map(iri_text, kind.iris))
        return f"FILTER EXISTS {{ {name} {self._type} {which} FILTER({which} IN ({classes})) }}"

    def _reach(self, measure: Measure, value: str, start: str | None = None) -> str:
        return path_pattern(start or self.name(measure.vertex), measure.paths, value, self.fresh())

    def _things(self, measure: Measure, thing: str, with_none: bool) -> list[str]:
        lines = [self._reach(measure, thing), *([self._kind_test(thing, measure.kind)] if measure.kind else [])]
        return group(lines, "OPTIONAL") if with_none else lines

    def _measured(self, vertex: int, filters: list[str]) -> list[str]:
        lines, values = [], {}
        for comparison in self._graph.comparisons:
            measure, bound, operator = comparison.measure, comparison.bound, comparison.operator
            if measure.vertex != vertex or measure.scale == "count":
                continue
            if measure not in values:  # Both ends of a range test one value.
                values[measure] = self.fresh()
                lines.append(self._reach(measure, values[measure]))
            value = quantity(values[measure], measure.scale)
            if isinstance(bound, Vertex):
                other, owner = self.fresh(), " ".join(map(term_text, bound.values))
                if len(bound.values) > 1:
                    owners, owner = owner, self.fresh()
                    lines.append(f"VALUES {owner} {{ {owners} }}")
                lines.append(self._reach(measure, other, owner))
                filters.append(f"FILTER({value} {operator} {quantity(other, measure.scale)})")
            elif isinstance(bound, str):
                filters.append(f"FILTER({date_test(value, operator, bound)})")
            else:
                filters.append(f"FILTER({value} {operator} {bound!r})")
        return lines
