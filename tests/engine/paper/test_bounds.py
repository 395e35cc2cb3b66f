import itertools
import math

import numpy as np
import pytest

from qga.paper.bounds import BOUNDS, greedy_lb, km_lb, minima_lb, naive_lb


def cheapest_assignment(weights):
    rows, columns = weights.shape
    assignments = itertools.permutations(range(columns), rows)
    return min((weights[range(rows), assignment].sum() for assignment in assignments), default=math.inf)


def test_the_exact_bounds_rise_from_naive_through_minima_to_the_cheapest_assignment():
    random = np.random.default_rng(0)
    for _ in range(300):
        weights = random.random((random.integers(1, 5), random.integers(1, 6)))
        weights[random.random(weights.shape) < 0.2] = math.inf
        assert naive_lb(weights) <= minima_lb(weights) + 1e-12
        assert minima_lb(weights) <= km_lb(weights) + 1e-12
        assert km_lb(weights) == pytest.approx(cheapest_assignment(weights))


def test_greedy_lb_is_not_a_lower_bound():
    weights = np.array([[1.0, 2.0], [2.0, 100.0]])
    assert cheapest_assignment(weights) == 4
    assert greedy_lb(weights) == 50.5


@pytest.mark.parametrize(("name", "value"), [("naive", 3), ("minima", 5), ("km", 6), ("greedy", 4)])
def test_each_bound_follows_its_formula_and_leaves_the_weights_alone(name, value):
    weights = np.array([[1.0, 2.0, 9.0], [4.0, 8.0, 7.0]])
    assert BOUNDS[name](weights) == value
    assert weights.tolist() == [[1, 2, 9], [4, 8, 7]]


@pytest.mark.parametrize("name", ["naive", "minima", "km"])
def test_a_relation_with_nowhere_to_go_costs_infinity(name):
    assert BOUNDS[name](np.empty((1, 0))) == math.inf
