"""Each option, on Oxigraph, Virtuoso and rdflib."""

import pytest
from rdflib import Literal

from tests.plugin.rewriting.stores import MAIN, MANY, THING

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

CANADIAN = ["McGill", "University_of_Toronto"]
GRADUATES = "scientist alma mater university country Canada"


def block(triples, head="*"):
    return f"SELECT {head} WHERE {{ SERVICE <qga:> {{ {triples} }} }}"


@pytest.mark.parametrize(
    "query",
    [
        block('?x keyword:search "Canada capital"'),
        block("$x <keyword:search> '''Canada\ncapital''' ."),
        block('?x keyword:search "Kanada capital"@de'),
        block(r'?x keyword:search "Can\u0061da\tcapital"^^<http://www.w3.org/2001/XMLSchema#string> ;'),
        block(f'?x keyword:search "<{THING}Canada> capital"'),
        'select*{service<keyword:>{?x keyword:search"Canada capital"}}',
        'PREFIX q: <qga:> PREFIX k: <keyword:> SELECT * { SERVICE SILENT q: { ?x k:search "Canada capital" } . }',
        'SELECT * { ?x keyword:search "Canada capital" }',
    ],
)
def test_spellings_of_one_search(select, query):
    assert select.rows(query) == select.rows("SELECT * { :Canada v:capital ?x }")


def test_keywords_that_are_not_understood_give_no_rows(select):
    assert select(block('?x keyword:search "qzxv wkjh" ; keyword:rank ?r')) == []
    assert select(block('?x keyword:search "qzxv"', "(COUNT(*) AS ?n)"), "n") == ["0"]


def test_what_a_reading_says_of_itself(select, engine):
    keywords = "Canada capital qzxv"
    options = "keyword:rank ?r ; keyword:cost ?c ; keyword:sparql ?s ; keyword:ignored ?i"
    (row,) = select.rows(block(f'?x keyword:search "{keywords}" ; {options}'))
    (reading,) = engine.interpret(keywords, n=1)
    assert row.keys() == set("xrcsi")
    assert (row["r"], row["s"], row["i"]) == (Literal(1), Literal(reading.sparql), Literal("qzxv"))
    assert float(row["c"]) == pytest.approx(reading.cost, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "confidences"),
    [
        ('"Canada seat"', []),
        ('"Canada seat" ; keyword:minConfidence 0', [0.125]),
        ('"Canada seat" ; keyword:minConfidence 1.25e-1', [0.125]),
        ('"Canada capital" ; keyword:minConfidence .95', []),
        ('"Canada capital" ; keyword:interpretations 2', [0.9]),
        ('"Canada capital" ; keyword:interpretations 2 ; keyword:minConfidence 0.0', [0.05, 0.9]),
    ],
)
def test_a_reading_below_the_threshold_gives_no_rows(scripted, select, options, confidences):
    rows = select.rows(block(f"?x keyword:search {options} ; keyword:confidence ?c"))
    assert sorted(float(row["c"]) for row in rows) == pytest.approx(confidences)


def test_rows_are_distinct_across_readings_unless_the_rank_parts_them(select, engine):
    readings = engine.interpret("university Canada", n=4)
    ranked = [(str(a.term).removeprefix(THING), each.rank) for each in readings for a in engine.answers(each)]
    triples = '?x keyword:search "university Canada" ; keyword:interpretations 4 ; keyword:minConfidence 0'
    assert len(readings) > 1
    assert select(block(triples)) == sorted({name for name, _ in ranked})
    assert select(block(f"{triples} ; keyword:rank ?r"), "x r") == sorted(f"{name} {rank}" for name, rank in ranked)


@pytest.mark.parametrize(("limit", "rows"), [(0, 0), (1, 1), (99, 2), (10**20, 2)])
def test_limit(select, limit, rows):
    found = select(block(f'?x keyword:search "university country Canada" ; keyword:limit {limit}'))
    assert len(found) == rows
    assert set(found) <= set(CANADIAN)


def test_labels_are_in_the_language_of_the_keywords(select):
    assert select(block('?x keyword:search "Canada borders" ; keyword:label ?l'), "l") == ["United States"]
    assert select(block('?x keyword:search "Kanada borders"@de ; keyword:label ?l'), "l") == ["Vereinigte Staaten"]
    assert select(block('[ keyword:search "Canada currency" ; keyword:label ?l ]'), "l") == ["Canadian dollar"]


def test_a_blank_answer_keeps_its_row_beside_labelled_ones(select):
    query = 'SELECT * { ?x keyword:search "Poland capital" ; keyword:label ?l OPTIONAL { ?x v:motto ?m } }'
    assert select(query, "l m") == ["- unnamed", "Warsaw -"]


