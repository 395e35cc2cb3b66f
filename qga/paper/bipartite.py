"""The Assembly Bipartite Graph, its Conflict Relation, and the Condensed Bipartite Graph.

Candidate vertices are numbered through all the vertex sets, set after set.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qga.paper.costs.model import Costs

Numbers = NDArray[np.intp]


class Triple(NamedTuple):
    """An assembled edge."""

    subject: int
    predicate: int
    object: int
    cost: float


@dataclass(frozen=True)
class AssemblyBipartiteGraph:
    vertex_sets: Numbers
    """For each candidate vertex, the set that it belongs to."""
    edge_sets: Sequence[Numbers]
    """For each relation term, its candidate predicates."""
    costs: Sequence[Costs]
    """For each relation term, the directed costs by subject, candidate predicate and object. Infinity bars a triple."""


class CondensedBipartiteGraph:
    """Joins each vertex pair to each relation term, at the cost of the best predicate in its better direction."""

    def __init__(self, graph: AssemblyBipartiteGraph) -> None:
        self._graph = graph
        sets = graph.vertex_sets
        first, second = np.nonzero(sets[:, None] < sets)
        cheapest = [costs.min(axis=1) for costs in graph.costs]
        weights = np.array([np.minimum(costs[first, second], costs[second, first]) for costs in cheapest])
        weights = weights.reshape(len(cheapest), len(first))
        usable = np.isfinite(weights).any(axis=0)
        self.weights: Costs = weights[:, usable]
        """By relation term and vertex pair."""
        self._first, self._second = first[usable], second[usable]

    def compatible(self, pair: int) -> NDArray[np.bool_]:
        """The vertex pairs that are not in conflict with this one, whichever side of a pair a term stands on."""
        sets = self._graph.vertex_sets
        first, second = self._first[pair], self._second[pair]
        # One point for a vertex that the pairs share, so two for the same pair; two for another candidate of a term.
        points = 2 * ((sets == sets[first]) | (sets == sets[second]))
        points[first] = points[second] = 1
        allowed: NDArray[np.bool_] = points[self._first] + points[self._second] < 2
        return allowed

    def triple(self, relation: int, pair: int) -> Triple:
        """What a crossing edge stands for."""
        ends = [int(self._first[pair]), int(self._second[pair])]
        costs = self._graph.costs[relation][ends, :, ends[::-1]]
        choice, side = divmod(int(costs.T.argmin()), 2)
        predicate = int(self._graph.edge_sets[relation][choice])
        return Triple(ends[side], predicate, ends[1 - side], float(costs[side, choice]))
