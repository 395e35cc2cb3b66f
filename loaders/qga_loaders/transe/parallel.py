"""Stochastic gradient descent on all cores.

Entities are split into partitions, and buckets of triples that share no partition train at the same time. No two
threads ever touch one vector, so the result does not depend on the number of cores.
"""

import math
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qga_loaders.transe.kernel import compiled_kernel
from qga_loaders.transe.model import Triples, Vectors

LEARNING_RATE = 0.25
MAX_PARTITIONS = 64
MIN_PARTITION_ENTITIES = 1024
"""Corrupted triples stay within a partition, which must be large enough to offer hard ones."""
MIN_BUCKET_TRIPLES = 4096
"""On average. Smaller buckets spend their time in Python, and learn predicates slowly."""


class Bucket(NamedTuple):
    """The triples between two partitions."""

    triples: Triples
    """Their predicates are positions in `predicates`."""
    predicates: NDArray[np.int32]
    uses: Vectors
    """How many of the triples have each of those, as a column."""


def train_in_parallel(
    triples: Triples,
    entity_vectors: Vectors,
    predicate_vectors: Vectors,
    epochs: int,
    random: np.random.Generator,
    *,
    share: float,
    threads: int | None,
) -> Iterator[None]:
    """Trains the vectors in place, on a random `share` of the triples in each epoch, and yields after each."""
    partitions = _partition_count(len(entity_vectors), len(triples))
    rounds = _rounds(triples, partitions)
    kernel = compiled_kernel()

    def train(bucket: Bucket, rate: float, bucket_seed: int) -> Vectors:
        own = predicate_vectors[bucket.predicates]
        kernel(bucket.triples, share, entity_vectors, own, partitions, rate, bucket_seed)
        return own

    with ThreadPoolExecutor(threads or _usable_cores()) as pool:
        run = pool.map if partitions > 1 else map
        for epoch in range(epochs):
            for done, number in enumerate(random.permutation(len(rounds))):
                buckets = rounds[number]
                rates = [LEARNING_RATE * (1 - (epoch + done / len(rounds)) / epochs)] * len(buckets)
                copies = list(run(train, buckets, rates, random.integers(2**63, size=len(buckets))))
                _merge(predicate_vectors, buckets, copies)
            yield


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _partition_count(entities: int, triples: int) -> int:
    """A power of two. Entity e lies in partition e modulo this, which spreads the popular ones."""
    most = min(MAX_PARTITIONS, entities // MIN_PARTITION_ENTITIES, math.isqrt(2 * triples // MIN_BUCKET_TRIPLES))
    return 1 << (max(most, 1).bit_length() - 1)


def _rounds(triples: Triples, partitions: int) -> list[list[Bucket]]:
    """Round r pairs each partition i with partition i xor r, so the buckets of one round share no entity."""
    first, second = triples[:, 0] % partitions, triples[:, 2] % partitions
    keys = ((first ^ second) * partitions + np.minimum(first, second)).astype(np.uint16)
    order = np.argsort(keys, kind="stable")
    sizes = np.bincount(keys)
    rounds: dict[int, list[Bucket]] = {}
    for key, rows in enumerate(np.split(order, np.cumsum(sizes)[:-1])):
        if len(rows):
            rounds.setdefault(key // partitions, []).append(_bucket(triples[rows]))
    return list(rounds.values())


def _bucket(triples: Triples) -> Bucket:
    ends = triples[:, 0].astype(np.int64) << 32 | triples[:, 2]
    triples = np.ascontiguousarray(triples[np.lexsort((triples[:, 1], ends))], np.int32)
    predicates, triples[:, 1], uses = np.unique(triples[:, 1], return_inverse=True, return_counts=True)
    return Bucket(triples, predicates, uses.astype(np.float32)[:, None])


def _merge(predicate_vectors: Vectors, buckets: list[Bucket], copies: list[Vectors]) -> None:
    """Average the buckets' own copies of each predicate, by how much each bucket used it."""
    uses = np.zeros((len(predicate_vectors), 1), np.float32)
    for bucket in buckets:
        uses[bucket.predicates] += bucket.uses
        predicate_vectors[bucket.predicates] = 0
    for bucket, copy in zip(buckets, copies, strict=True):
        predicate_vectors[bucket.predicates] += copy * (bucket.uses / uses[bucket.predicates])
