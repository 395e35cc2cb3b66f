"""The text index."""

import pytest

from qga.errors import KeywordError
from tests.loaders.indexing.graphs import Graph, short

FILLER = "Nothing of note happens here. " * 40
TURTLE = f'''
:air :title "Air quality at roadside stations"@en ; :note "The quality of air, measured while running" .
:run :title "Runs" .
:uni rdfs:comment "Ida's universities (NEAR the coast)" .
:houses :title "Alte Häuser in Köln"@de .
:sung :title "Les œuvres chantées à l'école"@fr .
:red :title "Красный дом"@ru .
:tokyo :title "東京都の人口"@ja .
:part :title "Part one"@en .
:long :text "{FILLER}A quiet harbour with herons. {FILLER}Another harbour." .
:typed :count 1234 ; :code "1234-X" .
'''


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    return Graph(tmp_path_factory.mktemp("text"), TURTLE).index.text


def found(text, words):
    return " ".join(short(match.subject) for match in text.search(words, 10))


@pytest.mark.parametrize(
    ("words", "subjects"),
    [
        ("QUALITIES air", ":air"),
        ("roadside measured", ""),  # not in one literal
        ("run", ":run :air"),
        ('"air quality"', ":air"),
        ('"stations roadside"', ""),
        ('"at road*"', ":air"),
        ("runni*", ":run :air"),
        ("universit*", ":uni"),
        ("roads", ""),
        ("ida university", ":uni"),
        ("haus koln", ":houses"),
        ("HAUSER Koeln", ":houses"),
        ("chanté écoles", ":sung"),
        ("chantees oeuvres ecole", ":sung"),
        ("красная", ":red"),
        ("東京", ":tokyo"),
        ("京東", ""),
        ("parties", ""),  # whose French stem is "part"
        ("heron", ":long"),
        ("1234", ":typed"),
        ('NEAR(coast) -ida: ^"', ":uni"),
        ("air OR herons", ""),
        ("* ()", ""),
    ],
)
def test_what_matches(text, words, subjects):
    assert found(text, words) == subjects


def test_a_match_says_where_it_is(text):
    first, second = text.matches("air quality")
    assert (short(first.predicate), first.snippet) == (":title", "Air quality at roadside stations")
    assert first.score > second.score > 0


def test_a_snippet_shows_the_words_together(text):
    [match] = text.search("harbours heron", 1)
    assert "A quiet harbour with herons." in match.snippet
    assert match.snippet[0] == match.snippet[-1] == "…"
    assert 120 < len(match.snippet) <= 162


@pytest.mark.parametrize("words", [" ", "a " * 33, "a" * 1001])
def test_words_past_a_limit_are_refused(text, words):
    with pytest.raises(KeywordError):
        text.search(words, 1)


def test_every_match_is_given_once_however_many(tmp_path, monkeypatch):
    monkeypatch.setattr("qga_loaders.indexing.text._MOST_REMEMBERED", 50)
    text = Graph(tmp_path, "".join(f':s{n} :p "painted w{n}", "painted w{n}" .' for n in range(300))).index.text
    assert len({match.subject for match in text.matches("painte*")}) == len(text) == 300


@pytest.mark.parametrize("setting", ["ignore_text", "ignore"])
def test_a_profile_leaves_predicates_out(tmp_path, setting):
    (tmp_path / "p.toml").write_text(f'{setting} = ["http://example.org/n*"]')
    text = Graph(tmp_path, TURTLE, tmp_path / "p.toml").index.text
    assert (found(text, "measured"), found(text, "roadside")) == ("", ":air")
