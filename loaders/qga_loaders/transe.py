"""TransE (Bordes et al., 2013): vectors such that subject + predicate is near object.

Each triple is set against a few corrupted copies under a softmax loss on the Euclidean distance. Entities are split
into partitions, and buckets of triples that share no partition train at the same time. No two threads ever touch one
vector, so the result depends on the seed and the set of triples, and not on their order or on the number of cores.
"""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Vectors = NDArray[np.float32]
Triples = NDArray[np.int32]

DIMENSION = 64
NEGATIVES = 16
SHARPNESS = 9.0
"""What a unit of distance is worth in the softmax."""
LEARNING_RATE = 0.25
PREDICATE_PACE = 0.5
"""A predicate is updated far more often than an entity, so it takes smaller steps."""

DEFAULT_UPDATES = 16_000_000
MAX_DEFAULT_UPDATES = 400_000_000
MIN_EPOCHS, MAX_EPOCHS = 4, 100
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


def default_epochs(triples: int) -> int:
    """The load's budget: the same work for all graphs of middling size, and only a few passes over a large one."""
    return max(MIN_EPOCHS, min(MAX_EPOCHS, DEFAULT_UPDATES // max(triples, 1)))


def train_transe(
    triples: Triples,
    entities: int,
    predicates: int,
    *,
    dimension: int = DIMENSION,
    epochs: int | None = None,
    seed: int = 0,
    advance: Callable[[int], object] | None = None,
    threads: int | None = None,
) -> tuple[Vectors, Vectors]:
    """Entity vectors, of length at most 1, and predicate vectors. `advance(1)` is called after each epoch."""
    # The kernel does not check its indexes.
    if len(triples) and (triples.min() < 0 or (triples.max(axis=0) >= (entities, predicates, entities)).any()):
        raise ValueError("a triple names an entity or a predicate that is out of range")
    share = 1.0
    if epochs is None:
        epochs = default_epochs(len(triples))
        share = min(1.0, MAX_DEFAULT_UPDATES / (epochs * max(len(triples), 1)))
    random = np.random.default_rng(seed)
    entity_vectors = random.random((entities, dimension), dtype=np.float32)
    entity_vectors -= 0.5
    entity_vectors *= dimension**-0.5
    predicate_vectors = np.zeros((predicates, dimension), np.float32)
    partitions = _partition_count(entities, len(triples))
    rounds = _rounds(triples, partitions)
    kernel = _compiled_kernel()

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
            if advance:
                advance(1)
    return entity_vectors, predicate_vectors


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


@cache
def _compiled_kernel() -> Callable[..., None]:
    import numba  # Slow to import.

    kernel: Callable[..., None]
    compile_ = numba.njit(fastmath=True, nogil=True, error_model="numpy")
    kernel = dispatcher = compile_(_train_bucket)
    # Numba caches beside this file, else in the user's cache folder. With neither to write to, compile each time.
    with suppress(RuntimeError):
        dispatcher.enable_caching()
    return kernel


def _train_bucket(
    triples: Triples, share: float, entities: Vectors, predicates: Vectors, partitions: int, rate: float, seed: int
) -> None:
    """One pass of gradient descent over a random `share` of the triples. Shuffles them in place."""
    dimension = entities.shape[1]
    state = np.full(1, seed, np.uint64)

    def below(limit: int) -> int:
        state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        return int(np.int64((state[0] >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32)))

    def keep_in_ball(entity: int) -> None:
        squared = np.float32(0)
        for d in range(dimension):
            squared += entities[entity, d] * entities[entity, d]
        if squared > 1:
            shrink = np.float32(1) / np.sqrt(squared)
            for d in range(dimension):
                entities[entity, d] *= shrink

    target, pull = np.empty(dimension, np.float32), np.empty(dimension, np.float32)
    rivals = np.empty(NEGATIVES + 1, np.int64)  # The true end comes first.
    distances, odds = np.empty(NEGATIVES + 1, np.float32), np.empty(NEGATIVES + 1, np.float32)
    for row in range(int(np.ceil(share * len(triples)))):
        other = row + below(len(triples) - row)
        for column in range(3):
            triples[row, column], triples[other, column] = triples[other, column], triples[row, column]
        side = 2 * below(2)
        kept, predicate, rivals[0] = triples[row, side], triples[row, 1], triples[row, 2 - side]
        sign = np.float32(1 - side)
        partition = rivals[0] & (partitions - 1)
        size = (len(entities) - partition + partitions - 1) // partitions
        for rival in range(1, NEGATIVES + 1):
            rivals[rival] = partition + partitions * below(size)

        for d in range(dimension):
            target[d] = entities[kept, d] + sign * predicates[predicate, d]
            pull[d] = 0
        nearest = np.float32(1e9)
        for rival in range(NEGATIVES + 1):
            entity, squared = rivals[rival], np.float32(1e-6)
            for d in range(dimension):
                gap = target[d] - entities[entity, d]
                squared += gap * gap
            distances[rival] = np.sqrt(squared)
            nearest = min(nearest, distances[rival])
        total = np.float32(0)
        for rival in range(NEGATIVES + 1):
            odds[rival] = np.exp(np.float32(SHARPNESS) * (nearest - distances[rival]))
            total += odds[rival]

        for rival in range(NEGATIVES + 1):
            error = np.float32(rival == 0) - odds[rival] / total
            if abs(error) < 0.01:  # Most rivals are far off, and not worth a write.
                continue
            entity, step = rivals[rival], np.float32(rate) * error / distances[rival]
            for d in range(dimension):
                move = step * (target[d] - entities[entity, d])
                entities[entity, d] += move
                pull[d] += move
            keep_in_ball(entity)
        for d in range(dimension):
            entities[kept, d] -= pull[d]
            predicates[predicate, d] -= sign * np.float32(PREDICATE_PACE) * pull[d]
        keep_in_ball(kept)
