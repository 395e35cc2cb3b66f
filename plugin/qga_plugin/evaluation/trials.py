"""Puts questions to an engine, and sums up how it did."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import Any

from qga.engine import Engine
from qga.errors import BackendError, KeywordError
from qga.results import STEPS, Reading
from qga_plugin.evaluation.marking import SILENT, Mark, mark_table, mark_values
from qga_plugin.evaluation.qald import Question, mean_f1, qald_f, values

BEST_READINGS = 5
_THRESHOLDS = [tenths / 10 for tenths in range(10)]
_EXECUTION = "execution"


@dataclass
class Trial:
    question: Question
    guess: Mark = SILENT
    """Of the best reading, withheld or not."""
    confidence: float | None = None
    withheld: bool = False
    sparql: str | None = None
    right_rank: int | None = None
    """Of the first reading whose answers are exactly the right ones, among the best few."""
    error: str | None = None
    seconds: float = 0.0
    step_seconds: dict[str, float] = field(default_factory=dict)

    @property
    def mark(self) -> Mark:
        return SILENT if self.withheld else self.guess

    def mark_at(self, threshold: float) -> Mark:
        return self.guess if self.confidence is not None and self.confidence >= threshold else SILENT


def run_trial(engine: Engine, question: Question) -> Trial:
    """Times the search for one reading, as a keyword block makes it by default."""
    trial = Trial(question)
    began = time.perf_counter()
    try:
        explanation = engine.explain(question.text, language=question.language, n=1)
        understood = time.perf_counter()
        for reading in explanation.readings:
            trial.sparql, trial.confidence = reading.sparql, reading.confidence
            trial.withheld = not engine.confident([reading])
            if not trial.withheld:
                trial.guess = _marked(engine, reading, question)
        trial.step_seconds = {**explanation.seconds, _EXECUTION: time.perf_counter() - understood}
    except (KeywordError, BackendError) as error:
        trial.error = str(error)
    trial.seconds = time.perf_counter() - began
    if not trial.error:
        # A reading that no user would have run says nothing against the engine by being too slow for the store.
        with suppress(BackendError):
            if trial.withheld:
                trial.guess = _marked(engine, explanation.readings[0], question)
            trial.right_rank = 1 if trial.guess.score.f1 == 1 else _right_rank(engine, question)
    return trial


def _right_rank(engine: Engine, question: Question) -> int | None:
    if not question.is_answerable:
        return None
    readings = engine.interpret(question.text, language=question.language, n=BEST_READINGS)
    return next((reading.rank for reading in readings if _marked(engine, reading, question).score.f1 == 1), None)


def _marked(engine: Engine, reading: Reading, question: Question) -> Mark:
    if question.rows:
        return mark_table(engine.table(reading), question)
    return mark_values(values(answer.term for answer in engine.answers(reading)), question)


def summary(trials: Sequence[Trial]) -> dict[str, Any]:
    answerable = [trial for trial in trials if trial.question.is_answerable]
    scores = [trial.mark.score for trial in answerable]
    millis = sorted(1000 * trial.seconds for trial in trials)
    return {
        "questions": len(trials),
        "answerable": len(answerable),
        **_rates(trials, [trial.mark for trial in trials]),
        "qald_f": round(qald_f(scores), 3) if scores else 0.0,
        "exact": sum(each.f1 == 1 for each in scores),
        "top5": round(fmean([trial.right_rank is not None for trial in answerable] or [0]), 3),
        "withheld": sum(trial.withheld for trial in trials),
        "errors": sum(trial.error is not None for trial in trials),
        "p50_ms": round(median(millis), 1),
        "p95_ms": round(millis[int(0.95 * len(millis))], 1),
        "steps_ms": {
            step: round(1000 * fmean(trial.step_seconds.get(step, 0.0) for trial in trials), 2)
            for step in (*STEPS, _EXECUTION)
        },
        "thresholds": [
            {"min_confidence": threshold, **_rates(trials, [trial.mark_at(threshold) for trial in trials])}
            for threshold in _THRESHOLDS
        ],
    }


def _rates(trials: Sequence[Trial], marks: Sequence[Mark]) -> dict[str, float]:
    """F1 is over the questions that have an answer, and the shares are of all."""
    scores = [mark.score for trial, mark in zip(trials, marks, strict=True) if trial.question.is_answerable]
    return {
        "mean_f1": round(mean_f1(scores), 3) if scores else 0.0,
        "wrong": round(fmean(mark.wrong for mark in marks), 3),
        "answered": round(fmean(mark.got > 0 for mark in marks), 3),
    }


def misses(trials: Sequence[Trial]) -> list[dict[str, Any]]:
    return [
        {
            "id": trial.question.id,
            "keywords": trial.question.text,
            "f1": round(trial.mark.score.f1, 3),
            "got": trial.mark.got,
            "gold": len(trial.question.rows or trial.question.gold),
            "both": trial.mark.both,
            "right_rank": trial.right_rank,
            "confidence": trial.confidence,
            "withheld": trial.withheld,
            "sparql": trial.sparql,
            "error": trial.error,
        }
        for trial in trials
        if trial.error or trial.mark.wrong or (trial.question.is_answerable and trial.mark.score.f1 < 1)
    ]
