"""DPBF (Ding et al., 2007): top-k group Steiner trees, by best-first dynamic programming over the data graph.

T(v, S) is the cheapest tree that holds vertex v and covers the keywords S. It grows by an edge, or merges with another
at v. An entity or class keyword is covered by a vertex, and a relation keyword by an edge with one of its predicates.
"""

import heapq
import time
from collections.abc import Iterator, Sequence

import numba
import numpy as np

from benchmarks.baselines import TIME_LIMIT
from benchmarks.baselines.data_graph import DataGraph, Ids, grouped
from qga.paper.elements import candidate_predicates, vertex_set
from qga.terms import Segmentation, Term

MAX_KEYWORDS = 8
"""The table doubles with each."""
STEPS_BETWEEN_CLOCK_CHECKS = 20_000


class SteinerGraph:
    """An undirected graph with labelled and weighted edges."""

    def __init__(self, triples: Ids, weights: np.ndarray, vertices: int, labels: int) -> None:
        self._triples, self._weights, self._labels = triples, weights, labels
        self._with_label = grouped(triples[:, 1], labels)
        ends = np.concatenate((triples[:, 0], triples[:, 2]))
        order = np.argsort(ends, kind="stable")
        self._adjacency = (
            np.searchsorted(ends[order], np.arange(vertices + 1)),
            np.concatenate((triples[:, 2], triples[:, 0]))[order],
            np.tile(triples[:, 1], 2)[order],
            np.tile(weights, 2)[order],
        )

    def roots(
        self, vertex_groups: Sequence[Ids], label_groups: Sequence[Ids], deadline: float
    ) -> Iterator[tuple[float, int]]:
        """Each vertex with the cost of the cheapest tree that holds it and covers all groups, cheapest first."""
        seeds = [
            (np.zeros(len(group)), group, np.full(len(group), 1 << bit)) for bit, group in enumerate(vertex_groups)
        ]
        covers = np.zeros(self._labels, np.int64)
        for bit, group in enumerate(label_groups, len(vertex_groups)):
            covers[group] |= 1 << bit
        for label in np.flatnonzero(covers):
            edges = self._with_label[label]
            for keywords in range(1, covers[label] + 1):
                if keywords & covers[label] == keywords:
                    seeds += [
                        (self._weights[edges], self._triples[edges, end], np.full(len(edges), keywords))
                        for end in (0, 2)
                    ]
        if not seeds:
            return
        costs, vertices, keyword_sets = map(np.concatenate, zip(*seeds, strict=True))
        everything = (1 << len(vertex_groups) + len(label_groups)) - 1
        # NumPy's zeros cost nothing until they are touched, so a search pays only for the states that it reaches.
        table = np.zeros((len(self._adjacency[0]) - 1, everything + 1))
        for cost, root in _best_first(*self._adjacency, covers, costs, vertices, keyword_sets, table):
            if root >= 0:
                yield cost, root
            elif time.process_time() > deadline:
                return


@numba.njit
def _best_first(starts, neighbours, labels, weights, covers, costs, vertices, keyword_sets, table):
    """Yields finished trees, and now and then the root -1. `table` holds 1 + cost, negated once it is final."""
    everything = table.shape[1] - 1
    queue = [(0.0, 0, 0) for _ in range(0)]
    for seed in range(len(costs)):
        _offer(queue, table, 1 + costs[seed], vertices[seed], keyword_sets[seed])
    steps = 0
    while queue:
        cost, missing, vertex = heapq.heappop(queue)
        keywords = everything ^ missing
        if table[vertex, keywords] < 0:
            continue
        table[vertex, keywords] = -cost
        if not missing:
            yield cost - 1, vertex
        for edge in range(starts[vertex], starts[vertex + 1]):
            gained = gain = covers[labels[edge]] & missing
            while True:
                _offer(queue, table, cost + weights[edge], neighbours[edge], keywords | gained)
                if not gained:
                    break
                gained = (gained - 1) & gain
        others = missing
        while others:
            if table[vertex, others] < 0:
                _offer(queue, table, cost - table[vertex, others] - 1, vertex, keywords | others)
            others = (others - 1) & missing
        steps += 1 + starts[vertex + 1] - starts[vertex]
        if steps > STEPS_BETWEEN_CLOCK_CHECKS:
            steps = 0
            yield 0.0, -1


@numba.njit
def _offer(queue, table, cost, vertex, keywords):
    if table[vertex, keywords] == 0 or cost < table[vertex, keywords]:
        table[vertex, keywords] = cost
        heapq.heappush(queue, (cost, (table.shape[1] - 1) ^ keywords, vertex))


class Dpbf:
    def __init__(self, graph: DataGraph) -> None:
        self._graph = graph
        triples, predicates = graph.triples, graph.index.predicates
        degrees = np.bincount(triples[:, ::2].ravel(), minlength=len(graph.terms))
        # An edge at a hub says little about its ends.
        weights = np.log2(1 + degrees[triples[:, ::2]].max(axis=1, initial=0))
        self._steiner = SteinerGraph(triples, weights, len(graph.terms), len(predicates))
        to_mediator = np.array([predicate.to_mediator > 0.5 for predicate in predicates], bool)
        self._mediators = set(triples[to_mediator[triples[:, 1]], 2].tolist())
        list(self._steiner.roots([np.zeros(0, np.int64)], [], 0))  # Compiles the search before any clock runs.

    def answers(self, segmentations: Sequence[Segmentation], count: int) -> list:
        """The first `count` vertices of the cheapest trees, for the first segmentation that has any."""
        deadline = time.process_time() + TIME_LIMIT
        for segmentation in segmentations:
            if found := self._tree_vertices(segmentation.terms[:MAX_KEYWORDS], count, deadline):
                return [self._graph.term(vertex) for vertex in found]
        return []

    def _tree_vertices(self, terms: Sequence[Term], count: int, deadline: float) -> list[int]:
        """Those that the user named and mediator nodes are left out, as they are hardly ever answers."""
        graph = self._graph
        groups = {
            term: np.concatenate([graph.vertices(element) for element in vertex_set(term, graph.index)])
            for term in terms
            if term.kind != "relation"
        }
        if not all(map(len, groups.values())):
            return []
        named = {vertex for term, group in groups.items() if term.kind == "entity" for vertex in group.tolist()}
        relations = [candidate_predicates(term) for term in terms if term.kind == "relation"]
        found = []
        for _, root in self._steiner.roots(list(groups.values()), relations, deadline):
            if root not in named and root not in self._mediators:
                found.append(root)
                if len(found) == count:
                    break
        return found
