"""What the statistics say lies around a vertex: the links that really touch it, and how well each fits."""

from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from qga.full.links import Ids, Links
from qga.full.pricing import Prices, Tariff
from qga.index import Index
from qga.linking.wording import Floats

CACHE_BYTES = 24 << 20
SURPRISE_UNIT = 5.0
"""Logarithms are divided by this, so that features lie between about 0 and 1."""
NEVER, _CERTAIN, _PER_UNIT = np.float32(1e-30), np.float32(1), np.float32(-1 / SURPRISE_UNIT)


class Outlook(NamedTuple):
    links: Ids
    shares: Floats
    """For every role, the chance that the vertex has it."""
    counts: Floats
    """For each of its links, how many vertices it is expected to reach."""
    stated: Prices
    implicit: Prices


def surprise(share: Floats) -> Floats:
    return np.log(np.minimum(np.maximum(share, NEVER), _CERTAIN)) * _PER_UNIT


class Outlooks:
    def __init__(self, index: Index, links: Links, tariff: Tariff) -> None:
        self._index, self._links, self._tariff = index, links, tariff
        self._sizes = np.maximum(index.trait_sizes[: links.roles], 1).astype(np.float32)
        self.least_stated = tariff.prices((len(links),), **self._inherent(np.arange(len(links)))).costs
        """What each link costs whichever vertex it leaves."""
        kept = max(16, min(2048, CACHE_BYTES // (16 * len(links) + 1)))
        self.of_nodes = lru_cache(kept)(self._of_nodes)
        self.of_traits = lru_cache(kept)(self._of_traits)
        self.share = lru_cache(16 * kept)(self._share)
        self.beside = lru_cache(kept)(self._beside)
        self.leading_to = lru_cache(kept)(self._leading_to)

    def _share(self, trait: int, given: tuple[int, ...]) -> float:
        """The chance that a vertex with the given traits has this one too, judged by the rarest of them."""
        others, counts = self._index.cooccurrence(trait)
        sizes, shares = self._index.trait_sizes, []
        for other in given:
            place = others.searchsorted(other)
            if place == len(others) or others[place] != other:
                return 0.0
            shares.append((int(sizes[other]), int(counts[place])))
        size, count = min(shares, default=(1, 1))
        return count / max(size, 1)

    def among_peers(self, node: int, role: int) -> float:
        """How common a role is among the vertices that share a trait with the node, on average."""
        own = self._index.traits(node)[0]
        others, counts = self._index.cooccurrence(role)
        _, _, places = np.intersect1d(own, others, assume_unique=True, return_indices=True)
        return float((counts[places] / self._index.trait_sizes[others[places]]).sum() / max(1, len(own)))

    def _beside(self, trait: int) -> Floats:
        """For every role, how many vertices have both it and the trait."""
        return self._dense(*self._index.cooccurrence(trait))

    def _leading_to(self, trait: int) -> Floats:
        """For every link, how surprising it is that the vertex reached has the trait."""
        return surprise(self.beside(trait) / self._sizes)[self._links.arrival]

    def _dense(self, traits: np.ndarray, counts: np.ndarray) -> Floats:
        dense, end = np.zeros(self._links.roles, np.float32), traits.searchsorted(self._links.roles)
        dense[traits[:end]] = counts[:end]
        return dense

    def _of_nodes(self, nodes: tuple[int, ...]) -> Outlook:
        by_role: Floats = reduce(np.add, (self._dense(*self._index.traits(node)) for node in nodes))
        links = np.flatnonzero(by_role[self._links.first])
        counts = by_role[self._links.first[links]] * self._links.share[links]
        few = 1 / (1 + np.log1p(counts))
        minor = surprise(counts / counts.max(initial=1))
        stated = {"link_few": few, "link_minor": minor * (1 - self._links.forward[links])}
        return self._outlook(links, np.sign(by_role), counts, stated, {"implicit_few": few, "implicit_minor": minor})

    def _of_traits(self, traits: tuple[int, ...]) -> Outlook:
        sizes = self._index.trait_sizes
        if traits:
            rarest, *others = sorted(traits, key=lambda trait: sizes[trait])
            shares = self.beside(rarest) / np.float32(max(1, sizes[rarest]))
            for other in others:
                shares *= self.beside(other) > 0
        else:
            shares = (sizes[: self._links.roles] / self._sizes.max(initial=1)).astype(np.float32)
        links = np.flatnonzero(shares[self._links.first])
        chances = shares[self._links.first[links]]
        unlikely = surprise(chances)
        stated = {"link_unlikely": unlikely, "link_onward": 1}
        implicit = {"implicit_unlikely": unlikely, "implicit_onward": 1}
        return self._outlook(links, shares, chances * self._links.fan_out[links], stated, implicit)

    def _inherent(self, links: Ids) -> dict[str, object]:
        table = self._links
        return {
            "link_noise": table.noise[links],
            "link_undeclared": table.undeclared[links],
            "link_rare": table.rare[links],
            "link_mediated": table.mediated[links],
            "link_to_mediator": table.to_mediator[links],
            "link_sparse": surprise(table.share[links]),
        }

    def _outlook(
        self, links: Ids, shares: Floats, counts: Floats, stated: dict[str, object], implicit: dict[str, object]
    ) -> Outlook:
        table, prices = self._links, self._tariff.prices
        both = self._inherent(links)
        unnamed = prices(
            links.shape,
            implicit_forward=table.forward[links],
            implicit_mediated=table.mediated[links],
            implicit_rare=table.rare[links],
            **implicit,
            **both,
        )
        unnamed.costs[table.to_literal[links] > 0.8] = np.inf
        return Outlook(links, shares, counts, prices(links.shape, **stated, **both), unnamed)
