"""Training for a graph so small that NumPy is done before Numba would have loaded: one step of Adam an epoch."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qga_loaders.transe.model import NEGATIVES, SHARPNESS, Triples, Vectors

LEARNING_RATE = 0.04
MOMENTUM, MEMORY = 0.8, 0.99

Rows = NDArray[np.intp]


def train_in_one_batch(
    triples: Triples, entity_vectors: Vectors, predicate_vectors: Vectors, epochs: int, random: np.random.Generator
) -> Iterator[None]:
    """Trains the vectors in place, and yields after each epoch. Epochs corrupt each part of the triples by turns."""
    entities = len(entity_vectors)
    vectors = np.concatenate((entity_vectors, predicate_vectors))
    s, p, o = (triples[np.lexsort(triples.T)] + np.array([0, entities, 0], np.intp)).T
    mean, square = np.zeros_like(vectors), np.zeros_like(vectors)
    for step in range(1, epochs + 1):
        first, sign, second, sought = ((o, -1, s, p), (s, 1, p, o), (o, -1, p, s))[step % 3]
        pool = np.unique(p) if sought is p else np.arange(entities)
        rivals = random.choice(pool, min(len(pool), NEGATIVES), replace=False)
        turned = (random.random(len(rivals)) < 0.5) & (sought is p)
        gradient = _gradient(vectors, (first, sign, second), sought, rivals, turned)
        mean += (1 - MOMENTUM) * (gradient - mean)
        square += (1 - MEMORY) * (gradient * gradient - square)
        rate = LEARNING_RATE * (1 - (step - 1) / epochs) * (1 - MEMORY**step) ** 0.5 / (1 - MOMENTUM**step)
        vectors -= rate * mean / (np.sqrt(square) + 1e-6)
        vectors[:entities] /= np.maximum(_lengths(vectors[:entities]), 1)
        entity_vectors[:], predicate_vectors[:] = vectors[:entities], vectors[entities:]
        yield


def _gradient(
    vectors: Vectors, given: tuple[Rows, int, Rows], sought: Rows, rivals: Rows, turned: NDArray[np.bool_]
) -> Vectors:
    """Of the loss of finding each `sought` vector at the sum or difference of two `given`. All share the rivals."""
    first, sign, second = given
    signs = np.where(turned, np.float32(-1), np.float32(1))[:, None]
    targets, others = vectors[first] + sign * vectors[second], signs * vectors[rivals]
    gaps = targets - vectors[sought]
    own = _lengths(gaps)
    # Einsum rather than @: for products this small, the threads of BLAS cost more than they save.
    products = np.einsum("td,rd->tr", targets, others)
    distances = np.sqrt(np.maximum(_lengths(targets) ** 2 + _lengths(others).T ** 2 - 2 * products, 1e-4))
    odds = np.exp(SHARPNESS * (own - distances)) * (turned | (sought[:, None] != rivals))
    odds /= 1 + odds.sum(axis=1, keepdims=True)

    towards_true = gaps * (odds.sum(axis=1, keepdims=True) / own)
    push = odds / distances
    of_targets = towards_true - push.sum(axis=1, keepdims=True) * targets + np.einsum("tr,rd->td", push, others)
    gradient = np.zeros_like(vectors)
    gradient[rivals] = signs * (np.einsum("tr,td->rd", push, targets) - push.sum(axis=0)[:, None] * others)
    columns = np.arange(vectors.shape[1])
    for places, parts in ((first, of_targets), (second, sign * of_targets), (sought, -towards_true)):
        # Flat indexes take NumPy's fast path.
        np.add.at(gradient.ravel(), (places[:, None] * len(columns) + columns).ravel(), parts.ravel())
    return gradient


def _lengths(vectors: Vectors) -> Vectors:
    lengths: Vectors = np.sqrt(np.einsum("ij,ij->i", vectors, vectors) + 1e-6)[:, None]
    return lengths
