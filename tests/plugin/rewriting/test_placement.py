"""Blocks anywhere in a query, on Oxigraph, Virtuoso and rdflib."""

import pytest

from qga_plugin.rewriting import Dataset, rewrite
from tests.plugin.rewriting.stores import MAIN, OTHER, PREFIXES

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

CAPITAL = 'SERVICE <qga:> { ?x keyword:search "Canada capital" }'
NOTHING = 'SERVICE <qga:> { ?x keyword:search "qzxv" }'
CITIES = "?x a v:City ; v:country :Canada"
OTHERS = ["London_Ontario", "Montreal", "Toronto"]
FRANCE = '?x keyword:search "France capital"'


@pytest.mark.parametrize(
    ("pattern", "answers"),
    [
        (f"{CAPITAL} {CITIES}", ["Ottawa"]),
        (f"{CITIES} {CAPITAL} ?x v:population ?n", ["Ottawa"]),
        (f"{CITIES} . {CAPITAL} . ?x v:population ?n FILTER(?n > 1)", ["Ottawa"]),
        (f"{CITIES} {CAPITAL} {CAPITAL} ?x v:population ?n", ["Ottawa"]),
        ('?x a v:City ; keyword:search "Canada capital" ; v:population ?n ; keyword:limit 5 .', ["Ottawa"]),
        ('?x v:country _:c . ?x keyword:search "Canada capital" . _:c v:currency ?n', ["Ottawa"]),
        ('SERVICE <qga:> { ?c keyword:search "Canada capital" . ?c v:country ?x FILTER(?x != :Italy) }', ["Canada"]),
        (f'{{ {CAPITAL} }} UNION {{ ?x keyword:search "Italy capital" }} UNION {{ {NOTHING} }}', ["Ottawa", "Rome"]),
        ('?c keyword:search "Canada capital" . ?x keyword:search "Italy capital"', ["Rome"]),
        (f"{CITIES} MINUS {{ {CAPITAL} }}", OTHERS),
        (f"{CITIES} MINUS {{ {NOTHING} }}", sorted([*OTHERS, "Ottawa"])),
        (f"{CITIES} FILTER EXISTS {{ {CAPITAL} }}", ["Ottawa"]),
        (f"{CITIES} FILTER NOT EXISTS {{ {CAPITAL} }}", OTHERS),
        (f"{CITIES} FILTER(?x = :Toronto || EXISTS {{ {CAPITAL} }})", ["Ottawa", "Toronto"]),
        (f"{{ SELECT ?x {{ {CAPITAL} }} LIMIT 5 }} {CITIES}", ["Ottawa"]),
        (f"{CITIES} {NOTHING}", []),
    ],
)
def test_a_block_combines_like_any_pattern(select, pattern, answers):
    assert select(f"SELECT ?x {{ {pattern} }}") == answers


def test_optional(select):
    query = f'SELECT * {{ {CITIES} OPTIONAL {{ ?x keyword:search "KEYWORDS" ; keyword:rank ?r }} }}'
    assert select(query.replace("KEYWORDS", "Canada capital"), "x r") == sorted(
        ["Ottawa 1", *(f"{city} -" for city in OTHERS)]
    )
    assert select(query.replace("KEYWORDS", "qzxv"), "r") == ["-"] * 4


def test_answers_that_a_later_optional_does_not_match_are_kept(select):
    query = 'SELECT * { ?x keyword:search "city country Canada" OPTIONAL { ?c v:capital ?x } }'
    assert select(query, "x c") == sorted(["Ottawa Canada", *(f"{city} -" for city in OTHERS)])


def test_a_limit_within_exists_is_not_applied_to_each_outer_row(select):
    block = '?x keyword:search "university country Canada" ; keyword:limit 1'
    assert len(select(f"SELECT * {{ ?x a v:University FILTER EXISTS {{ {block} }} }}")) == 1


@pytest.mark.parametrize("test", ["MINUS", "FILTER NOT EXISTS"])
@pytest.mark.parametrize(
    ("country", "options", "left"),
    [("Poland", "", ["Rome"]), ("Italy", "; keyword:rank ?r ; keyword:label ?l", ["Warsaw", "unnamed"])],
)
def test_blank_answers_and_further_variables_within_a_test(select, test, country, options, left):
    if select.store == "virtuoso":
        pytest.xfail("within a test, Virtuoso 7 matches neither a subquery nor a table of several columns")
    capitals = "?c v:capital ?x FILTER(?c IN (:Poland, :Italy)) OPTIONAL { ?x v:motto ?m }"
    block = f'?x keyword:search "{country} capital" {options}'
    assert select(f"SELECT (COALESCE(?m, ?x) AS ?n) {{ {capitals} {test} {{ {block} }} }}", "n") == left


