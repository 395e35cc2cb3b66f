"""The experiments. Each part takes one data set and gives figures that JSON can hold."""

import random
from collections.abc import Callable, Sequence
from functools import cached_property
from statistics import fmean, median
from typing import Any

from benchmarks.baselines import TIME_LIMIT
from benchmarks.baselines.data_graph import read_data_graph
from benchmarks.baselines.dpbf import Dpbf
from benchmarks.baselines.sumg import Sumg
from benchmarks.paper_experiments.systems import EXECUTION, Result, dpbf_system, qga_system, run, sumg_system
from qga.engine import Engine
from qga.linking.lexicon import Lexicon
from qga.results import STEPS
from qga.settings import CHOICES, Settings
from qga_plugin.evaluation.qald import Question, mean_f1, qald_f

SEED = 0
N_VALUES = (1, 2, 3, 5, 7, 10)
K_VALUES = (1, 2, 3, 5, 10, 15, 20)
BOUND_K_VALUES = (5, 10, 15, 20)

Figures = dict[str, Any]


class Bench:
    """One data set: its engine, its questions, and a seeded sample of them."""

    def __init__(self, engine: Engine, questions: Sequence[Question], sample: int) -> None:
        self.engine, self.questions = engine, questions
        self.sample = random.Random(SEED).sample(questions, min(sample, len(questions)))
        self._answers: dict[str, frozenset[str]] = {}

    def new_lexicon(self) -> Lexicon:
        """One that has yet to see the questions' words."""
        return Lexicon(self.engine.index, self.engine.settings.model)

    @cached_property
    def _lexicon(self) -> Lexicon:
        return self.new_lexicon()

    def paper(self, questions: Sequence[Question], **settings: Any) -> list[Result]:
        """The paper's method, with look-ups and answers kept from run to run."""
        system = qga_system(self.engine, self._lexicon, Settings(method="paper", **settings), self._answers)
        return run(system, questions)


def systems(bench: Bench) -> Figures:
    """Accuracy, response time and time a step, against the baselines."""
    engine = bench.engine
    graph = read_data_graph(engine.backend.store, engine.index)
    contenders = {
        **{cost: (qga_system, engine, Settings(method="paper", cost=cost)) for cost in CHOICES["cost"]},
        "dpbf": (dpbf_system, Dpbf(graph)),
        "sumg": (sumg_system, Sumg(graph, engine.backend)),
        "full": (qga_system, engine, Settings(method="full")),
    }
    bench.paper(bench.sample)  # So that the first contender does not load the model and the dictionary for all.
    ready = [make(searcher, bench.new_lexicon(), *settings) for make, searcher, *settings in contenders.values()]
    # They take turns at each question, so that a spell of slowness in the machine falls on all alike.
    turns = [[run(system, [question])[0] for system in ready] for question in bench.sample]
    figures = {}
    for name, results in zip(contenders, zip(*turns, strict=True), strict=True):
        millis = [1000 * result.seconds for result in results]
        figures[name] = _accuracy(results) | {
            "ms": millis,
            "mean_ms": fmean(millis),
            "median_ms": median(millis),
            "over_limit": sum(result.seconds > TIME_LIMIT for result in results),
            "steps_ms": {step: _step_ms(results, step) for step in (*STEPS, EXECUTION)},
        }
    return figures


def costs(bench: Bench) -> Figures:
    """The three costs on all the questions."""
    return {cost: _accuracy(bench.paper(bench.questions, cost=cost)) for cost in CHOICES["cost"]}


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


PARTS: dict[str, Callable[[Bench], Figures]] = {part.__name__: part for part in (systems, costs, sweeps, bounds)}


def _accuracy(results: Sequence[Result]) -> Figures:
    scores = [result.score for result in results]
    return {
        "questions": len(scores),
        "recall": fmean(each.recall for each in scores),
        "precision": fmean(each.precision for each in scores),
        "qald_f": qald_f(scores),
        "mean_f1": mean_f1(scores),
        "unanswered": fmean(each == (1, 0) for each in scores),
        "f1": [each.f1 for each in scores],
    }


def _step_ms(results: Sequence[Result], step: str) -> float:
    return 1000 * fmean(result.explanation.seconds.get(step, 0.0) for result in results)
