"""The query for the triples that make a term an answer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rdflib import BNode
from rdflib.term import Identifier

from qga.query_graph import Comparison, Measure, QueryGraph
from qga.sparql import conditions
from qga.sparql.patterns import Patterns
from qga.sparql.syntax import iri_text, select, spellings, triple_pattern, triples, union
from qga.sparql.tree import Tree
from qga.sparql.variables import Names

Way = tuple[tuple[int, ...], list[tuple[str, str, str]], str]
"""The vertices of one way in which a part of the graph can match, its triple patterns, and a filter on them."""


def evidence_sparql(graph: QueryGraph, type_predicates: Sequence[str], answer: Identifier, limit: int = 50) -> str:
    """Selects ?s ?p ?o. For a count, a sum or a yes, the triples are those of everything that matched."""
    is_year = graph.form == "list" and graph.vertices[graph.answer].is_year
    graph = replace(graph, vertices=tuple(replace(vertex, is_year=False) for vertex in graph.vertices))
    if is_year and str(answer).removeprefix("-").isdecimal():
        within = Comparison(Measure(graph.answer, (), "date", ""), "=", str(answer))
        graph = replace(graph, comparisons=(*graph.comparisons, within))
    tree = Tree(graph)
    lifted = frozenset(tree.rankings(graph.answer) if graph.form == "list" else ())
    patterns = Patterns(tree, Names(type_predicates, "v", len(tree.graph.vertices), {}), lifted=lifted)
    seeds = {}
    if graph.form in ("list", "minimum", "maximum") and not is_year:
        if isinstance(answer, BNode):
            return "SELECT ?s ?p ?o WHERE { FILTER(false) }"
        seeds[graph.answer] = [f"VALUES {patterns.names.of(graph.answer)} {{ {' '.join(spellings(answer))} }}"]
    branches = []
    for vertices, way, test in _ways(patterns, type_predicates, answer):
        body = replace(patterns, demanded=frozenset([*vertices, *seeds])).body(seeds=seeds)
        body.joins += [triple_pattern(*triple) for triple in way]
        for subject, predicate, value in way:
            shown = f"({subject} AS ?s) ({predicate} AS ?p) ({value} AS ?o)"
            branches.append(select(f"DISTINCT {shown}", [*body.lines(), test], f"LIMIT {limit}"))
    return "\n".join(select("DISTINCT ?s ?p ?o", union(branches) or ["FILTER(false)"], f"LIMIT {limit}"))


def _ways(patterns: Patterns, types: Sequence[str], answer: Identifier) -> Iterator[Way]:
    tree, name = patterns.tree, patterns.names.of
    graph = tree.graph
    for edge in graph.edges:
        ends = (edge.source, edge.target)
        if edge.negated or not all(map(tree.is_visible, ends)):
            continue
        for path in edge.paths:
            yield ends, triples(name(edge.source), path, name(edge.target), "?between"), ""
        if not edge.paths:
            predicate = iri_text(answer) if graph.form == "predicates" else "?any"
            yield ends, [(name(edge.source), predicate, name(edge.target))], ""
            yield ends, [(name(edge.target), predicate, name(edge.source))], ""
    for vertex in filter(tree.is_visible, sorted(tree.children)):
        shown = [(ranking.measure, "") for ranking in tree.rankings(vertex)]
        shown += [(order.measure, "") for order in graph.orders if order.measure.vertex == vertex]
        for test in tree.tests(vertex):
            if test[0].measure.paths and not test[0].negated:
                bounds: list[str] = []
                passed = conditions.passes(patterns, test, "?value", bounds)
                shown.append((test[0].measure, "" if bounds else f"FILTER({passed})"))
        for measure, condition in shown:
            for path in measure.paths:
                yield (vertex,), triples(name(vertex), path, "?value", "?between"), condition
        for kind in graph.vertices[vertex].kinds:
            for predicate in types:
                condition = f"FILTER(?kind IN ({', '.join(map(iri_text, kind.iris))}))"
                yield (vertex,), [(name(vertex), iri_text(predicate), "?kind")], condition
