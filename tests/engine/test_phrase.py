import pytest

from qga.errors import KeywordError
from qga.text.phrase import parse
from qga.text.quantities import find_quantities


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
    ("keywords", "expected"),
    [
        ("more than 2.5 million people", [(2.5e6, None)]),
        ("more people than 20k", [(20_000, None)]),
        ("over 20K or €3M", [(20_000, None), (3e6, None)]),
        ("at least two", [(2, None)]),
        ("under seventy-five thousand", [(75_000, None)]),
        ("no more than 1,500", [(1500, None)]),
        ("depth < -5", [(-5, None)]),
        ("after 1990", [(1990, "1990")]),
        ("before 500 BC", [(-500, "-500")]),
        ("between 44 B.C. and 14 AD", [(-44, "-44"), (14, "14")]),
        ("over 5 BC ferries", [(5, None)]),
        ("over .5", [(0.5, None)]),
        ("since 2001-09", [(None, "2001-09")]),
        ("on March 5, 2010", [(None, "2010-03-05")]),
        ("between 1 and 3 million", [(1e6, None), (3e6, None)]),
        ("between 500 and 3 million", [(500, None), (3e6, None)]),
        ("from 2 thousand to 3 million", [(2e3, None), (3e6, None)]),
        ("forest", []),
    ],
)
def test_numbers_and_dates(keywords, expected):
    assert [(each.number, each.date) for each in find_quantities(parse(keywords).tokens)] == expected


@pytest.mark.parametrize(
    ("keywords", "date", "years"), [("the 1990s", "1990", 10), ("80s", "1980", 10), ("19th century", "1800", 100)]
)
def test_periods(keywords, date, years):
    assert [(each.date, each.years) for each in find_quantities(parse(keywords).tokens)] == [(date, years)]
