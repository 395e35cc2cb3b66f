"""The paper's example, and the floors of accuracy, on real graphs."""

import pytest

import qga
import qga_loaders
from benchmarks.accuracy import mean_f1, trials_of, wrong
from benchmarks.question_sets import SETS
from qga.settings import MIN_CONFIDENCE
from qga.text.sentence_model import sentence_model
from qga_plugin.evaluation.qald import score, values
from tests.requirements import require

GRADUATES = """PREFIX dbo: <http://dbpedia.org/ontology/>
SELECT DISTINCT ?x { ?x a dbo:Scientist ; dbo:almaMater ?u . ?u a dbo:University ; dbo:country dbr:United_States }
""".replace("dbr:United_States", "<http://dbpedia.org/resource/United_States>")


def opened(dump, tmp_path_factory):
    require(sentence_model(None), "the sentence model could not be fetched")
    db = tmp_path_factory.mktemp("real") / "db"
    qga_loaders.load([dump], db, quiet=True)
    return qga.open(db)


def f1(engine, keywords, gold):
    return score(values(answer.term for answer in engine.search(keywords)), gold).f1


@pytest.fixture(scope="module")
def dbpedia(shared, tmp_path_factory):
    with opened(shared / "bench/dbpedia/core", tmp_path_factory) as engine:
        yield engine


@pytest.mark.slow
@pytest.mark.parametrize("relation", ["locate", ""])
def test_the_papers_example(dbpedia, relation):
    gold = values(row["x"] for row in dbpedia.backend.select(GRADUATES))
    assert len(gold) == 136
    assert f1(dbpedia, f"scientist graduate from university {relation} USA", gold) >= 0.9


@pytest.mark.slow
def test_a_capital_and_nonsense(dbpedia):
    assert [answer.label for answer in dbpedia.search("Canada capital xqzv")] == ["Ottawa"]
    assert dbpedia.search("capital xqzv") == dbpedia.search("xqzv vzqx") == []


@pytest.mark.parametrize(
    ("title", "floor", "ceiling"),
    [
        ("Geoquery", 0.77, 0.17),
        pytest.param("Spider", 0.815, 0.12, marks=pytest.mark.slow),
        pytest.param("LC-QuAD", 0.56, 0.18, marks=pytest.mark.slow),
    ],
)
def test_mean_f1_and_wrong(shared, tmp_path, title, floor, ceiling):
    require(sentence_model(None), "the sentence model could not be fetched")
    trials = trials_of({title: SETS[title]}, shared / "bench", tmp_path)[title]
    assert mean_f1(trials) >= floor
    assert wrong(trials, MIN_CONFIDENCE) <= ceiling
