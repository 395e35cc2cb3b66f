"""Phase I for the learned reader: all that a search may be assembled from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qga.linking.item_mapping import ItemMapping, name_terms
from qga.linking.link_similarity import LinkSimilarities, LinkSimilarity
from qga.linking.links import Links
from qga.linking.mentions import Named, choose_named
from qga.linking.passages import Passages
from qga.linking.segmentation import segment
from qga.linking.shortlist import shortlist_classes, shortlist_links
from qga.results import Explanation
from qga.terms import Candidate, Term
from qga.text.english import TEXT_CUES, is_common
from qga.text.phrase import Phrase
from qga.text.quantities import Quantity, find_quantities

MAX_TEXTS = 10
FEW_NAMES, CROWDED = 25_000, 50_000
SHOWN_FROM = 0.4
"""The likeness from which a class or a relation is offered to the user for a word."""


class Text(NamedTuple):
    """Tokens that a value may contain, start with or end with."""

    start: int
    end: int


@dataclass(frozen=True)
class Candidates:
    """Its *elements* are numbered through the links, classes, named things, quantities and texts in turn."""

    phrase: Phrase
    words: Sequence[LinkSimilarity]
    links: Sequence[int]
    classes: Sequence[int]
    named: Sequence[Named]
    quantities: Sequence[Quantity]
    texts: Sequence[Text]
    has_few_names: bool
    """Otherwise an ordinary word may well be a name by accident."""

    @cached_property
    def starts(self) -> tuple[int, ...]:
        """The first element of each kind, then the number of elements."""
        sizes = map(len, (self.links, self.classes, self.named, self.quantities, self.texts))
        return (0, *np.cumsum(list(sizes)).tolist())

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """The tokens of each named thing, quantity and text."""
        return [(each[0], each[1]) for kind in (self.named, self.quantities, self.texts) for each in kind]

    @cached_property
    def proper(self) -> frozenset[int]:
        """The positions of words that can hardly be anything but a name, unless the schema spells them."""
        tokens = self.phrase.tokens
        ways = ("exact", "inflected") if self.has_few_names else ("exact",)
        whole = [each for each in self.named if each.match.way in ways]
        named = [range(*each[:2]) for each in whole if each.is_segmented or self.has_few_names]
        return frozenset(
            position
            for position, token in enumerate(tokens)
            if (token.is_capitalised and not is_common(token.key))
            or ((token.is_capitalised or self.has_few_names) and any(position in span for span in named))
        )

    def text(self, place: int) -> str:
        return self.phrase.words(*self.texts[place]).strip("'‘’")

    def including(self, links: Sequence[int], classes: Sequence[int]) -> "Candidates":
        return replace(
            self,
            links=list(dict.fromkeys([*self.links, *links])),
            classes=list(dict.fromkeys([*self.classes, *classes])),
        )


class Linker:
    def __init__(self, item_mapping: ItemMapping, k: int, n: int) -> None:
        self.index, self.similarities, self._item_mapping = item_mapping.index, item_mapping.similarities, item_mapping
        self.schema_names = self.similarities.schema_names
        self.links = Links(self.index, self.schema_names)
        self.is_crowded = len(self.index.names) > CROWDED
        self.passages = Passages(self.index, self.similarities, self.is_crowded)
        self._k, self._n = k, n
        self._link_similarities = LinkSimilarities(self.index, self.similarities, self.links)
        kept = [self.index.classes[number] for number in self.schema_names.classes.ids]
        sizes = np.log1p(np.array([kind.instances for kind in kept], np.float32))
        noise = np.array([kind.noise for kind in kept], np.float32)
        self._class_worth = (1 - 0.15 * noise) * (0.85 + 0.15 * sizes / sizes.max(initial=1))

    def link(self, phrase: Phrase, explanation: Explanation) -> Candidates:
        index, tokens = self.index, phrase.tokens
        with explanation.timing("item mapping"):
            matches = self._item_mapping.names(phrase, self._k)
            explanation.terms = name_terms(phrase, matches)
            words = self._link_similarities.of_phrase(phrase)
        explanation.segmentations = segment(explanation.terms, self._n, explanation)
        with explanation.timing("bipartite graph"):
            named = choose_named(phrase, index, matches, explanation.segmentations)
            named += self.passages.find(phrase, matches, named)
            classes = shortlist_classes(self.schema_names, self._class_worth, words)
            links = shortlist_links(index, self.links, words, named, classes)
            found = Candidates(
                phrase,
                words,
                links.tolist(),
                classes[0].tolist(),
                named,
                find_quantities(tokens),
                _texts(phrase),
                len(index.names) < FEW_NAMES,
            )
            pins = [token.iri for token in tokens if token.iri]
            predicates = [index.predicate_ids[iri] for iri in pins if iri in index.predicate_ids]
            return found.including(
                [role for predicate in predicates for role in (2 * predicate, 2 * predicate + 1)],
                [index.class_ids[iri] for iri in pins if iri in index.class_ids],
            )

    def schema_terms(self, found: Candidates) -> list[Term]:
        """What each word could be as a class or a relation, for the user to see and to pin."""
        terms, slots = [], self.schema_names.classes.slots[list(found.classes)]
        roles = [2 * predicate for predicate in dict.fromkeys(link // 2 for link in found.links)]
        for position, (token, word) in enumerate(zip(found.phrase.tokens, found.words, strict=True)):
            if token.is_function:
                continue
            by_name = np.maximum(word.by_link[[0, 2]][:, roles].mean(axis=0), word.by_link[6, roles])
            if kinds := self._nearest(found.classes, word.by_class[slots].tolist()):
                terms.append(Term(position, position + 1, token.text, "class", kinds))
            if relations := self._nearest([role // 2 for role in roles], by_name.tolist()):
                terms.append(Term(position, position + 1, token.text, "relation", relations))
        return terms

    def _nearest(self, numbers: Sequence[int], qualities: Sequence[float]) -> tuple[Candidate, ...]:
        near = [Candidate(*pair) for pair in zip(numbers, qualities, strict=True) if pair[1] >= SHOWN_FROM]
        return tuple(sorted(near, key=lambda candidate: -candidate.quality)[: self._k])


def _texts(phrase: Phrase) -> list[Text]:
    """Whatever is quoted; and where a word asks for part of a text, any other word or run of capitalised ones."""
    tokens = phrase.tokens
    runs: list[Text] = []
    is_cued = any(token.lemma in TEXT_CUES for token in tokens)
    for position, token in enumerate(tokens):
        if token.is_quoted or (is_cued and token.is_capitalised):
            joins = runs and runs[-1].end == position and not token.after_break
            runs.append(Text(runs.pop().start if joins else position, position + 1))
    single = [
        Text(position, position + 1)
        for position, token in reversed(list(enumerate(tokens)))
        if is_cued and not (token.is_quoted or token.iri or token.lemma in TEXT_CUES)
        if not token.is_function or len(token.key) == 1
    ]
    return list(dict.fromkeys(runs + single))[:MAX_TEXTS]
