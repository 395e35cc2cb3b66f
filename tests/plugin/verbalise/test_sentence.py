import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import Literal

from qga.query_graph import Comparison, Ranking, Vertex
from qga_plugin.page.diagram import diagram
from qga_plugin.verbalise.english import plural, with_article
from qga_plugin.verbalise.sentence import sentence
from tests.plugin.verbalise.graphs import FREE, edge, graph, measure, named, some

PAPER = graph(
    [some("scientist"), some("university"), named("United States")],
    edge(0, "alma mater", 1),
    edge(1, "country", 2, typed=False),
)
CANADA = named("Canada")
POPULATION = measure(0, "population")

SENTENCES = {
    "Scientists whose alma mater is a University whose country is United States": PAPER,
    "Canada": graph([CANADA]),
    "Cities": graph([some("city")]),
    "Physicists or Chemists": graph([some("physicist or chemist")]),
    "Bodies of water or Cities": graph([some("body of water or city")]),
    "The capital of Canada": graph([FREE, CANADA], edge(1, "capital", 0)),
    "The population of the capital of Canada": graph(
        [FREE, FREE, CANADA], edge(1, "population", 0), edge(2, "capital", 1)
    ),
    "The highest point of Canada": graph([FREE, CANADA], edge(0, "is highest point of", 1)),
    "The countries spoken in of Welsh": graph([FREE, named("Welsh")], edge(1, "countries spoken in", 0)),
    "Things whose capital is Ottawa": graph([FREE, named("Ottawa")], edge(0, "capital", 1)),
    "Cities that are the capital of Canada": graph([some("city"), CANADA], edge(1, "capital", 0)),
    "Rivers that flow through Canada": graph([some("river"), CANADA], edge(0, "flows through", 1)),
    "Countries that Rhine flows through": graph([some("country"), named("Rhine")], edge(1, "flows through", 0)),
    "Lakes that are located in Canada": graph([some("lake"), CANADA], edge(0, "located in", 1)),
    "Countries that do not border Canada": graph([some("country"), CANADA], edge(0, "borders", 1, negated=True)),
    "People that have no spouse": graph([some("person"), FREE], edge(0, "spouse", 1, negated=True)),
    "Countries whose currency is “euro”": graph(
        [some("country"), Vertex(values=(Literal("euro"),), label="euro")], edge(0, "currency", 1)
    ),
    "Films whose director is Clint Eastwood and that star Clint Eastwood": graph(
        [some("film"), named("Clint Eastwood")], edge(0, "director", 1), edge(0, "starring", 1)
    ),
    "Films other than Inception that star an Actor that Inception stars": graph(
        [some("film"), some("actor"), named("Inception")],
        edge(0, "starring", 1),
        edge(2, "starring", 1),
        distinct=((0, 2),),
    ),
    "The number of Cities whose country is Canada": graph([some("city"), CANADA], edge(0, "country", 1), form="count"),
    "Whether the capital of Canada is Ottawa": graph([CANADA, named("Ottawa")], edge(0, "capital", 1), form="boolean"),
    "Whether Canada is a Country": graph([named("Canada", "country")], form="boolean"),
    "The relations between Canada and Ottawa": graph([CANADA, named("Ottawa")], edge(0, "", 1), form="predicates"),
    "Cities whose population is more than 2,000,000": graph(
        [some("city")], comparisons=(Comparison(POPULATION, ">", 2e6),)
    ),
    "Cities whose population is less than that of Ottawa": graph(
        [some("city")], comparisons=(Comparison(POPULATION, "<", named("Ottawa")),)
    ),
    "Films whose release year is after 1990": graph(
        [some("film")], comparisons=(Comparison(measure(0, "release year", "date"), ">", "1990"),)
    ),
    "The 5 Cities with the highest population": graph([some("city")], rankings=(Ranking(POPULATION, True, 5),)),
    "The City with the 2nd highest population": graph([some("city")], rankings=(Ranking(POPULATION, True, offset=1),)),
    "The City with the lowest population among those whose country is Canada": graph(
        [some("city"), CANADA], edge(0, "country", 1), rankings=(Ranking(POPULATION, False),)
    ),
}


@pytest.mark.parametrize("expected", SENTENCES)
def test_sentence(expected):
    assert sentence(SENTENCES[expected]) == expected


@pytest.mark.parametrize(
    ("noun", "many", "one"),
    [
        ("body of water", "bodies of water", "a body of water"),
        ("university", "universities", "a university"),
        ("actress", "actresses", "an actress"),
        ("business person", "business people", "a business person"),
    ],
)
def test_nouns_are_inflected_at_their_head(noun, many, one):
    assert (plural(noun), with_article(noun)) == (many, one)


def test_the_diagram_sets_the_answer_and_implicit_edges_apart():
    scientist = diagram(PAPER)
    (university,) = scientist["children"]
    (country,) = university["children"]
    assert [(box["label"], box["role"], box["answer"]) for box in (scientist, university, country)] == [
        ("Scientist", "class", True),
        ("University", "class", False),
        ("United States", "entity", False),
    ]
    assert university["arrows"] == [{"label": "alma mater", "direction": "out", "implicit": False}]
    assert country["arrows"] == [{"label": "country", "direction": "out", "implicit": True}]


@st.composite
def connected_graphs(draw):
    size = draw(st.integers(2, 5))
    vertices = [draw(st.sampled_from([FREE, some(f"kind{n}"), named(f"name{n}")])) for n in range(size)]
    pairs = [(n, draw(st.integers(0, n - 1))) for n in range(1, size)]
    pairs += draw(st.lists(st.tuples(st.integers(0, size - 1), st.integers(0, size - 1)), max_size=2))
    edges = []
    for n, pair in enumerate(pairs):
        source, target = draw(st.permutations(pair))
        label = draw(st.sampled_from([f"link{n}", f"link{n} in", f"has link{n}"]))
        edges.append(edge(source, label, target, negated=draw(st.booleans())))
    form = draw(st.sampled_from(["list", "count", "boolean", "sum"]))
    return graph(vertices, *edges, answer=draw(st.integers(0, size - 1)), form=form)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(connected_graphs())
def test_no_vertex_or_edge_goes_untold_or_undrawn(query_graph):
    names = [vertex.label for vertex in query_graph.vertices] + [f"link{n}" for n in range(len(query_graph.edges))]
    for telling in (sentence(query_graph), str(diagram(query_graph))):
        assert [name for name in names if name not in telling.lower()] == []
