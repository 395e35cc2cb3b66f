"""The Triple Assembly Cost: how badly a subject, a predicate and an object fit together, by three measures."""

from collections.abc import Callable

from qga.index import Index
from qga.paper.costs.counting import CooccurCost, TfidfCost
from qga.paper.costs.model import CostModel, End
from qga.paper.costs.transe import TransECost

__all__ = ["CostModel", "End", "cost_model"]

MODELS: dict[str, Callable[[Index], CostModel]] = {"transe": TransECost, "cooccur": CooccurCost, "tfidf": TfidfCost}


def cost_model(name: str, index: Index) -> CostModel:
    return MODELS[name](index)
