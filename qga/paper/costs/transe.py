"""The Graph Embedding Cost Model: the distance from subject + predicate to object."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from qga.index import Index
from qga.paper.costs.model import CACHED_ENDS, Costs, End, Predicates

DIAMETER = 2.0
"""Entity vectors lie in the unit ball."""
MISFIT = 1.0


class TransECost:
    """A class or a free vertex is the centroid of the vertices that it stands for.

    Numbers, dates and long texts have no vectors, so a predicate with no other objects is never trained. It acts as
    a translation by zero to the centroid of its own subjects, and fits no object but its own values.
    """

    def __init__(self, index: Index) -> None:
        self._index = index
        self._predicates = np.asarray(index.predicate_vectors, np.float64)
        self._untrained = np.asarray(~self._predicates.any(axis=1))
        self._vector = lru_cache(CACHED_ENDS)(self._look_up)

    def triple(self, subject: End, predicate: int, object: End) -> float:
        if self._untrained[predicate] and object != End(2 * predicate + 1, True):
            return MISFIT
        gap = self._vector(subject) + self._predicates[predicate] - self._vector(object)
        return math.sqrt(gap @ gap) / DIAMETER

    def table(self, subjects: Sequence[End], predicates: Predicates, objects: Sequence[End]) -> Costs:
        s, o = (np.array([self._vector(end) for end in ends]) for ends in (subjects, objects))
        p = self._predicates[predicates]
        # Expanding the square saves a factor of the dimension, which matters when all predicates are tried.
        squares = (
            ((s * s).sum(axis=1)[:, None] + (p * p).sum(axis=1) + 2 * s @ p.T)[:, :, None]
            + ((o * o).sum(axis=1) - 2 * p @ o.T)
            - (2 * s @ o.T)[:, None, :]
        )
        costs: Costs = np.sqrt(np.maximum(squares, 0)) / DIAMETER
        roles = np.array([end.id if end.is_trait else -1 for end in objects])
        costs[:, self._untrained[predicates, None] & (roles != 2 * predicates[:, None] + 1)] = MISFIT
        return costs

    def _look_up(self, end: End) -> Costs:
        if not end.is_trait:
            return np.asarray(self._index.vector(end.id), np.float64)
        predicate = end.id // 2
        valued = predicate < len(self._untrained) and self._untrained[predicate]
        return np.asarray(self._index.centroids[2 * predicate if valued else end.id], np.float64)
