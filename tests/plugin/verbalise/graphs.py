"""Query graphs built by hand, so that tests of their wording do not depend on the engine's ranking."""

from rdflib import URIRef

from qga.query_graph import Edge, Hop, Kind, Measure, QueryGraph, Vertex

FREE = Vertex()


def kind(label):
    return Kind((f"urn:class:{label}",), label, label)


def some(*labels):
    return Vertex(kinds=tuple(map(kind, labels)), label=labels[0], words=labels[0])


def named(label, *kinds):
    return Vertex(values=(URIRef("urn:entity"),), kinds=tuple(map(kind, kinds)), label=label, words=label)


def edge(source, label, target, *, typed=True, negated=False, either=0):
    paths = ((Hop("urn:predicate"),),) if label else ()
    return Edge(source, target, paths, label, label if typed else "", negated=negated, either=either)


def measure(vertex, label, scale="number", counted=None):
    return Measure(vertex, ((Hop("urn:predicate"),),), scale, label, counted and kind(counted))


def graph(vertices, *edges, **rest):
    return QueryGraph(tuple(vertices), edges, **rest)
