"""TransE as Bordes et al. train it: a margin loss against one copy with a random subject or object."""

import numba
import numpy as np

RATE = 0.01
MARGINS = {1: 2.0, 2: 0.5}
"""By the norm."""


def train_classic(triples, entities, predicates, dimension, epochs, norm):
    random = np.random.default_rng(0)
    vectors, translations = (random.normal(size=(n, dimension)).astype(np.float32) for n in (entities, predicates))
    for table in vectors, translations:
        table /= np.linalg.norm(table, axis=1, keepdims=True)
    for _ in range(epochs):
        true = random.permutation(triples)
        false = true.copy()
        false[np.arange(len(true)), 2 * random.integers(2, size=len(true))] = random.integers(entities, size=len(true))
        _epoch(true, false, vectors, translations, norm, MARGINS[norm])
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    translations[np.bincount(triples[:, 1], minlength=predicates) == 0] = 0
    return vectors, translations


@numba.njit(fastmath=True)
def _epoch(true, false, vectors, translations, norm, margin):
    gaps, distances = np.empty((2, vectors.shape[1]), np.float32), np.empty(2)
    for row in range(len(true)):
        for side in range(2):
            s, p, o = false[row] if side else true[row]
            total = 1e-9
            for d in range(gaps.shape[1]):
                gaps[side, d] = vectors[s, d] + translations[p, d] - vectors[o, d]
                total += abs(gaps[side, d]) if norm == 1 else gaps[side, d] ** 2
            distances[side] = total if norm == 1 else np.sqrt(total)
        for side in range(2 if distances[0] + margin > distances[1] else 0):
            s, p, o = false[row] if side else true[row]
            for d in range(gaps.shape[1]):
                slope = 0.3 * np.sign(gaps[side, d]) if norm == 1 else 3 * gaps[side, d] / distances[side]
                step = RATE * slope * (1 - 2 * side)
                vectors[s, d] -= step
                translations[p, d] -= step
                vectors[o, d] += step
