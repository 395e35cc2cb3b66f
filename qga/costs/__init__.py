"""The Triple Assembly Cost: how badly a subject, a predicate and an object fit together, by three measures."""

from collections.abc import Callable

from qga.costs.counting import CooccurCost, TfidfCost
from qga.costs.model import CostModel, End
from qga.costs.transe import TransECost
from qga.index import Index

__all__ = ["CostModel", "End", "cost_model"]

MODELS: dict[str, Callable[[Index], CostModel]] = {"transe": TransECost, "cooccur": CooccurCost, "tfidf": TfidfCost}


def cost_model(name: str, index: Index) -> CostModel:
    return MODELS[name](index)
