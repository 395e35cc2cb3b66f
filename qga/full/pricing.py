"""The cost of a reading is a weighted sum of features. None is negative, so a cost only grows as a graph does."""

import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from qga.linking.wording import Floats

WEIGHTS = Path(__file__).with_name("weights.toml")


class Charge(NamedTuple):
    """A cost that remembers its features, so that the weights can be fitted."""

    cost: float
    features: Mapping[str, Any]
    shape: tuple[int, ...] = ()
    """If the features are tables: their shape, and below, the cell that is charged."""
    cell: tuple[int, ...] = ()

    def items(self) -> Iterator[tuple[str, float]]:
        for name, values in self.features.items():
            yield name, float(np.broadcast_to(values, self.shape)[self.cell] if self.shape else values)


FREE = Charge(0.0, {})


class Prices(NamedTuple):
    """The costs of many choices at once."""

    costs: Floats
    features: Mapping[str, Any]

    def at(self, *cell: int) -> Charge:
        return Charge(self.costs.item(cell), self.features, self.costs.shape, cell)


class Tariff:
    def __init__(self, weights: Mapping[str, float] | None = None) -> None:
        self.weights: Mapping[str, float] = tomllib.loads(WEIGHTS.read_text()) if weights is None else weights

    def charge(self, **features: float) -> Charge:
        weights, cost = self.weights, 0.0
        for name, value in features.items():
            cost += weights[name] * value
        return Charge(cost, features)

    def prices(self, shape: tuple[int, ...], **features: Any) -> Prices:
        costs = np.zeros(shape, np.float32)
        for name, values in features.items():
            if weight := self.weights[name]:
                costs += np.float32(weight) * values
        return Prices(costs, features)
