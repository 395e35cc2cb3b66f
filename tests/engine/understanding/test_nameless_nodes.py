"""Graphs that hold their facts in nodes with no name, as schema.org data and n-ary relations do."""

import pytest

import qga
import qga_loaders
from qga.text.sentence_model import sentence_model
from tests.requirements import require

SHOP = """
@prefix : <http://example.org/> . @prefix s: <https://schema.org/> .
:Anvil a s:Product ; s:name "Anvil" ; s:offers [ s:price 80 ] ; s:aggregateRating [ s:ratingValue 4.1 ] .
:Bellows a s:Product ; s:name "Bellows" ; s:offers [ s:price 25 ] ; s:aggregateRating [ s:ratingValue 4.8 ] .
:Chisel a s:Product ; s:name "Chisel" ; s:offers [ s:price 9 ] ; s:aggregateRating [ s:ratingValue 3.2 ] .
:Anvil :materialUse [ :material :Iron ; :grams 9000 ], [ :material :Oak ; :grams 500 ] .
:Chisel :materialUse [ :material :Iron ; :grams 200 ] .
:Iron s:name "Iron" . :Oak s:name "Oak" .
:Ada s:name "Ada" ; :reportsTo :Bo . :Bo s:name "Bo" ; :reportsTo :Cy . :Cy s:name "Cy" .
"""
SHELF = "@prefix s: <https://schema.org/> ." + "".join(
    f'[] a s:Book ; s:name "{title}" ; s:numberOfPages {pages} ; s:author [ a s:Person ; s:name "{author}" ] .'
    for title, pages, author in [
        ("Middlemarch", 880, "George Eliot"),
        ("Silas Marner", 230, "George Eliot"),
        ("Villette", 570, "Charlotte Bronte"),
    ]
)
CASES = [
    (SHOP, "product with the highest rating value", ["Bellows"]),
    (SHOP, "products price under 10", ["Chisel"]),
    (SHOP, "Anvil materials", ["Iron", "Oak"]),
    (SHOP, "who reports to Bo", ["Ada"]),
    (SHELF, "Villette author", ["Charlotte Bronte"]),
    (SHELF, "George Eliot books", ["Middlemarch", "Silas Marner"]),
    (SHELF, "Middlemarch pages", ["880"]),
]


@pytest.fixture(scope="module")
def databases(tmp_path_factory):
    require(sentence_model(None), "the sentence model could not be fetched")
    folders = {data: tmp_path_factory.mktemp("nameless") for data in (SHOP, SHELF)}
    for data, folder in folders.items():
        (folder / "graph.ttl").write_text(data)
        qga_loaders.load([folder / "graph.ttl"], folder / "db", quiet=True)
    return folders


@pytest.mark.parametrize(("data", "keywords", "labels"), CASES, ids=[case[1] for case in CASES])
def test_answers(databases, data, keywords, labels):
    with qga.open(databases[data] / "db") as engine:
        assert [answer.label for answer in engine.search(keywords)] == labels


def test_an_authors_name_is_not_taken_for_a_title(databases):
    with qga.open(databases[SHELF] / "db") as engine:
        best = engine.interpret("books by George Eliot")[0]
        assert [answer.label for answer in engine.answers(best)] == ["Middlemarch", "Silas Marner"]
