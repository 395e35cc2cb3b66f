"""Training speed of our TransE against PyKEEN's, on the same triples, dimension and cores. Needs `pip install pykeen`.

    python -m benchmarks.transe_speed DATA/fb15k-237 [--epochs 3]

An update is one true triple trained against its corrupted copies. We set each against 16, so PyKEEN runs with 16, and
again with its default of one. The first epoch of each, which compiles and allocates, is not timed.
"""

import argparse
import json
import logging
import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import torch
from pykeen.models import TransE
from pykeen.training import SLCWATrainingLoop
from pykeen.training.callbacks import TrainingCallback
from pykeen.triples import CoreTriplesFactory

from benchmarks.link_prediction import Dataset, read_dataset
from qga_loaders.transe import DIMENSION, train_transe
from qga_loaders.transe.model import NEGATIVES

BATCH_SIZES = (1024, 8192)
"""PyKEEN is credited with the faster."""

Tick = Callable[[], None]


def train_ours(data: Dataset, epochs: int, tick: Tick, threads: int) -> None:
    triples = data.splits["train"]
    train_transe(triples, data.entities, data.predicates, epochs=epochs, advance=lambda _: tick(), threads=threads)


def train_pykeen(data: Dataset, epochs: int, tick: Tick, negatives: int, batch_size: int) -> None:
    class Ticking(TrainingCallback):
        def post_epoch(self, *args: object, **kwargs: object) -> None:
            tick()

    triples = CoreTriplesFactory.create(torch.from_numpy(data.splits["train"]).long(), data.entities, data.predicates)
    model = TransE(triples_factory=triples, embedding_dim=DIMENSION, scoring_fct_norm=2, random_seed=0)
    loop = SLCWATrainingLoop(
        model=model,
        triples_factory=triples,
        optimizer=torch.optim.SGD(model.parameters(), lr=0.01),  # As ours, and cheaper than its default, Adam.
        negative_sampler_kwargs={"num_negs_per_pos": negatives},
    )
    loop.train(triples, num_epochs=epochs, batch_size=batch_size, use_tqdm=False, callbacks=Ticking())


def speed(train: Callable[[Dataset, int, Tick], None], data: Dataset, epochs: int) -> dict[str, int]:
    ticks: list[tuple[float, float]] = []
    train(data, epochs + 1, lambda: ticks.append((time.perf_counter(), time.process_time())))
    updates = epochs * len(data.splits["train"])
    wall, cpu = (last - first for first, last in zip(ticks[0], ticks[-1], strict=True))
    return {"updates_per_s": round(updates / wall), "updates_per_cpu_s": round(updates / cpu)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--epochs", type=int, default=3, help="timed epochs")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    args = parser.parse_args()
    logging.getLogger("pykeen").setLevel(logging.ERROR)
    torch.set_num_threads(args.threads)

    data = read_dataset(args.folder)
    ours = speed(partial(train_ours, threads=args.threads), data, args.epochs)
    print(json.dumps({"trainer": "qga", "negatives": NEGATIVES, **ours}), flush=True)
    for negatives in (NEGATIVES, 1):
        runs = [speed(partial(train_pykeen, negatives=negatives, batch_size=n), data, args.epochs) for n in BATCH_SIZES]
        theirs = {measure: max(run[measure] for run in runs) for measure in ours}
        ratios = {f"ratio_{measure}": round(ours[measure] / theirs[measure], 1) for measure in ours}
        print(json.dumps({"trainer": "pykeen", "negatives": negatives, **theirs, **ratios}), flush=True)


if __name__ == "__main__":
    main()
