"""Links: the ways from one vertex to the next. A link is a role of the index, so a predicate in one direction."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from qga.index import Index, Predicate
from qga.linking.schema_names import Floats, SchemaNames
from qga.query_graph import Hop, Path
from qga.text.keys import key_words, local_name

Ids = NDArray[np.intp]

WAYS_OUT = 10
"""Of one kind of mediator, the commonest."""
END_CLASSES = 6
LEAST_CLASS_SHARE = 0.15
CLASS_LENIENCE = 0.15
"""A class counts by this power of its share, since types are often missing."""
_INSIDE = ("located in ", "part of ", "within ", "contained", "lies in ", "situated in ", "in ")


class Links:
    """Each array has an element for each link. A link leaves a vertex with its role, and reaches one with the other."""

    def __init__(self, index: Index, schema_names: SchemaNames) -> None:
        self._index, predicates = index, index.predicates
        self.count = 2 * len(predicates)
        roles = np.arange(self.count)
        self.canonical = np.array([self._canonical(role) for role in range(self.count)], np.intp)
        """A predicate that the graph spells out in both directions is only ever followed forwards."""
        self.reverse: Ids = self.canonical[roles ^ 1]
        self.forward = roles % 2 == 0
        self.sizes = np.maximum(index.trait_sizes, 1).astype(np.float32)
        """For each trait, classes too."""

        slots = schema_names.predicates.slots
        self.slots: Ids = slots[roles // 2]
        self.inverse_slots = np.where(
            self.reverse // 2 != roles // 2, self.slots[self.reverse], slots.max(initial=0) + 1
        )
        """Where the name of the opposite direction stands in the table of predicates."""
        self.inverse_slots[2 * np.array(schema_names.reversed, np.intp) + 1] = slots[len(predicates) :]
        self.inverse_slots = np.minimum(self.inverse_slots, len(schema_names.predicates.ids))

        self.to_number = self.column([p.to_number for p in predicates]) * self.forward
        self.to_date = self.column([p.to_date for p in predicates]) * self.forward
        self.to_boolean = self.column([p.to_boolean for p in predicates]) * self.forward
        self.to_literal = self.column([1 - p.to_entity - p.to_mediator for p in predicates]).clip(0, 1) * self.forward
        mediators = [share for p in predicates for share in (p.to_mediator, p.from_mediator)]
        self.to_mediator = np.array(mediators, np.float32)
        distinct_text = [p.to_text > 0.7 and p.objects > 0.9 * p.triples for p in predicates]
        self.to_code = (self.column(distinct_text) > 0) & self.forward & (index.trait_sizes[roles ^ 1] == 0)
        """Its values may be what a thing is found by, as they are no nodes themselves."""
        self.noise = self.column([p.noise for p in predicates])
        declared = _declared(predicates)
        self.undeclared = self.column([any(declared) and not known for known in declared])
        triples = np.log1p(self.column([p.triples for p in predicates]))
        self.popularity = triples / triples.max(initial=1)
        self.class_slots, self.class_weights = self._end_classes(schema_names)
        """For each role, the classes of the vertices that have it."""
        labels = [" ".join(key_words(p.label)).removeprefix("is ") + " " for p in predicates]
        inside = [
            2 * p + 1 for p, label in enumerate(labels) if label.startswith(_INSIDE) and predicates[p].to_entity > 0.5
        ]
        self.containing = frozenset(self.canonical[inside].tolist())
        """The links from a place or a whole to what lies in it."""
        self.mediated = np.flatnonzero(self.to_mediator > 0.5)
        self.ways_out = np.array([self._ways_out(link) for link in self.mediated.tolist()], np.intp).reshape(
            -1, WAYS_OUT
        )

    def column(self, by_predicate: Sequence[float]) -> Floats:
        return np.array(by_predicate, np.float32).repeat(2)

    def beside(self, traits: Sequence[int], weights: Sequence[float]) -> Floats:
        """For every trait, the root of its share among the vertices that have one of these, times that one's weight."""
        found = np.zeros(len(self.sizes), np.float32)
        for trait, weight in zip(traits, weights, strict=True):
            others, counts = self._index.cooccurrence(trait)
            found[others] = np.maximum(found[others], np.sqrt(counts * (weight * weight / self.sizes[trait])))
        return found

    def share(self, trait: int, other: int) -> float:
        """Of the vertices that have one trait, how many have the other."""
        traits, counts = self._index.cooccurrence(trait)
        return float(counts[traits == other].sum() / self.sizes[trait])

    def paths(self, link: int) -> tuple[Path, ...]:
        """The link, and the equivalent predicates that may hold triples which it lacks."""
        predicates = self._index.predicates
        own, roles = predicates[link // 2], [link]
        if own.inverse is not None and (predicates[own.inverse].triples != own.triples or own.inverse == link // 2):
            roles.append(2 * own.inverse + 1 - link % 2)
        if link % 2:
            roles += [2 * twin + 1 for twin in own.equivalents]
        return tuple((Hop(predicates[role // 2].iri, bool(role % 2)),) for role in dict.fromkeys(roles))

    def _canonical(self, role: int) -> int:
        predicates = self._index.predicates
        own = predicates[role // 2]
        if role % 2 and own.inverse is not None and predicates[own.inverse].triples >= own.triples:
            return 2 * own.inverse
        return role

    def _ways_out(self, link: int) -> list[int]:
        traits, counts = self._index.cooccurrence(link ^ 1)
        ways = traits[: traits.searchsorted(self.count)]
        ways = ways[np.argsort(-counts[: len(ways)], kind="stable")]
        kept: list[int] = ways[(self.canonical[ways] == ways) & (ways != self.reverse[link])].tolist()
        return (kept + [link] * WAYS_OUT)[:WAYS_OUT]

    def _end_classes(self, schema_names: SchemaNames) -> tuple[Ids, Floats]:
        index, table = self._index, schema_names.classes
        slots = np.full((END_CLASSES, self.count), len(table.ids), np.intp)
        weights = np.zeros(slots.shape, np.float32)
        for role in range(self.count if index.classes else 0):
            traits, counts = index.cooccurrence(role)
            start = traits.searchsorted(self.count)
            if start < len(traits):
                shares = counts[start:] / self.sizes[role]
                # Of two classes as common here, the smaller says more.
                best = np.argsort(0.02 * np.log(self.sizes[traits[start:]]) - shares, kind="stable")[:END_CLASSES]
                best = best[shares[best] >= LEAST_CLASS_SHARE]
                slots[: len(best), role] = table.slots[traits[start:][best] - self.count]
                weights[: len(best), role] = np.minimum(1, shares[best]) ** CLASS_LENIENCE
        return slots, weights


def _declared(predicates: Sequence[Predicate]) -> list[bool]:
    """Whether an ontology describes each predicate, or most others of its namespace."""
    own = [p.domain is not None or p.range is not None or bool(p.comment) for p in predicates]
    spaces = [p.iri.removesuffix(local_name(p.iri)) for p in predicates]
    sizes, described = Counter(spaces), Counter(compress(spaces, own))
    return [known or 2 * described[space] > sizes[space] for known, space in zip(own, spaces, strict=True)]
