"""The QGA Algorithm (Algorithm 1) on the Condensed Bipartite Graph: its search states, and how one follows another."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qga.paper.bipartite import CondensedBipartiteGraph, Triple
from qga.paper.bounds import Bound
from qga.paper.search import Outcome, Successor, best_first

TIE_BREAK = 1e-9
"""The most that is added to a weight, so that no two matchings tie and all exact bounds find the same ones."""

Matching = tuple[Triple, ...]
"""A triple for each relation term, in order."""


class SearchState(NamedTuple):
    """The paper's {M, Z, cost(M)}. Z is the edges from `rank` on that join open relations to open pairs."""

    matched: tuple[tuple[int, int], ...]
    """Crossing edges, each a relation term and a vertex pair."""
    cost: float
    relations: NDArray[np.intp]
    pairs: NDArray[np.intp]
    rank: int


class MatchingSpace:
    """The paper's loop over Z, one turn at a time: a state either takes the cheapest edge of Z, or strikes it out.

    The rest of the loop thus waits in the queue under its own lower bound, and mostly never runs.
    """

    def __init__(self, graph: CondensedBipartiteGraph, bound: Bound) -> None:
        self._graph = graph
        self._bound = bound
        relations, pairs = graph.weights.shape
        # Earlier candidates win. An irrational power keeps different sums of these apart.
        lateness = np.arange(relations * pairs).reshape(pairs, relations).T / max(relations * pairs, 1)
        self._weights = graph.weights + TIE_BREAK * lateness ** math.sqrt(0.5)
        self._ranks = np.empty(self._weights.shape, np.intp)
        self._ranks.flat[self._weights.argsort(axis=None)] = np.arange(self._weights.size)

    def start(self) -> SearchState:
        relations, pairs = self._weights.shape
        return SearchState((), 0.0, np.arange(relations), np.arange(pairs), 0)

    def successors(self, state: SearchState, ceiling: float) -> Iterator[Successor[SearchState]]:
        weights = self._open_weights(state)
        if (taken := self._take_cheapest(state, weights)) is None:
            return
        yield self.lower_bound(taken), not len(taken.relations), taken
        weights.flat[weights.argmin()] = math.inf
        yield state.cost + self._bound(weights), False, state._replace(rank=taken.rank)

    def lower_bound(self, state: SearchState) -> float:
        """LB(M)"""
        return state.cost + self._bound(self._open_weights(state)) if len(state.relations) else state.cost

    def greedy_matching(self) -> tuple[float, SearchState] | None:
        """For a search that is cut short. It starts afresh, as a waiting state may lack edges that it needs."""
        greedy: SearchState | None = self.start()
        while greedy is not None and len(greedy.relations):
            greedy = self._take_cheapest(greedy, self._open_weights(greedy))
        return None if greedy is None else (greedy.cost, greedy)

    def _open_weights(self, state: SearchState) -> NDArray[np.float64]:
        block = state.relations[:, None], state.pairs
        return np.where(self._ranks[block] >= state.rank, self._weights[block], math.inf)

    def _take_cheapest(self, state: SearchState, weights: NDArray[np.float64]) -> SearchState | None:
        if not weights.size:
            return None
        row, column = divmod(int(weights.argmin()), len(state.pairs))
        if weights[row, column] == math.inf:
            return None
        relation, pair = int(state.relations[row]), int(state.pairs[column])
        relations = state.relations[state.relations != relation]
        return SearchState(
            (*state.matched, (relation, pair)),
            state.cost + float(weights[row, column]),
            relations,
            state.pairs[self._graph.compatible(pair)[state.pairs]] if len(relations) else state.pairs,
            int(self._ranks[relation, pair]) + 1,
        )


def qga_algorithm(graph: CondensedBipartiteGraph, bound: Bound, *, n: int, max_states: int) -> Outcome[Matching]:
    """The `n` cheapest matchings that cover every relation term."""
    if not len(graph.weights):
        return Outcome([(0.0, ())], 0, proven=True)
    space = MatchingSpace(graph, bound)
    outcome = best_first(space, n=n, max_states=max_states, finish=space.greedy_matching)
    matchings = [tuple(graph.triple(*edge) for edge in sorted(state.matched)) for _, state in outcome.best]
    best = [(sum(triple.cost for triple in matching), matching) for matching in matchings]
    return Outcome(best, outcome.states, outcome.proven)
