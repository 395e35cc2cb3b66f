"""What a cost model is asked."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Costs = NDArray[np.float64]
Predicates = NDArray[np.intp]
CACHED_ENDS = 4096


class End(NamedTuple):
    """One end of a triple: a node of the index, or a trait, which stands for all the vertices that have it."""

    id: int
    is_trait: bool = False


class CostModel(Protocol):
    """Costs are directed, never negative, and seldom above 1."""

    def triple(self, subject: End, predicate: int, object: End) -> float: ...

    def table(self, subjects: Sequence[End], predicates: Predicates, objects: Sequence[End]) -> Costs:
        """`triple` for every combination, with the axes in the order of the arguments."""
        ...
