import itertools
import math

import numpy as np
import pytest

from benchmarks.baselines.dpbf import SteinerGraph

VERTICES, LABELS = 7, 4


def cheapest_trees(triples, weights, vertex_groups, label_groups):
    """For each vertex, by trying every set of edges."""
    cheapest = {}
    for size in range(len(triples) + 1):
        for edges in itertools.combinations(range(len(triples)), size):
            ends = [{triples[edge][0], triples[edge][2]} for edge in edges]
            labels = {triples[edge][1] for edge in edges}
            for root in range(VERTICES):
                reached = {root}
                for _ in edges:
                    reached = reached.union(*(pair for pair in ends if pair & reached))
                covers = all(reached & set(g) for g in vertex_groups) and all(labels & set(g) for g in label_groups)
                if covers and all(pair <= reached for pair in ends):
                    cheapest[root] = min(cheapest.get(root, math.inf), sum(weights[edge] for edge in edges))
    return cheapest


def test_each_root_comes_with_its_cheapest_group_steiner_tree_in_order():
    answered = 0
    for seed in range(40):
        chance = np.random.default_rng(seed)
        triples, weights = chance.integers(0, [VERTICES, LABELS, VERTICES], (8, 3)), chance.random(8)
        vertex_groups = [chance.choice(VERTICES, 2) for _ in range(chance.integers(1, 4))]
        label_groups = [chance.choice(LABELS, 2) for _ in range(chance.integers(3))]
        found = list(SteinerGraph(triples, weights, VERTICES, LABELS).roots(vertex_groups, label_groups, math.inf))
        expected = cheapest_trees(triples.tolist(), weights, vertex_groups, label_groups)
        assert {root: cost for cost, root in found} == pytest.approx(expected)
        assert [cost for cost, _ in found] == pytest.approx(sorted(expected.values()))
        answered += bool(found)
    assert answered > 20


def test_the_search_gives_up_at_its_deadline():
    size = 50_000
    chain = np.stack((np.arange(size), np.zeros(size, np.int64), np.arange(1, size + 1)), axis=1)
    graph = SteinerGraph(chain, np.ones(size), size + 1, 1)
    ends = [np.array([0]), np.array([size])]
    assert next(graph.roots(ends, [], math.inf))[0] == size
    assert list(graph.roots(ends, [], deadline=0)) == []
