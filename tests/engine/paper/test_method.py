"""`--method paper` on the sample graph, from keywords to answers."""

import pytest

import qga
from qga.paper import method
from qga.results import STEPS
from qga.settings import CHOICES, MAX_WORDS

THING, VOCABULARY = "http://example.org/thing/", "http://example.org/vocabulary/"
EXAMPLE = "scientist alma mater university country USA"


def opened(db, **settings):
    return qga.open(db, method="paper", model="none", **settings)


@pytest.fixture(scope="module")
def engine(demo_db):
    with opened(demo_db) as engine:
        yield engine


def found(engine, keywords):
    return {str(answer.term) for answer in engine.search(keywords)}


def selected(engine, pattern):
    rows = engine.backend.select(f"PREFIX : <{THING}> PREFIX v: <{VOCABULARY}> SELECT ?x {{ {pattern} }}")
    assert rows
    return {str(row["x"]) for row in rows}


@pytest.mark.parametrize("cost", CHOICES["cost"])
def test_the_papers_example_is_assembled_under_each_cost(demo_db, cost):
    with opened(demo_db, cost=cost) as engine:
        graph = engine.interpret(EXAMPLE)[0].graph
    labels = [vertex.label for vertex in graph.vertices]
    assert [(labels[edge.source], edge.label, labels[edge.target]) for edge in graph.edges] == [
        ("scientist", "alma mater", "university"),
        ("university", "country", "United States"),
    ]
    assert labels[graph.answer] == "scientist"


@pytest.mark.parametrize(
    ("keywords", "pattern"),
    [
        pytest.param("Marie Curie", "BIND(:Marie_Curie AS ?x)", id="a lone entity"),
        pytest.param("rivers", "?x a v:River", id="a lone class"),
        pytest.param("capital Canada", ":Canada v:capital ?x", id="a free object"),
        pytest.param("capital Ottawa", "?x v:capital :Ottawa", id="a free subject"),
        pytest.param("population capital Canada", ":Canada v:capital/v:population ?x", id="a chain"),
        pytest.param("Canada capital population", ":Canada v:capital/v:population ?x", id="a chain, in any order"),
        pytest.param("university Germany", "?x a v:University ; v:country :Germany", id="an implicit relation"),
        pytest.param("currency euro", '?x v:currency "euro"', id="a text as a vertex"),
        pytest.param("population 38000000", "?x v:population 38000000", id="a number as a vertex"),
        pytest.param("Canada Ottawa", "{ :Canada ?x :Ottawa } UNION { :Ottawa ?x :Canada }", id="an edge variable"),
        pytest.param(f"<{VOCABULARY}capital> <{THING}Japan>", ":Japan v:capital ?x", id="pinned IRIs"),
    ],
)
def test_answers(engine, keywords, pattern):
    assert found(engine, keywords) == selected(engine, pattern)


def test_a_datatype_is_a_class_of_literals(engine):
    graph = engine.interpret("integer population Canada")[0].graph
    assert graph.vertices[graph.answer].datatype == "http://www.w3.org/2001/XMLSchema#integer"
    assert found(engine, "integer population Canada") == {"38000000"}


def test_a_graph_with_no_variable_asks_whether_it_holds(engine):
    assert [found(engine, f"Canada capital {city}") for city in ("Ottawa", "Paris")] == [{"true"}, {"false"}]


@pytest.mark.parametrize(
    ("keywords", "asked"),
    [
        ("USA university alma mater scientist", "scientist"),
        ("university alma mater scientist birth place Warsaw", "university"),
        ("film director actor", "film"),
        ("actor director film", "actor"),
        ("river length", "length"),
    ],
)
def test_the_answer_is_farthest_from_the_entities_else_a_free_vertex_else_the_first(engine, keywords, asked):
    graph = engine.interpret(keywords)[0].graph
    assert graph.vertices[graph.answer].words == asked


