import itertools

import numpy as np
import pytest

from qga.paper.search import best_first


class OneFromEachRow:
    """Its bound is the cost so far, which prunes little."""

    def __init__(self, seed, shape=(4, 4)):
        self.rows = np.random.default_rng(seed).random(shape).tolist()

    def start(self):
        return ()

    def successors(self, state, ceiling):
        for value in self.rows[len(state)]:
            yield sum(state) + value, len(state) + 1 == len(self.rows), (*state, value)

    def all_costs(self):
        return sorted(map(sum, itertools.product(*self.rows)))


@pytest.mark.parametrize("n", [1, 7, 1000])
def test_the_best_n_come_in_order(n):
    for seed in range(20):
        space = OneFromEachRow(seed)
        outcome = best_first(space, n=n, max_states=10_000)
        assert [cost for cost, _ in outcome.best] == pytest.approx(space.all_costs()[:n])
        assert outcome.proven


def test_a_margin_keeps_only_what_is_near_the_best_and_saves_states():
    space = OneFromEachRow(0)
    costs = space.all_costs()
    near = best_first(space, n=100, max_states=10_000, margin=0.2)
    assert [cost for cost, _ in near.best] == pytest.approx([cost for cost in costs if cost < costs[0] + 0.2])
    assert near.states < best_first(space, n=100, max_states=10_000).states


def test_a_search_cut_short_completes_a_state_and_is_not_proven():
    outcome = best_first(OneFromEachRow(0, (8, 4)), n=3, max_states=2)
    [(cost, state)] = outcome.best
    assert (len(state), outcome.states, outcome.proven) == (8, 2, False)
    assert cost == pytest.approx(sum(state))