def test_more_answers_than_one_table_holds_within_a_test(select):
    cities = "?x v:population ?n FILTER(?x IN (:Vienna, :Rome))"
    assert select(f'SELECT * {{ {cities} MINUS {{ ?x keyword:search "Austria capital" }} }}') == ["Rome"]


def test_answers_aggregate(select):
    query = 'SELECT (SUM(?n) AS ?x) { ?c keyword:search "city country Canada" . ?c v:population ?n }'
    assert select(query) == [str(1020000 + 2790000 + 1760000 + 422000)]


def test_generated_variables_neither_show_nor_collide(select):
    names = ["qga0_x", "qga0_v0", "qga0_v1", "qga1_c0", "v0", "v1"]
    given = " ".join(f"BIND(1 AS ?{name})" for name in names)
    rows = select.rows(f'SELECT * {{ {given} ?who keyword:search "scientist alma mater university country Canada" }}')
    assert rows
    assert all(row.keys() == {"who", *names} for row in rows)


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        (f"{{ {FRANCE} }}", ["- Paris", "- Vichy"]),
        (f"FROM <{OTHER}> {{ {FRANCE} }}", ["- Vichy"]),
        (f"FROM <{OTHER}> {{ {FRANCE} . ?c v:capital ?x }}", ["- Vichy"]),
        (f"FROM <{OTHER}> FROM <{MAIN}> {{ {FRANCE} . ?c v:capital ?x }}", ["- Paris", "- Vichy"]),
        (f"{{ GRAPH <{MAIN}> {{ SERVICE <qga:> {{ {FRANCE} }} }} }}", ["- Paris"]),
        (f"{{ GRAPH <{OTHER}> {{ {FRANCE} . ?c v:capital ?x }} }}", ["- Vichy"]),
        (f"{{ GRAPH ?g {{ {FRANCE} }} }}", [f"{OTHER} Vichy", f"{MAIN} Paris"]),
        (f"{{ GRAPH ?g {{ {FRANCE} . ?x a v:City }} }}", [f"{MAIN} Paris"]),
        (f"FROM NAMED <{OTHER}> {{ GRAPH ?g {{ {FRANCE} }} }}", [f"{OTHER} Vichy"]),
        (f"FROM NAMED <{OTHER}> {{ GRAPH <{MAIN}> {{ {FRANCE} }} }}", []),
        (f"FROM NAMED <{OTHER}> {{ {FRANCE} }}", []),
    ],
)
def test_a_block_searches_the_active_graph(select, query, rows):
    assert select(f"SELECT * {query}", "g x") == rows


def test_a_silent_service_that_fails_is_one_empty_solution(select):
    failing = 'SERVICE SILENT <qga:> { ?y keyword:search "Italy capital" ; keyword:unknown 1 }'
    assert select(f"SELECT * {{ :Canada v:capital ?x {failing} ?x a v:City }}", "x y") == ["Ottawa -"]
    assert select(f"SELECT * {{ {CAPITAL} SERVICE SILENT <qga:> {{ ?y keyword:search '' }} }}", "x y") == ["Ottawa -"]


def test_the_other_forms(engine):
    def run(query):
        return engine.backend.store.query(rewrite(PREFIXES + query, engine))

    assert run(f"ASK {{ {CAPITAL} }}")
    assert not run(f"ASK {{ {NOTHING} }}")
    (triple,) = run(f"CONSTRUCT {{ ?x <keyword:search> 1 }} WHERE {{ {CAPITAL} }}")
    assert (triple.subject.value[-6:], triple.predicate.value) == ("Ottawa", "keyword:search")
    assert set(run(f"DESCRIBE ?x {{ {CAPITAL} }}")) == set(run("DESCRIBE :Ottawa")) != set()


def test_the_protocols_dataset_overrides_from(engine):
    query = f"SELECT * FROM <urn:a> {{ {CAPITAL} }}"
    assert "Canada" not in rewrite(query, engine, dataset=Dataset(named=["urn:b"]))


def test_a_joined_block_is_a_table_ahead_of_the_triples_around_it(engine):
    """Oxigraph and rdflib would otherwise read every label to join them."""
    rewritten = rewrite(f"SELECT * {{ ?x rdfs:label ?l . {CAPITAL} }}", engine)
    assert rewritten.split() == (
        [
            "SELECT",
            "*",
            "{",
            "{",
            "VALUES",
            "(?x)",
            "{",
            "(<http://example.org/thing/Ottawa>)",
            "}",
            "}",
            "?x",
            "rdfs:label",
            "?l",
            ".",
            "}",
        ]
    )
