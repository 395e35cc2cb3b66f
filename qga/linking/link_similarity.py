"""How near each word of a search is to each link and class."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qga.index import Index
from qga.linking.links import Links
from qga.linking.schema_names import Floats
from qga.linking.similarity import CACHE_BYTES, Similarities, Similarity
from qga.text import adjectives
from qga.text.english import lemma
from qga.text.phrase import Phrase, Token

LATER_NOUN = 0.94
"""Each noun that an adjective may measure counts for this much of the one before."""
QUESTION_NOUNS = {"who": ("person",), "whom": ("person",), "where": ("place", "location"), "when": ("date", "year")}
ROUTE_NOUNS = {"from": ("origin", "source", "departure", "start"), "to": ("destination", "target", "arrival", "end")}


class LinkSimilarity(NamedTuple):
    """Of one word, from 0 to 1."""

    similarity: Similarity
    by_link: Floats
    """Rows: to a word of its name, to the head word, to the whole name, to its gloss, to its inverse's name, to the
    classes that it leads to, and through the nouns that the word measures or asks for."""
    by_class: Floats
    """By slot, to the class's words and its whole name together."""
    overall: Floats
    """The best of the rows, and of the links beyond a mediator."""


class LinkSimilarities:
    def __init__(self, index: Index, similarities: Similarities, links: Links) -> None:
        self._index, self._similarities, self._links = index, similarities, links
        self._of_word = lru_cache(max(16, min(4096, CACHE_BYTES // (32 * links.count + 1))))(self._look_up)
        self._nothing = self._spread(similarities.nothing, similarities.nothing)

    def of_phrase(self, phrase: Phrase) -> list[LinkSimilarity]:
        is_route = ROUTE_NOUNS.keys() <= {token.key for token in phrase.tokens}
        return [
            self._of_word(token.key, False)
            if is_route and token.key in ROUTE_NOUNS
            else self._of(token, phrase.is_foreign)
            for token in phrase.tokens
        ]

    def _of(self, token: Token, foreign: bool) -> LinkSimilarity:
        if token.iri:
            return self._pinned(token.iri)
        if token.key in QUESTION_NOUNS:
            return self._of_word(token.key, False)
        if token.is_function or token.is_negation or token.is_number:
            return self._nothing
        return self._of_word(token.lemma if token.text[-2:-1] in ("'", "’") else token.key, foreign)

    def _look_up(self, word: str, foreign: bool) -> LinkSimilarity:
        degree = adjectives.degree(word) or adjectives.degree(lemma(word))
        nouns = QUESTION_NOUNS.get(word) or ROUTE_NOUNS.get(word) or (degree.nouns if degree else ())
        implied = self._similarities.nothing
        for place, noun in enumerate(nouns):
            implied |= self._similarities.of(noun) * LATER_NOUN**place
        if word in QUESTION_NOUNS or word in ROUTE_NOUNS:
            asked = self._spread(implied, implied)
            asked.by_link[:5] = 0
            return LinkSimilarity(
                self._similarities.nothing, asked.by_link, asked.by_class * 0, asked.overall * np.float32(0.6)
            )
        return self._spread(self._similarities.of(word, foreign=foreign), implied)

    def _spread(self, similarity: Similarity, implied: Similarity) -> LinkSimilarity:
        links = self._links
        by_class = (similarity.class_word + similarity.class_name) * np.float32(0.5)
        names = (
            similarity.predicate_word,
            similarity.predicate_head,
            similarity.predicate_name,
            similarity.predicate_gloss,
        )
        by_link = np.empty((7, links.count), np.float32)
        by_link[:4] = np.array(names).take(links.slots, axis=1)
        by_link[4] = similarity.predicate_name.take(links.inverse_slots)
        by_link[5] = (
            (by_class.take(links.class_slots) * links.class_weights).max(axis=0).reshape(-1, 2)[:, ::-1].ravel()
        )
        by_link[6] = (implied.predicate_word + implied.predicate_name).take(links.slots) * np.float32(0.5)
        overall = np.maximum((by_link[0] + by_link[2]) * np.float32(0.5), by_link[3:].max(axis=0) * np.float32(0.8))
        beyond = overall.take(links.ways_out).max(axis=1) * np.float32(0.85)
        overall[links.mediated] = np.maximum(overall[links.mediated], beyond)
        return LinkSimilarity(similarity, by_link, by_class, overall)

    def _pinned(self, iri: str) -> LinkSimilarity:
        _, by_link, by_class, overall = self._spread(self._similarities.nothing, self._similarities.nothing)
        if (predicate := self._index.predicate_ids.get(iri)) is not None:
            by_link[:4, 2 * predicate : 2 * predicate + 2] = overall[2 * predicate : 2 * predicate + 2] = 1
        return LinkSimilarity(self._similarities.nothing, by_link, by_class, overall)
