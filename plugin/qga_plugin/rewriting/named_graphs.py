"""Which graphs a block within GRAPH ?g is answered in."""

from collections.abc import Sequence

from rdflib import URIRef
from rdflib.term import Identifier

from qga.backends import Backend
from qga.query_graph import QueryGraph
from qga.sparql import term_text
from qga.sparql.syntax import spellings, triple_pattern
from qga.sparql.tree import Tree
from qga_plugin.rewriting.errors import LimitError

MAX_GRAPHS = 100


def graphs_to_try(
    graph: QueryGraph, backend: Backend, type_predicates: Sequence[str], named: Sequence[str] | None
) -> list[Identifier]:
    """For GRAPH ?g, the named graphs that say something of what a reading names.

    Each gets a subquery of its own, since Oxigraph does not carry ?g into or out of one.
    """
    patterns = " UNION ".join(f"{{ GRAPH ?g {{ {pattern} }} }}" for pattern in _anchors(graph, type_predicates))
    among = f"FILTER(?g IN ({', '.join(term_text(URIRef(name)) for name in named)}))" if named else ""
    rows = backend.select(f"SELECT DISTINCT ?g WHERE {{ {patterns} {among} }} LIMIT {MAX_GRAPHS + 1}")
    if len(rows) > MAX_GRAPHS:
        raise LimitError(f"within GRAPH with a variable spans more than {MAX_GRAPHS} graphs; name them with FROM NAMED")
    return sorted(row["g"] for row in rows if isinstance(row["g"], URIRef))


def _anchors(graph: QueryGraph, type_predicates: Sequence[str]) -> list[str]:
    """Triple patterns, of which a graph with answers must match one."""
    tree = Tree(graph)
    if not any(edge.negated for edge in graph.edges):
        for number, vertex in enumerate(graph.vertices):
            if vertex.within or not tree.is_certain(number):
                continue
            edges = [edge for edge in graph.edges if number in (edge.source, edge.target)]
            hops = {hop.predicate for edge in edges[:1] for path in edge.paths for hop in path}
            predicates = [term_text(URIRef(predicate)) for predicate in sorted(hops)] or ["?p"]
            texts = [text for value in vertex.values for text in spellings(value)]
            patterns = [triple_pattern("?s", predicate, text) for text in texts for predicate in predicates]
            subjects = [value for value in vertex.values if isinstance(value, URIRef)]
            patterns += [
                triple_pattern(term_text(value), predicate, "?o") for value in subjects for predicate in predicates
            ]
            if patterns:
                return patterns
    classes = [iri for vertex in graph.vertices for kind in vertex.kinds[:1] for iri in kind.iris]
    typed = [f"?s {term_text(URIRef(p))} {term_text(URIRef(iri))}" for iri in classes for p in type_predicates]
    return typed if typed and graph.vertices[graph.answer].kinds else ["?s ?p ?o"]
