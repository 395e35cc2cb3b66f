"""The shipped weights, and the fit that makes them."""

import tomllib

import qga
from benchmarks.fitting.examples import Example, Reader
from benchmarks.fitting.optimiser import LEAST, MOST, PRIOR, fit, ranked_f1
from benchmarks.fitting.sampled import sampled_questions
from qga.full.pricing import WEIGHTS


def test_every_feature_has_a_weight_within_its_limits():
    weights = tomllib.loads(WEIGHTS.read_text())
    assert weights.keys() == PRIOR.keys()
    assert all(LEAST.get(name, 0) <= weight <= MOST.get(name, weight) for name, weight in weights.items())


def test_the_fit_raises_the_price_of_what_marks_wrong_readings():
    examples = [Example(None, {"right": 1, "wrong": 0}, {"right": {"voice": 1}, "wrong": {"rank": 1}})] * 5
    assert ranked_f1(examples, PRIOR) == 0
    assert ranked_f1(examples, fit([(examples, [])])) == 1


def test_sampled_searches_are_seeded_and_can_be_answered(operas_db):
    with qga.open(operas_db) as engine:
        questions = sampled_questions(engine, 10)
        assert questions == sampled_questions(engine, 10)
        reader = Reader(engine)
        method = reader.method(None)
        best = [max(reader.read(method, Example(question)), default=0) for question in questions]
    assert best.count(1) >= 8
