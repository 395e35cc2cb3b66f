"""The least that each word can add to the cost of a graph, from which the search judges what lies ahead."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from qga.full.bonds import Bonds
from qga.full.clues import Clues
from qga.text.operators import positions

RESTATED_COMPOUND = 0.5
"""About what the second word of a compound costs, once the first is in the graph."""

Offers = Iterable[tuple[int, float]]


class Floors(NamedTuple):
    """By position, for each way in which a graph can begin."""

    start: list[float]
    anchored: list[float]
    """Any further name needs an edge too."""
    unanchored: list[float]
    """A name can only be denied, or compared with."""


def word_floors(clues: Clues, bonds: Bonds) -> Floors:
    weights = clues.tariff.weights
    relations = (clues.relations.costs + clues.outlooks.least_stated).min(axis=1, initial=np.inf).tolist()
    offers = [(1 << word, charge.cost) for word, _, charge in clues.kinds]
    offers += [(1 << word, cost) for word, cost in zip(clues.words, relations, strict=True)]
    offers += [(1 << word, RESTATED_COMPOUND) for word in clues.words if bonds.compound(word - 1, word)]
    offers += [(tokens, 0.0) for tokens in (clues.quantifying, clues.aggregating, clues.negating)]
    offers += [(clues.operators.sharing, weights["sharing"])]
    nameless = _lowered([rest.charge.cost for rest in clues.unused], offers)

    def with_names(extra: float) -> list[float]:
        return _lowered(nameless, ((name.tokens & clues.content, name.charge.cost + extra) for name in clues.names))

    compares = any(
        found.tests[0].number is None and found.tests[0].date is None for found in clues.operators.thresholds
    )
    anchored = with_names(weights["attach"] + weights["attach_unstated"] + weights["implicit_kind"])
    return Floors(with_names(0), anchored, anchored if clues.negating or compares else nameless)


def _lowered(floors: list[float], offers: Offers) -> list[float]:
    floors = list(floors)
    for tokens, cost in offers:
        for position in positions(tokens):
            floors[position] = min(floors[position], cost / tokens.bit_count())
    return floors
