"""The paper's example, and the floors of accuracy, on real graphs."""

import pytest

import qga
import qga_loaders
from qga.text.sentence_model import sentence_model
from qga_plugin.evaluation.qald import read_questions, score, values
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
    ("dump", "questions", "floor"),
    [
        ("geo/geography.owl", "geo/geo-dev.json", 0.65),
        pytest.param("metaqa/metaqa.nt.gz", "metaqa/metaqa-dev.json", 0.88, marks=pytest.mark.slow),
    ],
)
def test_mean_f1(shared, tmp_path_factory, dump, questions, floor):
    with opened(shared / "bench" / dump, tmp_path_factory) as engine:
        scores = [f1(engine, each.text, each.gold) for each in read_questions(shared / "bench" / questions)]
    assert sum(scores) / len(scores) >= floor
