"""Puts questions to an engine, and sums up how it did."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import Any

from qga.engine import Engine
from qga.errors import BackendError, KeywordError
from qga.results import STEPS, Reading
from qga_plugin.evaluation.qald import Question, Score, mean_f1, qald_f, score, values

BEST_READINGS = 5
_EXECUTION = "execution"


@dataclass
class Trial:
    question: Question
    got: frozenset[str] = frozenset()
    sparql: str | None = None
    right_rank: int | None = None
    """Of the first reading whose answers are exactly the right ones, among the best few."""
    error: str | None = None
    seconds: float = 0.0
    step_seconds: dict[str, float] = field(default_factory=dict)

    @property
    def score(self) -> Score:
        """A failure earns nothing, even where no answer would be right."""
        return Score(1.0, 0.0) if self.error else score(self.got, self.question.gold)


def run_trial(engine: Engine, question: Question) -> Trial:
    """Times the search for one reading, as a keyword block makes it by default."""
    trial = Trial(question)
    began = time.perf_counter()
    try:
        explanation = engine.explain(question.text, language=question.language, n=1)
        understood = time.perf_counter()
        for reading in explanation.readings:
            trial.sparql = reading.sparql
            trial.got = _values(engine, reading)
        trial.step_seconds = {**explanation.seconds, _EXECUTION: time.perf_counter() - understood}
    except (KeywordError, BackendError) as error:
        trial.error = str(error)
    trial.seconds = time.perf_counter() - began
    if not trial.error:
        trial.right_rank = 1 if trial.got == question.gold else _right_rank(engine, question)
    return trial


def _right_rank(engine: Engine, question: Question) -> int | None:
    try:
        readings = engine.interpret(question.text, language=question.language, n=BEST_READINGS)
        return next((reading.rank for reading in readings if _values(engine, reading) == question.gold), None)
    except BackendError:  # A runner-up that is too slow for the store says nothing against the best reading.
        return None


def _values(engine: Engine, reading: Reading) -> frozenset[str]:
    return values(answer.term for answer in engine.answers(reading))


def summary(trials: Sequence[Trial]) -> dict[str, Any]:
    scores = [trial.score for trial in trials]
    millis = sorted(1000 * trial.seconds for trial in trials)
    return {
        "questions": len(trials),
        "mean_f1": round(mean_f1(scores), 3),
        "qald_f": round(qald_f(scores), 3),
        "exact": sum(each.f1 == 1 for each in scores),
        "top5": round(fmean(trial.right_rank is not None for trial in trials), 3),
        "errors": sum(trial.error is not None for trial in trials),
        "p50_ms": round(median(millis), 1),
        "p95_ms": round(millis[int(0.95 * len(millis))], 1),
        "steps_ms": {
            step: round(1000 * fmean(trial.step_seconds.get(step, 0.0) for trial in trials), 2)
            for step in (*STEPS, _EXECUTION)
        },
    }


def misses(trials: Sequence[Trial]) -> list[dict[str, Any]]:
    return [
        {
            "id": trial.question.id,
            "keywords": trial.question.text,
            "f1": round(trial.score.f1, 3),
            "got": len(trial.got),
            "gold": len(trial.question.gold),
            "both": len(trial.got & trial.question.gold),
            "right_rank": trial.right_rank,
            "sparql": trial.sparql,
            "error": trial.error,
        }
        for trial in trials
        if trial.score.f1 < 1
    ]
