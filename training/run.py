"""The stages of a run. Each keeps its product in the work folder, so a run that was stopped goes on from there."""

import json
import pickle
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar
from zlib import crc32

import torch
from tqdm import tqdm

from qga.errors import QgaError
from qga.model.network import SETTINGS
from qga.text.sentence_model import sentence_model
from training import calibration
from training.batches import Pool
from training.corpus import Source, questions_of
from training.export import export, imported
from training.learning import RATE, Learner
from training.network import Network
from training.stages import Job, calibrate, keep, make_examples, search_answers

Product = TypeVar("Product")

SEARCH_AFTER = 0.25
"""The share of the training after which the network labels the questions that have only answers."""
FEWEST_OUTCOMES = 300
TUNING_RATE = RATE / 6


@dataclass(frozen=True)
class Run:
    sources: list[Source]
    barred: frozenset[str]
    work: Path
    out: Path
    batches: int
    seed: int = 0
    jobs: int = 2
    start: Path | None = None
    """Weights to go on from."""

    def train(self) -> None:
        model = sentence_model(None)
        if model is None:
            raise QgaError("training needs the sentence model; set QGA_MODEL to a folder that holds it")
        torch.manual_seed(self.seed)
        torch.set_num_threads(self.jobs)
        torch.set_flush_denormal(True)
        pool, folder = Pool(), self.work / f"run-{self.name}"
        examples = self._each(make_examples, self.sources, self.work / f"examples-{self.seed}")
        pool.add(examples)
        counts = sum((each.counts for each in examples), Counter())
        print(
            f"{len(pool.items):,} examples;",
            ", ".join(f"{stage} {n:,}" for stage, n in counts.most_common()),
            flush=True,
        )
        if not pool.items:
            raise QgaError("there is nothing to learn from: no question could be converted, and no search made up")

        folder.mkdir(parents=True, exist_ok=True)
        if not (kept := folder / "vocabulary.json").exists():
            kept.write_text(json.dumps(pool.vocabulary()))
        network = imported(self.start) if self.start else Network(json.loads(kept.read_bytes()))
        learner = Learner(
            network, self.batches, folder / "checkpoint.pt", self.seed, TUNING_RATE if self.start else RATE
        )
        learner.run(pool, round(SEARCH_AFTER * self.batches))
        if not (folder / "early" / SETTINGS).exists():
            export(network, folder / "early", model.signature, {})
        asked = [source for source in self.sources if source.questions and not source.is_held_out]
        pool.add(found := self._each(search_answers, asked, folder / "searched", folder / "early"))
        print(f"{sum(len(each.items) for each in found):,} more examples from answers alone", flush=True)
        learner.run(pool, self.batches)

        export(network, folder / "final", model.signature, {})
        unseen = [each for each in self.sources if each.is_held_out or any(q.is_held_out for q in questions_of(each))]
        outcomes = [
            each for own in self._each(calibrate, unseen, folder / "outcomes", folder / "final") for each in own
        ]
        if self.start and len(outcomes) < FEWEST_OUTCOMES:
            fitted = json.loads((self.start / SETTINGS).read_bytes())["calibration"]
        else:
            fitted = calibration.fit(outcomes) if outcomes else {"odds": 1.0}
        export(network, self.out, model.signature, fitted)
        print(f"The weights are in {self.out}. Serve them with: qga-serve --weights {self.out}")

    @property
    def name(self) -> str:
        """Runs that differ in what they learn from, or for how long, share no checkpoint."""
        return f"{self.seed}-{self.batches}-{crc32(repr((self.sources, self.start)).encode()):08x}"

    def _each(
        self, stage: Callable[[Job], Product], sources: list[Source], folder: Path, weights: Path | None = None
    ) -> list[Product]:
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"{source.name}-{crc32(repr(source).encode()):08x}.pickle" for source in sources]
        jobs = [
            (stage, Job(source, self.work, self.barred, self.seed, weights), path)
            for source, path in zip(sources, paths, strict=True)
            if not path.exists()
        ]
        with ProcessPoolExecutor(self.jobs, get_context("spawn")) as workers:
            for _ in tqdm(
                workers.map(keep, jobs), folder.name, len(jobs), unit="graph", mininterval=10, disable=not jobs
            ):
                pass
        return [pickle.loads(path.read_bytes()) for path in paths]
