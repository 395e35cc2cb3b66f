"""The benchmarks' own measures, and the floors that the paper's method and the trainer must keep on real data."""

import numpy as np
import pytest

import qga
import qga_loaders
from benchmarks.link_prediction import filtered_ranks, read_dataset
from benchmarks.paper_experiments.parts import Bench
from benchmarks.paper_experiments.tables import lead
from qga_loaders.transe import train_transe
from qga_plugin.evaluation.qald import mean_f1, read_questions

PAPER_METHOD_FLOOR = 0.35


def test_a_lead_is_paired_by_question():
    assert lead([1, 1, 0, 1], [0, 1, 0, 0]) == "+0.500 ± 0.566"
    assert lead([0.25, 0.75], [0.5, 1]) == "-0.250 ± 0.000"
    assert lead([1], [0]) == "+1.000"


def test_a_rank_passes_over_known_triples_and_loses_ties():
    entities, predicates = np.array([[0], [1], [1.5], [2], [2]], np.float32), np.array([[1]], np.float32)
    asked = np.array([[0, 0, 3]])
    # From 0 + 1, entities 1 and 2 are nearer than 3, and 0 and 4 tie. From 2 - 1, all four others beat or tie with 0.
    assert filtered_ranks(asked, asked, entities, predicates).tolist() == [5, 5]
    assert filtered_ranks(asked, np.array([[0, 0, 3], [0, 0, 1]]), entities, predicates).tolist() == [4, 5]


@pytest.mark.slow
def test_the_papers_method_keeps_its_accuracy_on_unseen_questions(shared, tmp_path):
    qga_loaders.load([shared / "bench/dbpedia/core"], tmp_path / "db", quiet=True)
    files = "qald6-train.core.json", "lcquad-train.json"
    questions = [each for file in files for each in read_questions(shared / "bench/dbpedia" / file)[4::5]]
    with qga.open(tmp_path / "db") as engine:
        results = Bench(engine, questions, questions, 1).paper(questions, cost="transe")
    assert mean_f1([result.score for result in results]) >= PAPER_METHOD_FLOOR


@pytest.mark.slow
def test_the_trainer_nears_tuned_transe_on_fb15k_237(shared):
    data = read_dataset(shared / "bench/fb15k-237")
    vectors = train_transe(data.splits["train"], data.entities, data.predicates, epochs=200)
    ranks = filtered_ranks(data.splits["test"], np.concatenate(list(data.splits.values())), *vectors)
    assert (ranks <= 10).mean() >= 0.47
    assert (1 / ranks).mean() >= 0.29
