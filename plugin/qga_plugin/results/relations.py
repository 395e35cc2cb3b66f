"""The relations that a thing or a class has, from the index alone, and the search that follows each."""

from typing import NamedTuple

import numpy as np

from qga.index import Index, Predicate
from qga.index.files import Ints
from qga_plugin.results.items import shared_with, telling_classes


class Relation(NamedTuple):
    predicate: Predicate
    incoming: bool
    triples: int
    """For a class, how many of its instances have it."""
    usualness: float
    """The share of things of this kind that have it."""

    def keywords(self, iri: str) -> str:
        """All pins, so that it is never withheld."""
        pins = [f"<{iri}>", f"<{self.predicate.iri}>"]
        return " ".join(reversed(pins) if self.incoming else pins)


def node_relations(index: Index, node: int) -> list[Relation]:
    """Those most usual for its kind come first."""
    roles, counts = _roles(index, *index.traits(node))
    if classes := telling_classes(index, node):
        trait = 2 * len(index.predicates) + classes[0]
        return _ranked(index, roles, counts, shared_with(index, trait, roles) / index.trait_sizes[trait])
    return _ranked(index, roles, counts, index.trait_sizes[roles] / index.trait_sizes.max())


def class_relations(index: Index, number: int) -> list[Relation]:
    """Those that most of its instances have come first."""
    trait = 2 * len(index.predicates) + number
    roles, counts = _roles(index, *index.cooccurrence(trait))
    return _ranked(index, roles, counts, counts / max(index.trait_sizes[trait], 1))


def _roles(index: Index, traits: Ints, counts: Ints) -> tuple[Ints, Ints]:
    end = traits.searchsorted(2 * len(index.predicates))
    return traits[:end], counts[:end]


def _ranked(index: Index, roles: Ints, counts: Ints, shares: np.ndarray) -> list[Relation]:
    relations = [
        Relation(index.predicates[role // 2], role % 2 == 1, count, share)
        for role, count, share in zip(roles.tolist(), counts.tolist(), shares.tolist(), strict=True)
    ]
    return sorted((each for each in relations if not each.predicate.noise), key=lambda each: -each.usualness)
