import pytest

from qga.errors import KeywordError
from qga.text.operators import find_operators
from qga.text.phrase import parse


def test_tokens_keep_the_users_hints():
    tokens = parse('Who is Verdi\'s wife, "U.S. state" 1,000.5 <http://a/b>').tokens
    assert [token.lemma for token in tokens[:6]] == ["who", "is", "verdi", "wife", "us", "state"]
    assert [token.text for token in tokens if token.is_quoted] == ["U.S", "state"]
    assert [token.text for token in tokens if token.is_capitalised] == ["Verdi's", "U.S"]
    assert [token.text for token in tokens if token.is_number] == ["1,000.5"]
    assert tokens[-1].iri == "http://a/b"


@pytest.mark.parametrize(
    ("keywords", "cause"), [(" \n", "empty"), ("a " * 33, "33 words; the limit is 32"), ("a" * 1001, "limit is 1,000")]
)
def test_keywords_past_a_limit_are_refused(keywords, cause):
    with pytest.raises(KeywordError, match=cause):
        parse(keywords)


@pytest.mark.parametrize(
    ("keywords", "tests"),
    [
        ("more than 2.5 million people", [(">", 2.5e6, None)]),
        ("more people than 20k", [(">", 20_000, None)]),
        ("at least two", [(">=", 2, None)]),
        ("no more than 1,500", [("<=", 1500, None)]),
        ("depth < -5", [("<", -5, None)]),
        ("cheaper than 30", [("<", 30, None)]),
        ("after 1990", [(">", None, "1990")]),
        ("before 800", [("<", None, "800")]),
        ("before 0", [("<", None, "0")]),
        ("before 500 BC", [("<", None, "-500")]),
        ("between 44 B.C. and 14 AD", [(">=", -44, "-44"), ("<=", 14, "14")]),
        ("over 5 BC ferries", [(">", 5, None)]),
        ("over .5", [(">", 0.5, None)]),
        ("since 2001-09", [(">=", None, "2001-09")]),
        ("between 3 and 5", [(">=", 3, None), ("<=", 5, None)]),
        ("between 5 and 3", [(">=", 3, None), ("<=", 5, None)]),
        ("between 1 and 3 million", [(">=", 1e6, None), ("<=", 3e6, None)]),
        ("between 500 and 3 million", [(">=", 500, None), ("<=", 3e6, None)]),
        ("from 2 thousand to 3 million", [(">=", 2e3, None), ("<=", 3e6, None)]),
        ("the 1990s", [(">=", None, "1990"), ("<=", None, "1999")]),
    ],
)
def test_comparisons(keywords, tests):
    assert [list(threshold.tests) for threshold in find_operators(parse(keywords)).thresholds] == [tests]


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ("heaviest ship", [(True, 1, 0)]),
        ("least expensive ship", [(False, 1, 0)]),
        ("third oldest ship", [(False, 1, 2)]),
        ("top 5 ships by length", [(True, 5, 0)]),
        ("forest", []),
        ("at least 5 ships", []),
    ],
)
def test_superlatives(keywords, expected):
    found = find_operators(parse(keywords)).superlatives
    assert [(each.degree.greater, each.limit, each.offset) for each in found] == expected
