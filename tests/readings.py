"""Readings of the sample graph made by hand, so that tests of what is done with a reading need no trained weights."""

from rdflib import Literal, URIRef

from qga.query_graph import Column, Edge, Hop, Kind, Measure, Order, QueryGraph, Ranking, Vertex
from qga.results import Assembled, Mention

THING = "http://example.org/thing/"
VOCABULARY = "http://example.org/vocabulary/"
AWKWARD = "http://example.org/awkward/"


def thing(name):
    return Vertex(values=(URIRef(THING + name),), label=name.replace("_", " "), words=name)


def edge(source, name, target):
    return Edge(source, target, ((Hop(VOCABULARY + name),),), name, name)


def fact(name, relation):
    return QueryGraph((Vertex(), thing(name)), (edge(1, relation, 0),))


def some(name, namespace=VOCABULARY):
    return Vertex(kinds=(Kind((namespace + name,), name.lower()),), label=name.lower(), words=name.lower())


def table(vertices, edges, *columns, **rest):
    return QueryGraph(tuple(vertices), tuple(edges), columns=tuple(Column(*column) for column in columns), **rest)


POPULATION = Measure(0, ((Hop(VOCABULARY + "population"),),), "number", "population")
COUNTRIES = table(
    [some("Country"), Vertex(), Vertex(), Vertex()],
    [edge(0, "capital", 1), edge(0, "population", 2), edge(0, "borders", 3)],
    (0, "country"),
    (1, "capital"),
    (2, "population"),
    (3, "borders"),
)
CITIES = table([some("City"), Vertex()], [edge(0, "population", 1)], (0, "city"), (1, "population"))
CITIES_BY_COUNTRY = table(
    [some("Country"), some("City")], [edge(1, "country", 0)], (0, "country"), (1, "city", "count")
)
FILMS_BY_YEAR = table([Vertex(), some("Film")], [edge(1, "releaseYear", 0)], (0, "year"), (1, "film", "count"))
GADGETS = table(
    [some("Gadget", AWKWARD), Vertex()],
    [Edge(0, 1, ((Hop(AWKWARD + "maker"),),), "maker")],
    (0, "=gadget\x1b"),
    (1, "<img src=x onerror=alert(6)>", "count"),
)

# For each search, its readings: a graph, a confidence, and the words that it leaves unused.
READINGS = {
    "Canada capital": [(fact("Canada", "capital"), 0.9), (fact("Canada", "population"), 0.05)],
    "Canada seat": [(fact("Canada", "capital"), 0.125)],
    "Canada revenue": [(QueryGraph((thing("Canada"),)), 0.02, "revenue")],
    "Canada spouse": [(fact("Canada", "spouse"), 0.8)],
    "Canada inhabitants": [(QueryGraph((thing("Canada"),)), 0.02, "inhabitants")],
    "country revenue": [(QueryGraph((some("Country"),)), 0.02, "revenue")],
    "Canada capital soon": [(fact("Canada", "capital"), 0.6, "soon")],
    f"<{THING}Canada> <{VOCABULARY}capital>": [(fact("Canada", "capital"), 0.01)],
    f"<{THING}Canada> <{VOCABULARY}population>": [(fact("Canada", "population"), 0.9)],
    **{text: [(QueryGraph((Vertex(values=(Literal(text),), label=text),)), 0.9)] for text in ("yen", "euro")},
    "Paris": [(QueryGraph((thing("Paris"),)), 0.9)],
    "country capital population borders": [(COUNTRIES, 0.9)],
    "city population": [(CITIES, 0.9)],
    "3 largest countries": [(QueryGraph((some("Country"),), rankings=(Ranking(POPULATION, True, 3),)), 0.9)],
    "countries by population": [(QueryGraph((some("Country"),), orders=(Order(POPULATION),)), 0.9)],
    "cities per country": [(CITIES_BY_COUNTRY, 0.9)],
    "films per year": [(FILMS_BY_YEAR, 0.9)],
    "makers per gadget": [(GADGETS, 0.9)],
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
