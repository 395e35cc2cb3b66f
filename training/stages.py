"""What a run does for one graph, in a process of its own."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from training.calibration import Outcome, outcomes
from training.corpus import Asked, Source, questions_of
from training.examples import Examples, examples_of
from training.graphs import Graph
from training.labels import converted, searched
from training.pattern import Pattern, UnusableError


class Job(NamedTuple):
    source: Source
    work: Path
    barred: frozenset[str]
    seed: int
    weights: Path | None


def keep(task: tuple[Callable[[Job], object], Job, Path]) -> None:
    stage, job, path = task
    _write(path, stage(job))


def _write(path: Path, product: object) -> None:
    (partial := path.with_suffix(".partial")).write_bytes(pickle.dumps(product))
    partial.replace(path)


def _labelled(job: Job, graph: Graph) -> list[tuple[Asked, Pattern | str]]:
    questions = list(questions_of(job.source, job.barred))
    asked = repr([(each.question.text, each.question.sparql, each.question.sql) for each in questions])
    path = job.work / "labels" / f"{job.source.name}-{crc32(asked.encode()):08x}.pickle"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        _write(path, converted(graph, questions))
    return list(zip(questions, pickle.loads(path.read_bytes()), strict=True))


def make_examples(job: Job) -> Examples:
    graph = Graph(job.source, job.work)
    return examples_of(job.source, graph, _labelled(job, graph), job.seed)


def search_answers(job: Job) -> Examples:
    assert job.weights is not None
    graph, made = Graph(job.source, job.work), Examples()
    wanted = [
        asked
        for asked, failure in _labelled(job, graph)
        if failure in ("no gold query", "not expressible", "other answers")
        and asked.question.gold
        and not asked.is_held_out
    ]
    for asked, found, steps in searched(graph, wanted, job.weights) if wanted else ():
        with suppress(UnusableError):
            made.add(
                graph.view,
                found,
                steps,
                "real",
                asked.weight * (1.3 if found.phrase.text == asked.question.text else 0.5),
            )
    return made


def calibrate(job: Job) -> list[Outcome]:
    assert job.weights is not None
    graph = Graph(job.source, job.work)
    return outcomes(job.source, graph, _labelled(job, graph), job.weights, job.seed)
