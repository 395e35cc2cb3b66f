"""The reading behind a link that follows one relation of a thing or a class.

It is built and not searched for, since two pins cannot say which way the relation runs.
"""

from rdflib import URIRef

from qga.index import Index
from qga.query_graph import Column, Edge, Hop, Kind, QueryGraph, Vertex
from qga.results import Mention, Reading
from qga.sparql import to_sparql
from qga.text.phrase import parse
from qga_plugin.results.items import label_of
from qga_plugin.results.relations import node_relations


def followed(index: Index, keywords: str, *, incoming: bool, language: str | None = None) -> Reading | None:
    """None unless the keywords are as `Relation.keywords` writes them."""
    tokens = parse(keywords, language).tokens
    if len(tokens) != 2:
        return None
    subject, relation = reversed(tokens) if incoming else tokens
    if not subject.iri or not relation.iri or relation.iri not in index.predicate_ids:
        return None
    name, label = label_of(index, subject.iri, language), label_of(index, relation.iri, language)
    node = index.node(subject.iri)
    relations = [] if node is None else node_relations(index, node)
    # A card tells the predicates of one label as one.
    twins = [each.predicate.iri for each in relations if each.incoming == incoming]
    twins = [iri for iri in twins if label_of(index, iri, language).casefold() == label.casefold()]
    paths = tuple((Hop(iri),) for iri in twins or [relation.iri])
    is_class = not twins and subject.iri in index.class_ids
    if is_class:
        kind = Kind(index.classes[index.class_ids[subject.iri]].spelled, name)
        edge = Edge(int(incoming), int(not incoming), paths, label, relation.text)
        columns = (Column(0, name), Column(1, f"{label} of" if incoming else label))
        graph = QueryGraph((Vertex(kinds=(kind,), label=name), Vertex()), (edge,), columns=columns)
    else:
        edge = Edge(int(not incoming), int(incoming), paths, label, relation.text)
        graph = QueryGraph((Vertex(), Vertex(values=(URIRef(subject.iri),), label=name)), (edge,))
    mentions = [
        Mention(subject.start, subject.end, "class" if is_class else "entity", subject.iri),
        Mention(relation.start, relation.end, "relation", relation.iri),
    ]
    mentions.sort(key=lambda mention: mention.start)
    return Reading(1, 0.0, to_sparql(graph, index.type_predicates), (), True, graph, tuple(mentions))
