"""The experiments. Each part takes one data set and gives figures that JSON can hold."""

import random
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import compress, islice
from statistics import fmean, median
from typing import Any

from benchmarks.baselines import TIME_LIMIT
from benchmarks.baselines.data_graph import DataGraph, read_data_graph
from benchmarks.baselines.dpbf import Dpbf
from benchmarks.baselines.sumg import Sumg
from benchmarks.paper_experiments.oracle import Gold, gold, is_expressible
from benchmarks.paper_experiments.systems import (
    EXECUTION,
    PhaseOne,
    Result,
    assembly_system,
    dpbf_system,
    qga_system,
    run,
    shared_phase_one,
    sumg_system,
)
from benchmarks.paper_experiments.transe_variants import variants
from qga.engine import Engine
from qga.linking.item_mapping import ItemMapping
from qga.paper.costs import cost_model
from qga.results import STEPS
from qga.settings import CHOICES, Settings
from qga_plugin.evaluation.marking import MOSTLY_RIGHT
from qga_plugin.evaluation.qald import Question, mean_f1, qald_f
from training.graphs import View

SEED = 0
N_VALUES = (1, 2, 3, 5, 7, 10)
K_VALUES = (1, 2, 3, 5, 10, 15, 20)
BOUND_K_VALUES = (5, 10, 15, 20)
ORACLE_K_VALUES = (1, 5)

Figures = dict[str, Any]


class Bench:
    """One data set: its engine, the questions that the reader was never trained on, and all of them for the oracle."""

    def __init__(self, engine: Engine, unseen: Sequence[Question], questions: Sequence[Question], sample: int) -> None:
        self.engine, self.unseen, self._questions, self._size = engine, unseen, questions, sample
        self.sample = random.Random(SEED).sample(unseen, min(sample, len(unseen)))
        self.answers: dict[str, frozenset[str]] = {}

    def new_item_mapping(self) -> ItemMapping:
        """One that has yet to see the questions' words."""
        return ItemMapping(self.engine.index, self.engine.settings.model)

    @cached_property
    def view(self) -> View:
        return View(self.new_item_mapping())

    @cached_property
    def graph(self) -> DataGraph:
        return read_data_graph(self.engine.backend.store, self.engine.index)

    @cached_property
    def golds(self) -> dict[Question, Gold]:
        shuffled = random.Random(SEED).sample(self._questions, len(self._questions))
        found = ((question, gold(self.view, question)) for question in shuffled)
        return dict(islice((pair for pair in found if pair[1]), 2 * self._size))

    def oracle(self, k: int) -> PhaseOne:
        return lambda question: [self.golds[question].annotated_query(k)]

    def paper(self, questions: Sequence[Question], **settings: Any) -> list[Result]:
        """The paper's method, with look-ups and answers kept from run to run."""
        system = qga_system(self.engine, self.view.item_mapping, Settings(method="paper", **settings), self.answers)
        return run(system, questions)


def systems(bench: Bench) -> Figures:
    """Accuracy, response time and time a step, against the baselines."""
    engine, graph = bench.engine, bench.graph
    contenders = {
        **{c: qga_system(engine, bench.new_item_mapping(), Settings(method="paper", cost=c)) for c in CHOICES["cost"]},
        "dpbf": dpbf_system(Dpbf(graph), shared_phase_one(bench.new_item_mapping())),
        "sumg": sumg_system(Sumg(graph, engine.backend), shared_phase_one(bench.new_item_mapping())),
        "full": qga_system(engine, bench.new_item_mapping(), Settings(method="full")),
    }
    bench.paper(bench.unseen)  # So that the first contender does not load the model and the dictionary for all.
    # They take turns at each question, so that a spell of slowness in the machine falls on all alike.
    turns = [[run(system, [question])[0] for system in contenders.values()] for question in bench.unseen]
    is_plain = [is_expressible(bench.view, question) for question in bench.unseen]
    figures = {}
    for name, results in zip(contenders, zip(*turns, strict=True), strict=True):
        millis = [1000 * result.seconds for result in results]
        figures[name] = _accuracy(results) | {
            "expressible": _accuracy(list(compress(results, is_plain))),
            "ms": millis,
            "mean_ms": fmean(millis),
            "median_ms": median(millis),
            "over_limit": sum(result.seconds > TIME_LIMIT for result in results),
            "steps_ms": {step: _step_ms(results, step) for step in (*STEPS, EXECUTION)},
        }
    return figures


def oracle(bench: Bench) -> Figures:
    """Assembly alone: every system gets the gold terms."""
    engine, figures = bench.engine, {}
    dpbf, sumg = Dpbf(bench.graph), Sumg(bench.graph, engine.backend)
    for k in ORACLE_K_VALUES:
        phase_one = bench.oracle(k)
        contenders = {
            cost: assembly_system(engine, cost_model(cost, engine.index), phase_one, bench.answers)
            for cost in CHOICES["cost"]
        }
        contenders |= {"dpbf": dpbf_system(dpbf, phase_one), "sumg": sumg_system(sumg, phase_one)}
        for name, system in contenders.items():
            figures.setdefault(name, {})[str(k)] = _accuracy(run(system, list(bench.golds)))
    return figures


def transe(bench: Bench) -> Figures:
    """TransE's settings, one at a time, under the oracle."""
    phase_one = bench.oracle(ORACLE_K_VALUES[-1])
    return {
        name: _accuracy(run(assembly_system(bench.engine, costs, phase_one, bench.answers), list(bench.golds)))
        for name, costs in variants(bench.graph)
    }


def sweeps(bench: Bench) -> Figures:
    """F1 and the time of Phase II against N and against k."""
    figures: Figures = {"N": {}, "k": {}}
    for name, settings in (("N", N_VALUES), ("k", K_VALUES)):
        for value in settings:
            results = bench.paper(bench.sample, **{name: value})
            assembly_ms = _step_ms(results, "bipartite graph") + _step_ms(results, "search")
            candidates = fmean([len(term.candidates) for each in results for term in each.explanation.terms] or [0])
            figures[name][str(value)] = _accuracy(results) | {"assembly_ms": assembly_ms, "candidates": candidates}
    return figures


def bounds(bench: Bench) -> Figures:
    """States and time of the search under each lower bound."""
    bench.paper(bench.sample[:10], bound="km")  # Imports SciPy off the clock.
    figures: Figures = {bound: {} for bound in CHOICES["bound"]}
    for k in BOUND_K_VALUES:
        for bound in figures:
            results = bench.paper(bench.sample, bound=bound, k=k)
            states = fmean(result.explanation.states for result in results)
            figures[bound][str(k)] = _accuracy(results) | {"states": states, "search_ms": _step_ms(results, "search")}
    return figures


PARTS: dict[str, Callable[[Bench], Figures]] = {
    part.__name__: part for part in (systems, oracle, transe, sweeps, bounds)
}


def _accuracy(results: Sequence[Result]) -> Figures:
    scores = [result.score for result in results]
    return {
        "questions": len(scores),
        "recall": fmean(each.recall for each in scores),
        "precision": fmean(each.precision for each in scores),
        "qald_f": qald_f(scores),
        "mean_f1": mean_f1(scores),
        "wrong": fmean(each != (1, 0) and each.f1 < MOSTLY_RIGHT for each in scores),
        "unanswered": fmean(each == (1, 0) for each in scores),
        "f1": [each.f1 for each in scores],
    }


def _step_ms(results: Sequence[Result], step: str) -> float:
    return 1000 * fmean(result.explanation.seconds.get(step, 0.0) for result in results)
