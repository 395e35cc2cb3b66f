"""Readings of the sample graph made by hand, so that tests of what is done with a reading need no trained weights."""

from rdflib import URIRef

from qga.query_graph import Edge, Hop, QueryGraph, Vertex
from qga.results import Assembled, Mention

THING = "http://example.org/thing/"
VOCABULARY = "http://example.org/vocabulary/"


def thing(name):
    return Vertex(values=(URIRef(THING + name),), label=name.replace("_", " "), words=name)


def edge(source, name, target):
    return Edge(source, target, ((Hop(VOCABULARY + name),),), name, name)


def fact(name, relation):
    return QueryGraph((Vertex(), thing(name)), (edge(1, relation, 0),))


# For each search, its readings: a graph, a confidence, and the words that it leaves unused.
READINGS = {
    "Canada capital": [(fact("Canada", "capital"), 0.9), (fact("Canada", "population"), 0.05)],
    "Canada seat": [(fact("Canada", "capital"), 0.125)],
    "Canada revenue": [(QueryGraph((thing("Canada"),)), 0.02, "revenue")],
    "Canada spouse": [(fact("Canada", "spouse"), 0.8)],
    f"<{THING}Canada> <{VOCABULARY}capital>": [(fact("Canada", "capital"), 0.01)],
}


class Scripted:
    """A `Method` that knows the searches above, and understands no other."""

    def assemble(self, phrase, backend, explanation, n):
        return [
            Assembled(graph, float(place), tuple(_mentions(phrase, graph, unused)), confidence=confidence)
            for place, (graph, confidence, *unused) in enumerate(READINGS.get(phrase.text, ())[:n])
        ]


def _mentions(phrase, graph, unused):
    names = {vertex.words: str(vertex.values[0]) for vertex in graph.vertices if vertex.values}
    kinds = {vertex.words: vertex.kinds[0].iris[0] for vertex in graph.vertices if vertex.kinds}
    for token in phrase.tokens:
        if token.text in unused:
            yield Mention(token.start, token.end, "unused")
        elif token.text in names:
            yield Mention(token.start, token.end, "entity", names[token.text])
        elif token.text in kinds:
            yield Mention(token.start, token.end, "class", kinds[token.text])
