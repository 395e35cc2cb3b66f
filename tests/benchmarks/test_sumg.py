import math

import numpy as np
import pytest

from benchmarks.baselines.sumg import REACHES, SummaryGraph

VERTICES, EDGES = 6, 7


def simple_paths(path, neighbours):
    yield path
    for element in neighbours[path[-1]] - set(path):
        yield from simple_paths([*path, element], neighbours)


def test_each_connecting_element_comes_with_its_cheapest_paths_in_order():
    answered = 0
    for seed in range(40):
        chance = np.random.default_rng(seed)
        edges, costs = chance.integers(VERTICES, size=(EDGES, 3)), chance.uniform(0.5, 1, VERTICES + EDGES)
        keywords = [
            {int(element): chance.uniform(0.5, 1) for element in chance.choice(len(costs), 2)}
            for _ in range(chance.integers(1, 4))
        ]
        neighbours = [{VERTICES + n for n, edge in enumerate(edges) if v in edge[::2]} for v in range(VERTICES)]
        neighbours += [set(edge[::2].tolist()) for edge in edges]

        totals = np.zeros(len(costs))
        for matches in keywords:
            cheapest = np.full(len(costs), math.inf)
            for start, quality in matches.items():
                for path in simple_paths([start], neighbours):
                    cheapest[path[-1]] = min(cheapest[path[-1]], costs[start] / quality + costs[path[1:]].sum())
            totals += np.where(cheapest <= REACHES[-1], cheapest, math.inf)

        found = list(SummaryGraph(edges, costs).subgraphs(keywords))
        assert [cost for cost, _ in found] == pytest.approx(sorted(totals[totals < math.inf]))
        for cost, paths in found:
            assert len({path[-1] for path in paths}) == 1
            walked = zip(paths, keywords, strict=True)
            assert cost == pytest.approx(sum(costs[p[0]] / matches[p[0]] + costs[p[1:]].sum() for p, matches in walked))
        answered += bool(found)
    assert answered > 20
