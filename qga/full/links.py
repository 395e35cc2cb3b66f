"""Links: the ways from one vertex to the next. A link is one role of the index, or two across a mediator node."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qga.index import Index, Predicate
from qga.linking.senses import Sense
from qga.linking.wording import Floats, Wording
from qga.query_graph import Hop, Path
from qga.text.english import PREPOSITIONS, is_plural, is_word, lemma
from qga.text.keys import key_words, local_name

Ids = NDArray[np.intp]

MAX_WAYS_OUT = 12
"""Of one kind of mediator, the commonest."""
RANGE_CLASSES = 8
LEAST_RANGE_SHARE = 0.15
RANGE_LENIENCE = 0.15
"""A class counts by this power of its share, since types are often missing."""
PEERS = 0.03
SEVERAL = 1.2
"""Values a vertex, on average, from which a role counts as having several."""


class Link(NamedTuple):
    first: int
    last: int
    """The role that its last hop starts from; the vertex reached has the opposite one."""
    entries: tuple[int, int]
    """The names that it goes by, in the table of predicates."""
    share: float = 1.0
    """How many of the mediators reached have the second role."""
    mediated: bool = False


class Links:
    """The first links are the roles themselves, in order. Each array has an element for each link."""

    def __init__(self, index: Index, wording: Wording) -> None:
        self._index, predicates = index, index.predicates
        self.roles = 2 * len(predicates)
        self.all = [Link(role, role, (role // 2, role // 2)) for role in range(self.roles)]
        self.all += [Link(2 * p + 1, 2 * p + 1, (n, n)) for n, p in enumerate(wording.reversed, len(predicates))]
        self.all += self._across_mediators()
        self._numbers = {self._key(link.first, link.last): n for n, link in reversed(list(enumerate(self.all)))}
        self.same = [self._numbers[self._key(link.first, link.last)] for link in self.all]
        """For each link, the first that joins the same vertices."""

        self.first = np.array([link.first for link in self.all], np.intp)
        self.arrival = np.array([link.last ^ 1 for link in self.all], np.intp)
        self.share = np.array([link.share for link in self.all], np.float32)
        self.mediated = np.array([link.mediated for link in self.all], np.float32)
        entries = np.array([link.entries for link in self.all], np.intp).reshape(-1, 2)
        # Followed backwards, the first hop across a mediator names where the link starts, which says nothing of it.
        entries[:, 0] = np.where(self.mediated * (self.first % 2), entries[:, 1], entries[:, 0])
        self.entry_slots: Ids = wording.predicates.slots[self.first // 2]
        self.slots: tuple[Ids, Ids] = wording.predicates.slots[entries[:, 0]], wording.predicates.slots[entries[:, 1]]

        def column(values: list[float] | list[bool]) -> Floats:
            return np.array(values, np.float32)[self.arrival // 2]

        self.forward = (self.arrival % 2).astype(np.float32)
        self.natural = self.arrival & ~1
        """The link that follows its last predicate forwards."""
        self.to_number = column([p.to_number for p in predicates]) * self.forward
        self.to_date = column([p.to_date for p in predicates]) * self.forward
        self.to_literal = column([1 - p.to_entity - p.to_mediator for p in predicates]).clip(0, 1) * self.forward
        self.to_mediator = np.array([self._ends_in_mediator(link.last) for link in self.all], np.bool_)
        self.noise = np.maximum(
            column([p.noise for p in predicates]), np.array([p.noise for p in predicates], np.float32)[self.first // 2]
        )
        declared = _declared(predicates)
        self.undeclared = column([any(declared) and not known for known in declared])
        most = math.log1p(max((p.triples for p in predicates), default=1))
        self.rare = column([1 - math.log1p(p.triples) / most for p in predicates])
        self.fan_out = np.array([self._fan_out(link.last) for link in self.all], np.float32)
        self.fan_in = np.array([self._fan_out(link.last ^ 1) for link in self.all], np.float32)

        # "capital" names its object, "is capital of" its subject.
        names_object = column([key_words(p.label)[-1:] != ["of"] for p in predicates])
        self.backward = (self.forward != names_object) & (entries[:, 1] < len(predicates))
        self.agent = column([_agent(p) for p in predicates]) * (2 * self.forward - 1)
        """1 where the vertex reached does what the link's name says, -1 where the one left does."""
        self.among_peers = column([self._overlap(2 * p) >= PEERS for p in range(len(predicates))]) * (1 - self.mediated)
        """Where subjects are also objects, only the words can tell the direction."""
        self._range_slots, self._range_weights = self._ranges(wording)

    def __len__(self) -> int:
        return len(self.all)

    def by_name(self, by_slot: Floats) -> Floats:
        """Spreads similarities over the links. One across a mediator goes by the better of its two names."""
        spread = by_slot.take(self.slots[1], axis=-1)
        np.maximum(
            spread[..., self.roles :], by_slot.take(self.slots[0][self.roles :], axis=-1), out=spread[..., self.roles :]
        )
        return spread

    def by_range(self, sense: Sense) -> Floats:
        """How well a word names the classes that each link leads to."""
        by_role: Floats = (class_likeness(sense, self._range_slots) * self._range_weights).max(axis=0)
        return by_role[self.arrival]

    def reverse(self, number: int) -> int | None:
        link = self.all[number]
        return self._numbers.get(self._key(link.last ^ 1, link.first ^ 1))

    def returns(self, number: int) -> bool:
        """Whether a link leaves a mediator the way it came in, and so reaches its own start too."""
        link = self.all[number]
        return link.mediated and self._canonical(link.first ^ 1) == self._canonical(link.last)

    def paths(self, number: int) -> tuple[Path, ...]:
        """The link, and the equivalent predicates that may hold triples which it lacks."""
        link = self.all[number]
        if link.mediated:
            return ((self._hop(link.first), self._hop(link.last)),)
        role, predicates = link.first, self._index.predicates
        own = predicates[role // 2]
        roles = [role]
        if own.inverse is not None and (predicates[own.inverse].triples != own.triples or own.inverse == role // 2):
            roles.append(2 * own.inverse + 1 - role % 2)
        if role % 2:
            roles += [2 * twin + 1 for twin in own.equivalents]
        return tuple((self._hop(way),) for way in dict.fromkeys(roles))

    def _hop(self, role: int) -> Hop:
        return Hop(self._index.predicates[role // 2].iri, bool(role % 2))

    def _canonical(self, role: int) -> int:
        """A predicate that the graph spells out in both directions is only ever followed forwards."""
        predicates = self._index.predicates
        own = predicates[role // 2]
        if role % 2 and own.inverse is not None and predicates[own.inverse].triples >= own.triples:
            return 2 * own.inverse
        return role

    def _key(self, first: int, last: int) -> tuple[int, int]:
        return self._canonical(first), self._canonical(last)

    def _ends_in_mediator(self, role: int) -> bool:
        predicate = self._index.predicates[role // 2]
        return (predicate.from_mediator if role % 2 else predicate.to_mediator) > 0.5

    def _overlap(self, role: int) -> float:
        traits, counts = self._index.cooccurrence(role)
        sizes = self._index.trait_sizes
        return float(counts[traits == role + 1].sum() / max(1, min(sizes[role], sizes[role + 1])))

    def _fan_out(self, role: int) -> float:
        predicate = self._index.predicates[role // 2]
        return predicate.triples / max(1, predicate.objects if role % 2 else predicate.subjects)

    def _across_mediators(self) -> Iterator[Link]:
        for first in range(self.roles):
            if not self._ends_in_mediator(first) or self._canonical(first) != first:
                continue
            traits, counts = self._index.cooccurrence(first ^ 1)
            size = max(1, int(self._index.trait_sizes[first ^ 1]))
            ways = [
                (count, last)
                for last, count in zip(traits.tolist(), counts.tolist(), strict=True)
                if last < self.roles and self._canonical(last) == last and not self._ends_in_mediator(last)
                if last != first and (last != self._canonical(first ^ 1) or self._fan_out(last) >= SEVERAL)
            ]
            for count, last in sorted(ways, reverse=True)[:MAX_WAYS_OUT]:
                yield Link(first, last, (first // 2, last // 2), min(1, count / size), mediated=True)

    def _ranges(self, wording: Wording) -> tuple[Ids, Floats]:
        index, table = self._index, wording.classes
        slots = np.full((RANGE_CLASSES, self.roles), len(table.ids), np.intp)
        weights = np.zeros(slots.shape, np.float32)
        for role in range(self.roles if index.classes else 0):
            traits, counts = index.cooccurrence(role)
            start = traits.searchsorted(self.roles)
            if start < len(traits):
                shares = counts[start:] / max(1, index.trait_sizes[role])
                best = np.argsort(-shares, kind="stable")[:RANGE_CLASSES]
                best = best[shares[best] >= LEAST_RANGE_SHARE]
                slots[: len(best), role] = table.slots[traits[start:][best] - self.roles]
                weights[: len(best), role] = np.minimum(1, shares[best]) ** RANGE_LENIENCE
        return slots, weights


def class_likeness(sense: Sense, slots: Ids) -> Floats:
    return (sense.class_word[slots] + sense.class_name[slots]) * np.float32(0.5)


def _declared(predicates: Sequence[Predicate]) -> list[bool]:
    """Whether an ontology describes each predicate, or most others of its namespace."""
    own = [p.domain is not None or p.range is not None or bool(p.comment) for p in predicates]
    spaces = [p.iri.removesuffix(local_name(p.iri)) for p in predicates]
    sizes, described = Counter(spaces), Counter(compress(spaces, own))
    return [known or 2 * described[space] > sizes[space] for known, space in zip(own, spaces, strict=True)]


def _agent(predicate: Predicate) -> float:
    """1 if the predicate's object acts ("founded by", "owner"), -1 if its subject does ("influenced", "owns")."""
    words = key_words(predicate.label) or [""]
    if words[-1] == "by" or words[-1].endswith(("er", "or")):
        return 1
    if words[-1] == "of":
        return -1 * words[-2:][0].endswith(("er", "or"))
    is_verb = words[0].endswith("ed") or (is_plural(words[0]) and is_word(lemma(words[0]).rstrip("e") + "ed"))
    return -1 * (is_verb and (len(words) == 1 or words[1] in PREPOSITIONS))
