"""The graph pattern of a query graph: which branches are joined, which are tested, and which may be missing."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from qga.query_graph import Ranking
from qga.sparql import conditions, rankings
from qga.sparql.comparisons import Test
from qga.sparql.joins import Body, Joins
from qga.sparql.syntax import group, spellings, union, year_of
from qga.sparql.tree import Tree
from qga.sparql.variables import Names

Seeds = Mapping[int, Sequence[str]]
"""Patterns that give some vertices their values, and drive the joins."""


@dataclass
class _Parts:
    """What one group of patterns holds."""

    vertices: list[int] = field(default_factory=list)
    edges: list[int] = field(default_factory=list)
    ranked: list[int] = field(default_factory=list)
    """The vertices that come from a subquery, which has made all their tests."""
    optional: list[int] = field(default_factory=list)
    choices: list[tuple[int, list[int | Test]]] = field(default_factory=list)
    """A vertex, with branches and tests of which one must hold. One that stands alone is a choice of one."""


@dataclass(frozen=True)
class Patterns:
    tree: Tree
    names: Names
    shown: frozenset[int] = frozenset()
    """The vertices whose values must be visible outside the pattern, where they have any."""
    demanded: frozenset[int] = frozenset()
    """Those that must also have a value."""
    lifted: frozenset[Ranking] = frozenset()
    """The rankings that the caller applies."""
    predicates: Mapping[int, str] = field(default_factory=dict)
    testing: bool = False
    """The pattern stands within EXISTS, where Oxigraph is slow to join. Each further edge is then a test of its own."""

    def inner(self, *demanded: int, kept: Collection[int] = (), tree: Tree | None = None) -> "Patterns":
        """For a subquery, in which only the vertices `kept` have the same variables."""
        lifted = frozenset() if tree else self.lifted
        return Patterns(tree or self.tree, self.names.inner(*kept), frozenset(), frozenset(demanded), lifted)

    def whole(self) -> list[str]:
        return self.body().lines()

    def body(self, top: int | None = None, seeds: Seeds | None = None, bound_later: Collection[int] = ()) -> Body:
        """All that lies beyond a vertex, or else the whole graph. The caller binds the vertices `bound_later`."""
        patterns, seeds = self, dict(seeds or {})
        overall = self.tree.overall()
        if top is None and overall and overall not in self.lifted and overall.measure.vertex != self.tree.root:
            vertex = overall.measure.vertex
            seeds[vertex] = [*group(rankings.ranked(self, overall)), *seeds.get(vertex, ())]
            patterns = replace(self, lifted=self.lifted | {overall}, demanded=self.demanded | {vertex})
        vertices = self.tree.graph.vertices
        years = [vertex for vertex in self.tree.children if vertices[vertex].is_year and top is None]
        patterns = replace(patterns, names=self.names.renaming(years)) if years else patterns
        body = patterns._group(self.tree.root if top is None else top, None, frozenset(), seeds, bound_later)
        body.extensions += [f"BIND({year_of(patterns.names.of(year))} AS {self.names.of(year)})" for year in years]
        body.tests += [f"BOUND({self.names.of(year)})" for year in years if year in self.demanded]
        return body

    def branch(self, child: int, outer: frozenset[int]) -> Body:
        """A branch with the edge that leads to it. The vertices `outer` have their values from outside."""
        return self._group(child, self.tree.link[child], outer, {}, ())

    def name(self, vertex: int) -> str:
        return self._joins().name(vertex)

    def _joins(self) -> Joins:
        inline = {vertex for vertex in self.tree.children if self._is_inline(vertex)}
        return Joins(self.tree.graph, self.names, inline, self.predicates, testing=self.testing)

    def _group(
        self, top: int, link: int | None, outer: frozenset[int], seeds: Seeds, bound_later: Collection[int]
    ) -> Body:
        tree, joins = self.tree, self._joins()
        parts = _Parts(edges=[] if link is None else [link])
        self._gather(top, parts)
        visible = outer | set(parts.vertices)
        parts.edges += [
            number
            for number, edge in enumerate(tree.graph.edges)
            if number not in tree.link.values() and not edge.negated and {edge.source, edge.target} <= {*parts.vertices}
        ]
        joins.bound |= {vertex for vertex in outer if not self._is_inline(vertex)}
        for vertex, lines in seeds.items():
            joins.seed(vertex, lines)
        for vertex in parts.ranked:
            joins.seed(vertex, group(rankings.ranked(self, self._rankings(vertex)[-1])))
        plain = [] if self.testing else conditions.take_required(self, parts.choices, joins)
        joins.connect(
            [vertex for vertex in parts.vertices if vertex not in parts.ranked],
            parts.edges,
            lambda free, named: conditions.drive_by_choice(self, parts.choices, joins, free, named),
        )
        for test in plain:
            conditions.require(self, test, joins)
        if link is None and top not in {*joins.bound, *bound_later} and not self._is_inline(top):
            joins.seed(top, self._anchor(top, joins))
        for _, choice in parts.choices:
            conditions.require_one(self, choice, joins.body, visible)
        for child in parts.optional:
            joins.body.extensions += group(self.branch(child, visible).lines(), "OPTIONAL")
        for pair in tree.graph.distinct:
            if all(end in visible or self._is_inline(end) for end in pair) and not {*pair}.isdisjoint(parts.vertices):
                joins.body.tests.append(f"{joins.name(pair[0])} != {joins.name(pair[1])}")
        return joins.body

    def _gather(self, vertex: int, parts: _Parts) -> None:
        tree, is_ranked = self.tree, bool(self._rankings(vertex))
        parts.vertices.append(vertex)
        choices: dict[int, list[int | Test]] = {}
        alone: list[int | Test] = []
        settled = set()
        for child in tree.children[vertex]:
            edge, far = tree.edge(child), set(tree.beyond(child))
            either = 0 if child in tree.measured else edge.either
            is_shown = not edge.negated and not far.isdisjoint(self.shown)
            if not edge.negated and not far.isdisjoint(self.demanded):
                is_joined = True
                settled.add(either)
            elif either or edge.negated:
                is_joined = False
                (choices.setdefault(either, []) if either else alone).append(child)
            elif child in tree.spare:
                is_joined = False
            elif child in tree.measured:
                is_joined = is_shown and tree.must_match(child)
            elif self.testing and not self._is_tied(far):
                is_joined = False
                alone.append(child)
            else:
                is_joined = not is_ranked or is_shown or self._is_set_apart(far, tree.beyond(vertex))
            if is_joined:
                parts.edges.append(tree.link[child])
                self._gather(child, parts)
            elif is_shown:
                parts.optional.append(child)
        if is_ranked:
            parts.ranked.append(vertex)
            return
        for test in tree.tests(vertex):
            (choices.setdefault(test[0].either, []) if test[0].either else alone).append(test)
        parts.choices += [(vertex, [each]) for each in alone]
        parts.choices += [(vertex, choice) for number, choice in choices.items() if number not in settled]

    def _rankings(self, vertex: int) -> list[Ranking]:
        return [ranking for ranking in self.tree.rankings(vertex) if ranking not in self.lifted]

    def _is_tied(self, far: set[int]) -> bool:
        """Whether something besides its edge ties a branch to the rest of the graph."""
        graph = self.tree.graph
        crossing = sum((edge.source in far) != (edge.target in far) for edge in graph.edges)
        return crossing > 1 or any(not far.isdisjoint(pair) for pair in graph.distinct)

    def _is_set_apart(self, far: Collection[int], scope: Collection[int]) -> bool:
        """Whether a vertex of a branch must differ from a variable outside the subquery that hides it."""
        pairs = [ends for pair in self.tree.graph.distinct for ends in (pair, pair[::-1])]
        return any(near in far and other not in scope and not self._is_inline(other) for near, other in pairs)

    def _is_inline(self, number: int) -> bool:
        """Whether a named vertex can do without a variable."""
        tree, vertex = self.tree, self.tree.graph.vertices[number]
        if not vertex.values or vertex.within or number in self.shown | self.demanded or number not in tree.children:
            return False
        children = tree.children[number]
        tests = [comparison for test in tree.tests(number) for comparison in test]
        if tree.rankings(number) or any(not test.measure.paths or test.negated or test.either for test in tests):
            return False
        if any(tree.edge(child).negated or tree.edge(child).either or child in tree.spare for child in children):
            return False
        edges = sum(number in (edge.source, edge.target) for edge in tree.graph.edges)
        if len(vertex.values) == 1 and len(spellings(vertex.values[0])) == 1:
            return edges > 0
        is_apart = any(number in pair for pair in tree.graph.distinct)
        return edges == 1 and not (vertex.kinds or vertex.datatype or tests or is_apart)

    def _anchor(self, vertex: int, joins: Joins) -> list[str]:
        """The values of a vertex that nothing beyond it binds: all that have its nearest edge, or any of its cells."""
        tree, name, ways = self.tree, self.names.of(vertex), []
        cells = [child for child in tree.children[vertex] if not tree.edge(child).negated]
        for child in [vertex] if vertex in tree.parent else cells:
            edge = tree.edge(child)
            ends = (name if end == vertex else self.names.fresh() for end in (edge.source, edge.target))
            ways.append([joins.edge_pattern(edge, next(ends), next(ends))])
        return union(ways) or [f"{name} {self.names.fresh()} {self.names.fresh()} ."]
