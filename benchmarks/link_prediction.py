"""Filtered link prediction with the trainer that qga-load uses.

python -m benchmarks.link_prediction DATA/fb15k-237 [--epochs 200] [--dimension 128] [--split valid]
"""

import argparse
import gzip
import json
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qga_loaders.transe import DIMENSION, Triples, Vectors, default_epochs, train_transe

SPLITS = ("train", "valid", "test")
BATCH = 512


@dataclass(frozen=True)
class Dataset:
    splits: dict[str, Triples]
    entities: int
    predicates: int


def read_dataset(folder: Path) -> Dataset:
    """Reads train, valid and test.tsv.gz, whose lines hold a subject, a predicate and an object."""
    entities: dict[str, int] = defaultdict(lambda: len(entities))
    predicates: dict[str, int] = defaultdict(lambda: len(predicates))
    splits = {}
    for split in SPLITS:
        with gzip.open(folder / f"{split}.tsv.gz", "rt", encoding="utf-8") as file:
            rows = [(entities[s], predicates[p], entities[o]) for s, p, o in map(str.split, file)]
        splits[split] = np.array(rows, np.int32)
    return Dataset(splits, len(entities), len(predicates))


def filtered_ranks(asked: Triples, known: Triples, entities: Vectors, predicates: Vectors) -> NDArray[np.int64]:
    """The rank of each object, then of each subject, among the entities that make no known triple. Ties lose."""
    squares = (entities**2).sum(axis=1)
    ranks = []
    for given, sought, sign in ((0, 2, 1), (2, 0, -1)):
        true_ends = defaultdict(list)
        for triple in known.tolist():
            true_ends[triple[given], triple[1]].append(triple[sought])
        for batch in np.split(asked, range(BATCH, len(asked), BATCH)):
            targets = entities[batch[:, given]] + sign * predicates[batch[:, 1]]
            distances = squares - 2 * targets @ entities.T  # Squared, less a constant for each row.
            for row, triple in zip(distances, batch.tolist(), strict=True):
                own = row[triple[sought]]
                row[true_ends[triple[given], triple[1]]] = np.inf
                ranks.append(1 + np.count_nonzero(row <= own))
    return np.array(ranks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--epochs", type=int, help="default: as many as a load would run")
    parser.add_argument("--dimension", type=int, default=DIMENSION)
    parser.add_argument("--split", choices=SPLITS[1:], default="test")
    args = parser.parse_args()

    data = read_dataset(args.folder)
    train = data.splits["train"]
    began = time.process_time()
    vectors = train_transe(train, data.entities, data.predicates, dimension=args.dimension, epochs=args.epochs)
    seconds = time.process_time() - began
    ranks = filtered_ranks(data.splits[args.split], np.concatenate(list(data.splits.values())), *vectors)
    scores = {"mrr": (1 / ranks).mean(), **{f"hits@{n}": (ranks <= n).mean() for n in (1, 3, 10)}}
    run = {"dimension": args.dimension, "epochs": args.epochs or default_epochs(len(train)), "cpu_s": round(seconds, 1)}
    print(json.dumps(run | {name: round(float(score), 3) for name, score in scores.items()}))


if __name__ == "__main__":
    main()