def test_readings_are_distinct_and_in_order_and_the_best_does_not_depend_on_how_many_are_wanted(engine):
    readings = engine.interpret(EXAMPLE, n=8)
    assert len({reading.graph for reading in readings}) == 8
    assert [reading.cost for reading in readings] == sorted(reading.cost for reading in readings)
    assert engine.interpret(EXAMPLE, n=1) == readings[:1]


def test_the_exact_bounds_give_the_same_readings(demo_db):
    readings = []
    for bound in ("minima", "naive", "km"):
        with opened(demo_db, bound=bound, cost="cooccur") as engine:
            readings.append(engine.interpret(EXAMPLE))
    assert readings[0] and readings[0] == readings[1] == readings[2]


def test_k_and_n_limit_the_candidates_and_the_segmentations(demo_db, engine):
    searches = ["state country capital Cambridge", "Curie place", "London city place"]
    wide = [engine.explain(keywords) for keywords in searches]
    assert max(len(term.candidates) for each in wide for term in each.terms) > 1
    assert max(len(each.segmentations) for each in wide) > 1
    with opened(demo_db, k=1, N=1) as engine:
        narrow = [engine.explain(keywords) for keywords in searches]
    assert {len(term.candidates) for each in narrow for term in each.terms} == {1}
    assert max(len(each.segmentations) for each in narrow) == 1


def test_the_explanation_has_the_states_and_the_papers_steps_and_the_store_is_never_asked(engine):
    explanation = engine.using(None).explain(EXAMPLE)
    assert explanation.states > 0 and explanation.readings[0].proven
    assert [step for step in STEPS if not explanation.seconds[step]] == ["check"]


def test_an_unknown_word_is_reported_and_charged(engine):
    plain, noisy = (engine.interpret(keywords)[0] for keywords in ("capital of Canada", "capital zqxjv Canada"))
    assert (plain.ignored, noisy.ignored) == ((), ("zqxjv",))
    assert noisy.sparql == plain.sparql and noisy.cost > plain.cost


@pytest.mark.parametrize("keywords", ["zqxjv", "???", "alma mater", "country not borders Germany"])
def test_nonsense_a_lone_relation_and_a_negation_have_no_reading(engine, keywords):
    assert engine.interpret(keywords) == []


def test_past_the_state_limit_the_best_graph_so_far_is_marked(engine, monkeypatch):
    monkeypatch.setattr(method, "MAX_STATES", 1)
    [reading] = engine.interpret(EXAMPLE, n=1)
    assert not reading.proven and len(reading.graph.edges) >= 2


@pytest.mark.parametrize("words", [["spouse"], ["Paris", "director", "city", "Japan"], ["Paris", "Japan"]])
def test_the_longest_keywords_get_a_connected_graph(engine, words):
    keywords = ", ".join(["Canada", *(words * MAX_WORDS)[: MAX_WORDS - 1]])
    graph = engine.interpret(keywords, n=1)[0].graph
    assert {end for edge in graph.edges for end in (edge.source, edge.target)} == set(range(len(graph.vertices)))
    assert len(graph.edges) >= len(graph.vertices) - 1 > 10


@pytest.mark.parametrize(
    ("bound", "keywords", "proven"),
    [
        ("greedy", "population capital Canada", False),
        ("greedy", "capital Canada", True),
        ("minima", "population capital Canada", True),
        ("km", "population capital Canada", True),
    ],
)
def test_the_greedy_bound_proves_nothing_of_two_relations(demo_db, bound, keywords, proven):
    with opened(demo_db, bound=bound) as engine:
        assert {reading.proven for reading in engine.interpret(keywords)} == {proven}


@pytest.mark.parametrize(
    ("limit", "value", "keywords"),
    [("problem.MAX_FREE_CHOICES", 1, "city country capital Canada"), ("prediction.MAX_CHOICES", 1, "Paris city")],
)
def test_a_limit_on_choices_leaves_a_reading_unproven(engine, monkeypatch, limit, value, keywords):
    assert engine.interpret(keywords)[0].proven
    monkeypatch.setattr(f"qga.paper.{limit}", value)
    assert not engine.interpret(keywords)[0].proven
