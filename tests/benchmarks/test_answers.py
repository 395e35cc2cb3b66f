"""The baselines and the experiments on the sample graph, from keywords to scores and tables."""

import json

import pytest

import qga
from benchmarks.baselines import dpbf, sumg
from benchmarks.baselines.data_graph import read_data_graph
from benchmarks.paper_experiments.parts import PARTS, Bench
from benchmarks.paper_experiments.systems import best_prefix
from benchmarks.paper_experiments.tables import TABLES, refreshed, tables
from qga_plugin.evaluation.qald import Question, Score

THING = "http://example.org/thing/"
ANSWERS = {
    "capital Canada": {"Ottawa"},
    "university country Canada": {"McGill", "University_of_Toronto"},
    "Canada borders": {"United_States"},
    "currency yen": {"Japan"},
}


@pytest.fixture(scope="module")
def engine(demo_db):
    with qga.open(demo_db, method="paper", model="none") as engine:
        yield engine


@pytest.fixture(scope="module")
def graph(engine):
    return read_data_graph(engine.backend.store, engine.index)


def names(terms):
    return {str(term).removeprefix(THING) for term in terms}


@pytest.mark.parametrize(("keywords", "expected"), ANSWERS.items())
def test_both_baselines_answer_plain_questions(engine, graph, keywords, expected):
    segmentations = engine.explain(keywords).segmentations
    assert names(dpbf.Dpbf(graph).answers(segmentations, len(expected))) == expected
    assert names(sumg.Sumg(graph, engine.backend).answers(segmentations)) == expected


def test_sumg_gives_up_at_its_time_limit(engine, graph, monkeypatch):
    monkeypatch.setattr(sumg, "TIME_LIMIT", -1)
    assert sumg.Sumg(graph, engine.backend).answers(engine.explain("capital Canada").segmentations) == []


@pytest.mark.parametrize(
    ("ranked", "expected"),
    [("abxyz", Score(1, 1)), ("axbyz", Score(2 / 3, 1)), ("axyzwv", Score(0.5, 0.5)), ("", Score(1, 0))],
)
def test_dpbf_keeps_its_best_score_at_any_size_from_that_of_the_right_answer(ranked, expected):
    assert best_prefix(ranked, frozenset("ab")) == expected


def test_every_part_runs_and_gives_its_tables_and_plots(engine, tmp_path):
    pytest.importorskip("matplotlib")
    from benchmarks.paper_experiments.plots import PLOTS, draw

    sparql = f"SELECT ?x {{{{ <{THING}{{}}> <http://example.org/vocabulary/capital> ?x }}}}"
    questions = [
        Question(country, f"capital {country}", None, frozenset({THING + answer}), sparql.format(country))
        for country, answer in {"Canada": "Ottawa", "Japan": "Paris"}.items()
    ]
    bench = Bench(engine, questions, questions, 5)
    results = json.loads(json.dumps({name: {"DBpedia": part(bench)} for name, part in PARTS.items()}))
    assert {figures["mean_f1"] for figures in results["systems"]["DBpedia"].values()} == {0.5}
    assert list(tables(results)) == list(TABLES)
    assert {points["1"]["mean_f1"] for points in results["oracle"]["DBpedia"].values()} == {0.5}
    assert f"| DBpedia, 2 (2) | DPBF |{' 0.500 |' * 5} 0.46 / 0.21 / 0.29 |" in tables(results)["accuracy"]
    draw(results, tmp_path)
    assert len(list(tmp_path.glob("*.png"))) == len(PLOTS)


def test_only_the_tables_that_were_measured_are_replaced():
    page = "<!-- table: a -->\n\n| old |\n| 1 |\n\nText\n\n<!-- table: b -->\n\n| kept |\n"
    assert refreshed(page, {"a": "| new |"}) == page.replace("| old |\n| 1 |", "| new |")
