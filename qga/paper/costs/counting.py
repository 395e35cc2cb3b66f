"""The paper's Cooccur and TFIDF costs. Both are the mean of a cost for ⟨s, p⟩ and one for ⟨p, o⟩.

The frequency f of such a pair is, for an entity, its number of triples in that role; for a class or a free vertex, the
number of its vertices that have the role.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qga.index import Index
from qga.paper.costs.model import CACHED_ENDS, Costs, End, Predicates

UNSEEN = 1.0


class CountingCost(ABC):
    def __init__(self, index: Index) -> None:
        self._index = index
        self._seen = lru_cache(CACHED_ENDS)(self._look_up)

    @abstractmethod
    def pair_costs(self, roles: NDArray[np.intp], frequencies: Costs) -> Costs:
        """The costs of all the roles that one end has."""

    def triple(self, subject: End, predicate: int, object: End) -> float:
        return float(self.half(subject, 2 * predicate) + self.half(object, 2 * predicate + 1))

    def table(self, subjects: Sequence[End], predicates: Predicates, objects: Sequence[End]) -> Costs:
        left = np.array([self.half(end, 2 * predicates) for end in subjects])
        right = np.array([self.half(end, 2 * predicates + 1) for end in objects])
        costs: Costs = left[:, :, None] + right.T
        return costs

    def half(self, end: End, roles: int | Predicates) -> Costs:
        seen, costs = self._seen(end)
        places = seen.searchsorted(roles)
        return np.where(seen[places] == roles, costs[places], UNSEEN) / 2

    def _look_up(self, end: End) -> tuple[NDArray[np.intp], Costs]:
        traits, frequencies = self._index.cooccurrence(end.id) if end.is_trait else self._index.traits(end.id)
        past_roles = 2 * len(self._index.predicates)
        count = traits.searchsorted(past_roles)
        roles = traits[:count].astype(np.intp)
        costs = self.pair_costs(roles, frequencies[:count].astype(np.float64))
        # A last entry past all roles keeps every search within bounds.
        return np.append(roles, past_roles), np.append(costs, UNSEEN)


class CooccurCost(CountingCost):
    def pair_costs(self, roles: NDArray[np.intp], frequencies: Costs) -> Costs:
        """1 / (1 + ln(1 + f))"""
        costs: Costs = 1 / (1 + np.log1p(frequencies))
        return costs


class TfidfCost(CountingCost):
    def pair_costs(self, roles: NDArray[np.intp], frequencies: Costs) -> Costs:
        """1 - tf × idf, with vertices as documents and roles as terms. Both factors are logarithmic, from 0 to 1."""
        sizes = self._index.trait_sizes[roles]
        vertices = max(self._index.nodes, int(sizes.max(initial=1)))
        tf = np.log1p(frequencies) / math.log1p(frequencies.max(initial=1))
        idf = np.log1p(vertices / np.maximum(sizes, 1)) / math.log1p(vertices)
        costs: Costs = 1 - tf * idf
        return costs