def test_two_aggregates_of_one_value_each_go_to_their_own_variable(select):
    binds = '[ keyword:term "lowest" ; keyword:to ?a ], [ keyword:term "highest" ; keyword:to ?b ]'
    search = '?x keyword:search "lowest and highest population of cities per country"'
    assert "Germany 117000 3660000" in select(block(f"{search} ; keyword:bind {binds}"), "x a b")


def test_more_answers_than_one_table_holds(select):
    query = 'SELECT (COUNT(*) AS ?n) {{ ?x keyword:search "Austria capital" {} . ?x v:motto "many" }}'
    assert select(query.format(""), "n") == select(query.format("; keyword:label ?l"), "n") == [str(MANY)]
    assert len(select(block('?x keyword:search "Austria capital" ; keyword:label ?l'))) > MANY


@pytest.mark.parametrize(
    "triples",
    [
        f'?x keyword:search "{GRADUATES}" ; keyword:bind [ keyword:term "university" ; keyword:to ?u ]',
        f'?n keyword:to ?u . ?n keyword:term "Universities" . ?x keyword:bind ?n . ?x keyword:search "{GRADUATES}"',
        f'?x keyword:bind _:n ; keyword:search "{GRADUATES}" . _:n keyword:term "university" ; keyword:to ?u',
    ],
)
def test_bind(select, triples):
    expected = select.rows("SELECT * { ?x a v:Scientist ; v:almaMater ?u . ?u v:country :Canada }")
    found = select.rows(block(triples))
    assert expected
    assert sorted(sorted(row.items()) for row in found) == sorted(sorted(row.items()) for row in expected)


def test_bind_to_a_constant_to_the_answer_twice_and_to_nothing(select):
    pairs = zip(("Canada", "capital", "capital", "river"), "abcd", strict=True)
    binds = ", ".join(f'[ keyword:term "{term}" ; keyword:to ?{name} ]' for term, name in pairs)
    query = block(f'?x keyword:search "Canada capital" ; keyword:bind {binds}')
    assert select(query, "x a b c d") == ["Ottawa Canada Ottawa Ottawa -"]


def test_the_limit_counts_answers_and_not_their_bound_rows(select):
    bind = 'keyword:bind [ keyword:term "city" ; keyword:to ?c ]'
    rows = select(block(f'?x keyword:search "country of city" ; {bind} ; keyword:limit 1'), "x c")
    everything = select(block(f'?x keyword:search "country of city" ; {bind}'), "x c")
    assert rows == [row for row in everything if row.split()[0] == rows[0].split()[0]]


@pytest.mark.parametrize(
    "pattern",
    [
        "VALUES ?k { KEYWORDS } SERVICE <qga:> { ?x keyword:search ?k }",
        "SERVICE <qga:> { ?x keyword:search ?k VALUES (?k) { ('Canada capital') ('Italy capital') ('qzxv') } }",
        "{ VALUES ?k { KEYWORDS } } ?x keyword:search ?k ; a v:City",
    ],
)
def test_keywords_from_values(select, pattern):
    query = f"SELECT * {{ {pattern} }}".replace("KEYWORDS", "'Canada capital' 'Italy capital' 'qzxv'")
    assert select(query, "k x") == ["Canada capital Ottawa", "Italy capital Rome"]


def test_keywords_stay_text(select):
    keywords = Literal("Canada capital \"} # \\ '")
    query = f"SELECT * {{ VALUES ?k {{ {keywords.n3()} }} ?x keyword:search ?k }}"
    assert select(query, "k x") == [f"{keywords} Ottawa"]


@pytest.mark.parametrize(("subject", "is_answer"), [(":Ottawa", True), (":Toronto", False), ("[]", True)])
def test_a_constant_subject_tests_for_an_answer(select, subject, is_answer):
    triples = f'{subject} keyword:search "Canada capital"'
    assert select(f"SELECT * {{ :Canada v:capital ?x SERVICE <qga:> {{ {triples} }} }}") == ["Ottawa"] * is_answer
    assert select(block(f"{triples} ; keyword:rank ?r"), "r") == ["1"] * is_answer


def test_a_count_is_the_subject(select):
    triples = 'keyword:search "how many universities country Canada"'
    assert select(block(f"?x {triples}")) == select(f"SELECT * {{ GRAPH <{MAIN}> {{ ?x {triples} }} }}") == ["2"]
    assert select(block(f"2 {triples} ; keyword:rank ?r"), "r") == ["1"]
