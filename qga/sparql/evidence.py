"""The query for the triples that make a term an answer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rdflib import BNode
from rdflib.term import Identifier

from qga.query_graph import Measure, QueryGraph
from qga.sparql.patterns import Patterns
from qga.sparql.syntax import group, iri_text, select, triples

Triple = tuple[str, str, str]


def evidence_sparql(graph: QueryGraph, type_predicates: Sequence[str], answer: Identifier, limit: int = 50) -> str:
    """Selects ?s ?p ?o. For a count, a sum or a yes, the triples are those of everything that matched."""
    measures = [*(ranking.measure for ranking in graph.rankings), *(test.measure for test in graph.comparisons)]
    if graph.form == "list":
        if isinstance(answer, BNode):
            return "SELECT ?s ?p ?o WHERE { FILTER(false) }"
        vertices = list(graph.vertices)
        vertices[graph.answer] = replace(vertices[graph.answer], values=(answer,))
        rankings = tuple(ranking for ranking in graph.rankings if ranking.measure.vertex != graph.answer)
        graph = replace(graph, vertices=tuple(vertices), rankings=rankings)
    patterns = Patterns(graph, type_predicates, "v", {vertex: f"v{vertex}" for vertex in range(len(graph.vertices))})
    body = patterns.whole()
    branches: list[str] = []
    for way, test in _ways(graph, patterns, measures, type_predicates, answer):
        for subject, predicate, value in way:
            shown = f"({subject} AS ?s) ({predicate} AS ?p) ({value} AS ?o)"
            lines = [*body, *(" ".join(triple) + " ." for triple in way), test]
            branches += group(select(f"DISTINCT {shown}", lines, f"LIMIT {limit}"), "UNION" if branches else "")
    return "\n".join(select("DISTINCT ?s ?p ?o", branches or ["FILTER(false)"], f"LIMIT {limit}"))


def _ways(
    graph: QueryGraph, patterns: Patterns, measures: Sequence[Measure], types: Sequence[str], answer: Identifier
) -> Iterator[tuple[list[Triple], str]]:
    """The triple patterns of each way in which a part of the graph can match, with a filter on them."""
    name = patterns.name
    for edge in graph.edges:
        if edge.negated:
            continue
        for path in edge.paths:
            yield triples(name(edge.source), path, name(edge.target), "?between"), ""
        if not edge.paths:
            predicate = iri_text(answer) if graph.form == "predicates" else "?any"
            yield [(name(edge.source), predicate, name(edge.target))], ""
            yield [(name(edge.target), predicate, name(edge.source))], ""
    for measure in measures:
        for path in measure.paths:
            yield triples(name(measure.vertex), path, "?value", "?between"), ""
    matched = {graph.answer, *(end for edge in graph.edges if not edge.negated for end in (edge.source, edge.target))}
    for number in sorted(matched):
        for kind in graph.vertices[number].kinds:
            for predicate in types:
                test = f"FILTER(?kind IN ({', '.join(map(iri_text, kind.iris))}))"
                yield [(name(number), iri_text(predicate), "?kind")], test
