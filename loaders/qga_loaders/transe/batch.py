"""Training for a graph so small that NumPy is done before Numba would have loaded: one step of Adam an epoch."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qga_loaders.transe.model import NEGATIVES, SHARPNESS, Triples, Vectors

LEARNING_RATE = 0.04
MOMENTUM, MEMORY = 0.8, 0.99


def train_in_one_batch(
    triples: Triples, entity_vectors: Vectors, predicate_vectors: Vectors, epochs: int, random: np.random.Generator
) -> Iterator[None]:
    """Trains the vectors in place, and yields after each epoch. Epochs corrupt subjects and objects by turns."""
    entities = len(entity_vectors)
    vectors = np.concatenate((entity_vectors, predicate_vectors))
    rows = triples[np.lexsort(triples.T)].astype(np.intp) + np.array([0, entities, 0])
    mean, square = np.zeros_like(vectors), np.zeros_like(vectors)
    for step in range(1, epochs + 1):
        rivals = random.choice(entities, min(entities, NEGATIVES), replace=False)
        gradient = _gradient(vectors, rows, 1, rivals) if step % 2 else _gradient(vectors, rows[:, ::-1], -1, rivals)
        mean += (1 - MOMENTUM) * (gradient - mean)
        square += (1 - MEMORY) * (gradient * gradient - square)
        rate = LEARNING_RATE * (1 - (step - 1) / epochs) * (1 - MEMORY**step) ** 0.5 / (1 - MOMENTUM**step)
        vectors -= rate * mean / (np.sqrt(square) + 1e-6)
        vectors[:entities] /= np.maximum(_lengths(vectors[:entities]), 1)
        entity_vectors[:], predicate_vectors[:] = vectors[:entities], vectors[entities:]
        yield


def _gradient(vectors: Vectors, rows: NDArray[np.intp], sign: int, rivals: NDArray[np.int64]) -> Vectors:
    """Of the loss of finding each row's last vector from its first, plus or minus its second. Rows share `rivals`."""
    kept, predicates, sought = rows.T
    targets, others = vectors[kept] + sign * vectors[predicates], vectors[rivals]
    gaps = targets - vectors[sought]
    own = _lengths(gaps)
    # Einsum rather than @: for products this small, the threads of BLAS cost more than they save.
    products = np.einsum("td,rd->tr", targets, others)
    distances = np.sqrt(np.maximum(_lengths(targets) ** 2 + _lengths(others).T ** 2 - 2 * products, 1e-4))
    odds = np.exp(SHARPNESS * (own - distances)) * (sought[:, None] != rivals)
    odds /= 1 + odds.sum(axis=1, keepdims=True)

    towards_true = gaps * (odds.sum(axis=1, keepdims=True) / own)
    push = odds / distances
    of_targets = towards_true - push.sum(axis=1, keepdims=True) * targets + np.einsum("tr,rd->td", push, others)
    gradient = np.zeros_like(vectors)
    gradient[rivals] = np.einsum("tr,td->rd", push, targets) - push.sum(axis=0)[:, None] * others
    columns = np.arange(vectors.shape[1])
    for places, parts in ((kept, of_targets), (predicates, sign * of_targets), (sought, -towards_true)):
        # Flat indexes take NumPy's fast path.
        np.add.at(gradient.ravel(), (places[:, None] * len(columns) + columns).ravel(), parts.ravel())
    return gradient


def _lengths(vectors: Vectors) -> Vectors:
    lengths: Vectors = np.sqrt(np.einsum("ij,ij->i", vectors, vectors) + 1e-6)[:, None]
    return lengths
