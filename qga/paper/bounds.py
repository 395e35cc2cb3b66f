"""Lower bounds on the cost of matching the relations that a state has left (the paper's "Computing Lower Bound").

Each takes the weights of the crossing edges still open: a row for each unmatched relation, a column for each place
that can take one relation, and infinity where there is no edge.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Weights = NDArray[np.float64]
Bound = Callable[[Weights], float]


def minima_lb(weights: Weights) -> float:
    """Each relation's cheapest edge."""
    return float(weights.min(axis=1, initial=math.inf).sum())


def naive_lb(weights: Weights) -> float:
    """Naive-LB: the cheapest edges, whichever relations they belong to."""
    rows = len(weights)
    return float(np.sort(weights, axis=None)[:rows].sum()) if weights.size >= rows else math.inf


def km_lb(weights: Weights) -> float:
    """KM-LB: the cheapest assignment of relations to places, conflicts aside."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and only this bound needs it.

    if weights.shape[0] > weights.shape[1]:
        return math.inf
    try:
        return float(weights[linear_sum_assignment(weights)].sum())
    except ValueError:  # No assignment avoids the missing edges.
        return math.inf


def greedy_lb(weights: Weights) -> float:
    """Greedy-LB (Algorithm 2): half the cost of a greedy matching. A heuristic: it can exceed the true cost."""
    open_edges, total = weights.copy(), 0.0
    for _ in range(min(weights.shape)):
        row, column = divmod(int(open_edges.argmin()), weights.shape[1])
        if open_edges[row, column] == math.inf:
            break
        total += float(open_edges[row, column])
        open_edges[row, :] = open_edges[:, column] = math.inf
    return total / 2


BOUNDS: dict[str, Bound] = {"minima": minima_lb, "naive": naive_lb, "km": km_lb, "greedy": greedy_lb}


def is_sound(bound: Bound, relations: int) -> bool:
    """Whether it never exceeds the true cost. A greedy matching of one relation is the cheapest."""
    return bound is not greedy_lb or relations <= 1
