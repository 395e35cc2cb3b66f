"""The compiled inner loop of training. Numba's cache lasts as long as this file is unchanged."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np

from qga_loaders.transe.model import NEGATIVES, SHARPNESS, Triples, Vectors

PREDICATE_PACE = 0.5
"""A predicate is updated far more often than an entity, so it takes smaller steps."""


@cache
def compiled_kernel() -> Callable[..., None]:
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
    rivals = np.empty(NEGATIVES + 1, np.int64)  # The true one comes first.
    distances, odds = np.empty(NEGATIVES + 1, np.float32), np.empty(NEGATIVES + 1, np.float32)

    def contest(vectors: Vectors, of_predicates: bool) -> None:
        """Moves the true vector towards `target` and its rivals away. `pull` gets the sum of the moves."""
        nearest = np.float32(1e9)
        for rival in range(NEGATIVES + 1):
            sign = np.float32(-1 if of_predicates and rival % 4 > 1 else 1)
            own, squared = rivals[rival], np.float32(1e-6)
            for d in range(dimension):
                gap = target[d] - sign * vectors[own, d]
                squared += gap * gap
            distances[rival] = np.sqrt(squared)
            nearest = min(nearest, distances[rival])
        total = np.float32(0)
        for rival in range(NEGATIVES + 1):
            odds[rival] = np.exp(np.float32(SHARPNESS) * (nearest - distances[rival]))
            total += odds[rival]

        pace = np.float32(PREDICATE_PACE if of_predicates else 1)
        for d in range(dimension):
            pull[d] = 0
        for rival in range(NEGATIVES + 1):
            error = np.float32(rival == 0) - odds[rival] / total
            if abs(error) < 0.01:  # Most rivals are far off, and not worth a write.
                continue
            sign = np.float32(-1 if of_predicates and rival % 4 > 1 else 1)
            own, step = rivals[rival], np.float32(rate) * error / distances[rival]
            for d in range(dimension):
                move = step * (target[d] - sign * vectors[own, d])
                vectors[own, d] += sign * pace * move
                pull[d] += move
            if not of_predicates:
                keep_in_ball(own)

    for row in range(int(np.ceil(share * len(triples)))):
        other = row + below(len(triples) - row)
        for column in range(3):
            triples[row, column], triples[other, column] = triples[other, column], triples[row, column]
        subject, predicate, object_ = triples[row, 0], triples[row, 1], triples[row, 2]
        corrupted = below(3)
        rivals[0] = triples[row, corrupted]
        if corrupted == 1:
            # Half of the rivals are drawn by frequency, and half of each kind are turned round.
            for rival in range(1, NEGATIVES + 1):
                rivals[rival] = triples[below(len(triples)), 1] if rival % 2 else below(len(predicates))
            for d in range(dimension):
                target[d] = entities[object_, d] - entities[subject, d]
            contest(predicates, True)
            for d in range(dimension):
                entities[object_, d] -= pull[d]
                entities[subject, d] += pull[d]
            keep_in_ball(subject)
            keep_in_ball(object_)
        else:
            kept, direction = (subject if corrupted else object_), np.float32(corrupted - 1)
            partition = rivals[0] & (partitions - 1)
            size = (len(entities) - partition + partitions - 1) // partitions
            for rival in range(1, NEGATIVES + 1):
                rivals[rival] = partition + partitions * below(size)
            for d in range(dimension):
                target[d] = entities[kept, d] + direction * predicates[predicate, d]
            contest(entities, False)
            for d in range(dimension):
                entities[kept, d] -= pull[d]
                predicates[predicate, d] -= direction * np.float32(PREDICATE_PACE) * pull[d]
            keep_in_ball(kept)
