"""TransE (Bordes et al., 2013): vectors such that subject + predicate is near object.

Each triple is set against corrupted copies under a softmax loss on the Euclidean distance. Predicates are corrupted
and turned round too, since assembly compares distances across predicates and directions. The result depends on the
seed and the set of triples, and not on their order or on the number of cores.
"""

from collections.abc import Callable

import numpy as np

from qga_loaders.transe.batch import train_in_one_batch
from qga_loaders.transe.model import Triples, Vectors
from qga_loaders.transe.parallel import train_in_parallel

__all__ = ["DIMENSION", "Triples", "Vectors", "default_epochs", "train_transe"]

DIMENSION = 64
DEFAULT_UPDATES = 16_000_000
MAX_DEFAULT_UPDATES = 400_000_000
MIN_EPOCHS, MAX_EPOCHS = 4, 100
MAX_BATCH_TRIPLES = 1000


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
    if len(triples) > MAX_BATCH_TRIPLES:
        training = train_in_parallel(
            triples, entity_vectors, predicate_vectors, epochs, random, share=share, threads=threads
        )
    else:
        training = train_in_one_batch(triples, entity_vectors, predicate_vectors, epochs, random)
    for _ in training:
        if advance:
            advance(1)
    return entity_vectors, predicate_vectors
