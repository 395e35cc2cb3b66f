"""The patterns that give a measure its value. Each function returns them with the value's variable or expression."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from rdflib import Literal

from qga.query_graph import Measure, QueryGraph, Vertex
from qga.sparql.comparisons import is_own_value
from qga.sparql.syntax import as_double, cast, group, grouped, path_pattern, quantity, select, term_text
from qga.sparql.tree import Tree

if TYPE_CHECKING:
    from qga.sparql.patterns import Patterns

Valued = tuple[list[str], str]


def reached(patterns: "Patterns", measure: Measure) -> Valued:
    """The literal as the store has it."""
    if not measure.paths:
        return [], patterns.name(measure.vertex)
    value = patterns.names.fresh()
    return [path_pattern(patterns.name(measure.vertex), measure.paths, value, patterns.names.fresh())], value


def aggregated(patterns: "Patterns", measure: Measure) -> Valued:
    """A subquery with a row for each value of the vertex that has something to aggregate."""
    return _aggregated(patterns, measure, _part(patterns.tree, measure, narrowed=True))


def total(patterns: "Patterns", vertex: int, aggregate: str, keys: Sequence[int], result: str) -> list[str]:
    """A SELECT of the count, sum or average of a vertex, for each combination of the visible `keys`."""
    names = patterns.names
    value, by = names.of(vertex), [names.of(key) for key in keys]
    if aggregate == "count":
        return grouped(by, f"(COUNT(DISTINCT {value}) AS {result})", patterns.whole())
    # Each owner's value counts once, however many ways lead to it, and equal values all count.
    owners, number = patterns.tree.owners(vertex), names.fresh()
    mediators = [
        names.between(edge.source, edge.target)
        for edge in patterns.tree.graph.edges
        if vertex in (edge.source, edge.target) and [len(path) for path in edge.paths] == [2] and not edge.negated
    ]
    each = " ".join(dict.fromkeys([*by, *map(names.of, owners), *mediators, value]))
    rows = group(select(f"DISTINCT {each}", replace(patterns, shown=patterns.shown | {*owners}).whole()))
    function = "SUM" if aggregate == "sum" else "AVG"
    head, lines = f"({function}({number}) AS {result})", [*rows, cast(value, "number", number)]
    if by:
        return grouped(by, head, lines)
    size = names.fresh()  # Stores differ on the sum and the average of nothing, so that has no row.
    return select(result, [*group(select(f"{head} (COUNT(*) AS {size})", lines)), f"FILTER({size} > 0)"])


def mean(patterns: "Patterns", measure: Measure) -> Valued:
    """Over all of the vertex's class, or else over all that have the measure."""
    tree, names = patterns.tree, patterns.names
    result, number = names.fresh(), names.fresh()
    if measure.of is not None:
        part = _part(tree, measure, narrowed=False)
        inner = patterns.inner(measure.vertex, tree=Tree(replace(part, edges=())))
        lines, value = _aggregated(inner, measure, part)
        if measure.aggregate == "count" and part.vertices[measure.vertex].kinds:
            members = group(select(f"DISTINCT {inner.name(measure.vertex)}", inner.whole()))
            lines, value = [*members, "OPTIONAL " + lines[0], *lines[1:]], f"COALESCE({value}, 0)"
        return group(select(f"(AVG({as_double(value)}) AS {result})", lines)), result
    measure = _from_owner(tree, measure)
    inner = patterns.inner(0, tree=Tree(QueryGraph((Vertex(kinds=tree.graph.vertices[measure.vertex].kinds),))))
    lines, value = reached(inner, replace(measure, vertex=0))
    body = inner.body(bound_later=[0])
    body.joins += lines
    rows = group(select(" ".join(dict.fromkeys(["DISTINCT", inner.name(0), value])), body.lines()))
    return group(select(f"(AVG({number}) AS {result})", [*rows, cast(value, measure.scale, number)])), result


def of_entity(patterns: "Patterns", measure: Measure, entity: Vertex, scale: str) -> Valued:
    """The same measure of another thing, ready to compare."""
    names = patterns.names
    if measure.of is not None:
        part = _part(patterns.tree, measure, narrowed=False)
        vertices = [Vertex(entity.values) if at == measure.vertex else each for at, each in enumerate(part.vertices)]
        assert measure.of is not None
        inner = patterns.inner(measure.of, tree=Tree(replace(part, vertices=tuple(vertices))))
        result = names.fresh()
        return group(total(inner, measure.of, measure.aggregate, [], result)), result
    lines, owner = [], " ".join(map(term_text, entity.values))
    if len(entity.values) > 1:
        owners, owner = owner, names.fresh()
        lines.append(f"VALUES {owner} {{ {owners} }}")
    paths = _from_owner(patterns.tree, measure).paths
    if not paths or all(isinstance(value, Literal) for value in entity.values):
        return lines, quantity(owner, scale)
    value = names.fresh()
    return [*lines, path_pattern(owner, paths, value, names.fresh())], quantity(value, scale)


def _aggregated(patterns: "Patterns", measure: Measure, part: QueryGraph) -> Valued:
    assert measure.of is not None
    result = patterns.names.fresh()
    inner = patterns.inner(measure.vertex, measure.of, kept=[measure.vertex], tree=Tree(part))
    return group(total(inner, measure.of, measure.aggregate, [measure.vertex], result)), result


def _from_owner(tree: Tree, measure: Measure) -> Measure:
    """A literal's own value as a measure of the thing that has it."""
    for edge in tree.graph.edges:
        if is_own_value(measure) and edge.target == measure.vertex and edge.paths:
            return replace(measure, vertex=edge.source, paths=edge.paths)
    return measure


def _part(tree: Tree, measure: Measure, *, narrowed: bool) -> QueryGraph:
    """The vertex with its class and the branch that is aggregated. Its names, if `narrowed`, only save work."""
    assert measure.of is not None
    graph, top, way = tree.graph, tree.branch_of(measure), tree.way_to(measure.of)
    branches = [top] + [
        child
        for child in tree.children[measure.vertex]
        if narrowed
        and child != top
        and child not in tree.measured | tree.spare
        and not (tree.edge(child).negated or tree.edge(child).either or tree.has_subquery(child))
        and tree.has_name(child)
    ]
    kept = {
        far
        for child in branches
        for far in tree.beyond(child)
        if all(step in way or step not in tree.spare for step in tree.way_to(far))
    }
    links = sorted(kept, key=tree.link.__getitem__)
    vertices = list(graph.vertices)
    if not narrowed:
        vertices[measure.vertex] = Vertex(kinds=vertices[measure.vertex].kinds)
    if measure.kind and measure.kind not in vertices[measure.of].kinds:
        vertices[measure.of] = replace(vertices[measure.of], kinds=(*vertices[measure.of].kinds, measure.kind))
    return QueryGraph(
        tuple(vertices),
        tuple(replace(tree.edge(far), either=0) if far == top else tree.edge(far) for far in links),
        measure.vertex,
        comparisons=tuple(test for test in graph.comparisons if test.measure.vertex in kept),
        rankings=tuple(ranking for ranking in graph.rankings if ranking.measure.vertex in kept),
        distinct=tuple(pair for pair in graph.distinct if {*pair} <= {*kept, measure.vertex}),
    )
