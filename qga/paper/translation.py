"""From an assembly to the Query Graph that is run, with the choice that the paper leaves open: what is asked for."""

from collections.abc import Sequence

from rdflib import Literal

from qga.index import Index
from qga.paper.bipartite import Triple
from qga.paper.elements import Element
from qga.paper.problem import Assembly
from qga.query_graph import Edge, Hop, Kind, QueryGraph, Vertex
from qga.results import Mention
from qga.terms import Term
from qga.text.keys import split_iri
from qga.text.phrase import Phrase


def query_graph(assembly: Assembly, index: Index, language: str | None) -> QueryGraph:
    vertices = tuple(_vertex(element, index, language) for element in assembly.vertices)
    if is_edge_variable(assembly):
        return QueryGraph(vertices, (Edge(0, 1, (), cost=assembly.implicit[0].cost),), form="predicates")
    edges = (
        *(_edge(triple, index, term.text) for term, triple in assembly.relations),
        *(_edge(triple, index, "") for triple in assembly.implicit),
    )
    answer = answer_vertex(assembly)
    if answer is None:
        return QueryGraph(vertices, edges, form="boolean" if edges else "list")
    return QueryGraph(vertices, edges, answer)


def is_edge_variable(assembly: Assembly) -> bool:
    """Two entities alone ask for the predicates between them."""
    return not assembly.relations and [element.is_variable for element in assembly.vertices] == [False, False]


def answer_vertex(assembly: Assembly) -> int | None:
    """The variable farthest from the entities, since those in between only lead to it.

    Among equals a literal or a free vertex comes before a class, as it narrows nothing down and so must be there to be
    shown. After that, the first in word order.
    """
    variables = [number for number, element in enumerate(assembly.vertices) if element.is_variable]
    reached = set(range(len(assembly.vertices))).difference(variables)
    pairs = [{triple.subject, triple.object} for triple in assembly.triples]
    farthest = set(variables)
    while ring := {end for pair in pairs if pair & reached for end in pair} - reached:
        farthest = ring
        reached |= ring
    return min(farthest, key=lambda number: (assembly.vertices[number].kind == "class", number), default=None)


def unused_tokens(phrase: Phrase, terms: Sequence[Term]) -> list[int]:
    used = {position for term in terms for position in range(term.start, term.end)}
    return [position for position, token in enumerate(phrase.tokens) if position not in used and not token.is_function]


def mentions(assembly: Assembly, graph: QueryGraph, phrase: Phrase, index: Index) -> tuple[Mention, ...]:
    meanings = [(term, index.predicates[triple.predicate].iri) for term, triple in assembly.relations]
    found: list[tuple[Term, str | None]] = [*meanings]
    for element, vertex in zip(assembly.vertices, graph.vertices, strict=True):
        if element.kind == "entity":
            found.append((element.term, str(vertex.values[0])))
        elif element.kind != "free":
            found.append((element.term, vertex.kinds[0].iris[0] if vertex.kinds else vertex.datatype))
    tokens = phrase.tokens
    used = [Mention(tokens[term.start].start, tokens[term.end - 1].end, term.kind, iri) for term, iri in found]
    left = [tokens[position] for position in unused_tokens(phrase, [term for term, _ in found])]
    unused = [Mention(token.start, token.end, "unused") for token in left]
    return tuple(sorted(used + unused, key=lambda mention: mention.start))


def _vertex(element: Element, index: Index, language: str | None) -> Vertex:
    words = element.term.text
    if element.kind in ("entity", "text"):
        return Vertex((index.term(element.id),), label=index.label(element.id, language), words=words)
    if element.kind == "class":
        kind = index.classes[element.id]
        return Vertex(kinds=(Kind(kind.spelled, kind.label, words),), label=kind.label, words=words)
    if element.kind == "free":
        return Vertex(words=words)
    datatype = index.datatypes[element.id]
    if element.kind == "value":
        return Vertex((Literal(words, datatype=datatype, normalize=False),), label=words, words=words)
    return Vertex(datatype=datatype, label=split_iri(datatype), words=words)


def _edge(triple: Triple, index: Index, words: str) -> Edge:
    predicate = index.predicates[triple.predicate]
    return Edge(triple.subject, triple.object, ((Hop(predicate.iri),),), predicate.label, words, triple.cost)
