"""What it costs to take each word of one search for each link or class, or to leave it unused."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qga.full.pricing import FREE, Charge, Prices
from qga.full.schema import Schema
from qga.full.steps import Name, Rest
from qga.full.words import Words
from qga.linking.senses import MISSPELT
from qga.linking.wording import Floats
from qga.text.english import (
    LIGHT_WORDS,
    UNITS,
    VAGUE_KINDS,
    can_be_verb,
    is_participle,
    is_plural,
)
from qga.text.phrase import Phrase

LEAST_RELATION_LIKENESS = 0.2
LEAST_CLASS_LIKENESS = 0.5
CLASS_MARGIN = 4.0
TOPIC = 0.85
INDISPENSABLE = Rest(Charge(math.inf, {}))


class KindClue(NamedTuple):
    word: int
    kind: int
    charge: Charge


class Clues(Words):
    def __init__(self, phrase: Phrase, names: Sequence[Name], schema: Schema, k: int) -> None:
        super().__init__(phrase, names, schema)
        self.k, self.tariff, self.outlooks = k, schema.tariff, schema.outlooks
        self.relations = self._relations()
        self.kinds = self._kinds()
        self.unused = tuple(self._unused(position) for position in range(len(self.tokens)))

    def unstated(self, name: Name | None, link: int) -> Charge:
        """The cost of leaving a link unsaid. It goes without saying where a plural names a kind, as "comedies" does."""
        if name and name.match.way == "inflected" and not self.links.forward[link]:
            return self.tariff.charge(implicit_kind=1)
        return self.tariff.charge(implicit=1)

    def _relations(self) -> Prices:
        table, links = self.schema.wording.predicates, self.links
        uncovered = 1 - table.coverage(self.matches)
        tokens = [self.tokens[word] for word in self.words]

        def column(values: Sequence[float]) -> Floats:
            return np.array(values, np.float32)[:, None]

        completes = (self.word >= MISSPELT) & (self.name < MISSPELT) & (self.typed >= MISSPELT)
        in_longer_name = completes.any(axis=1, keepdims=True)
        inner = column([self.is_inner(word) for word in self.words])
        # A verb is akin to the things that it takes: "graduate" to a university, "speak" to a language.
        topic = column([self.verbs[word] for word in self.words]) * TOPIC * self.range[:, links.natural]
        likeness = np.maximum(np.maximum(self.word, self.name), topic)
        glossed = np.maximum(likeness, self.gloss)
        # "direct" is a verb beside "director", where "film" beside "film" is not.
        verb = np.maximum(
            column([self.verbs[word] for word in self.words]),
            column([can_be_verb(token.key) for token in tokens]) * (likeness >= MISSPELT) * (likeness < 1),
        )
        prices = self.tariff.prices(
            likeness.shape,
            relation=1,
            relation_word=1 - likeness,
            relation_far=np.maximum(0.5 - glossed, 0),
            relation_unlike=(1 - np.maximum(glossed, self.range)) ** 2,
            relation_inexact=likeness < MISSPELT,
            relation_name=1 - self.name,
            relation_gloss=1 - self.gloss,
            relation_range=(1 - verb) * (1 - self.range),
            relation_uncovered=np.minimum(uncovered[links.slots[0]], uncovered[links.slots[1]]),
            relation_entry_unsaid=links.mediated * uncovered[links.entry_slots],
            relation_exit_unsaid=links.mediated * uncovered[links.slots[1]],
            relation_headless=(1 - verb) * (1 - self.head.max(axis=0, initial=0)),
            relation_outdone=np.maximum(column(self.nearest) - likeness, 0),
            relation_rival=self.rival,
            relation_sibling=in_longer_name * (self.word < MISSPELT) * (self.typed > 0) * (self.typed < MISSPELT),
            relation_class_word=column(self.names_class) * (likeness < MISSPELT) * (1 - self.range),
            relation_light=column([token.lemma in LIGHT_WORDS for token in tokens]),
            relation_backward_noun=(1 - verb) * (1 - inner) * self.links.backward,
            relation_backward_inner=(1 - verb) * inner * self.links.backward,
            relation_backward_verb=verb * self.links.backward,
            relation_backward_peers=(1 - verb) * (self.links.backward * self.links.among_peers),
            relation_verb=verb,
            relation_named=column([self.named[word] for word in self.words]) * (likeness < MISSPELT),
            relation_capitalised=column([token.is_capitalised for token in tokens]),
            relation_question_word=column([token.is_function for token in tokens]),
        )
        prices.costs[glossed < LEAST_RELATION_LIKENESS] = np.inf
        return prices

    def _kinds(self) -> list[KindClue]:
        schema, table = self.schema, self.schema.wording.classes
        clues = [
            KindClue(position, schema.index.class_ids[token.iri], self.tariff.charge(kind=1))
            for position, token in enumerate(self.tokens)
            if token.iri in schema.index.class_ids
        ]
        uncovered, unspelled = 1 - table.coverage(self.matches), table.unmatched(self.matches >= MISSPELT)
        for word, sense in zip(self.words, self.senses, strict=True):
            slots = np.flatnonzero(sense.class_word >= LEAST_CLASS_LIKENESS)
            token = self.tokens[word]
            if token.is_function or not len(slots):
                continue
            prices = self.tariff.prices(
                slots.shape,
                kind=1,
                kind_word=1 - sense.class_word[slots],
                kind_inexact=sense.class_word[slots] < MISSPELT,
                kind_derived=(sense.class_word[slots] >= MISSPELT) * (sense.class_word[slots] < 1),
                kind_name=1 - sense.class_name[slots],
                kind_uncovered=uncovered[slots],
                kind_unspelled=np.maximum(unspelled[slots] - (sense.class_word[slots] < MISSPELT), 0),
                kind_noise=schema.class_noise[slots],
                kind_rare=schema.class_rare[slots],
                kind_verb=is_participle(token.key),
                kind_capitalised=token.is_capitalised,
                kind_named=self.named[word] * (sense.class_word[slots] < MISSPELT),
            )
            best = np.argsort(prices.costs, kind="stable")[: self.k]
            best = best[prices.costs[best] <= prices.costs[best[0]] + CLASS_MARGIN]
            clues += [KindClue(word, int(table.ids[slots[place]]), prices.at(place)) for place in best]
        return sorted(clues, key=lambda clue: clue.charge.cost)

    def _counts_next(self, position: int) -> bool:
        """Whether a number only says how many answers to expect, as in "the 3 official languages of Belgium"."""
        return (
            any(
                found.tokens == 1 << position and test.order == "=" and test.date is None
                for found in self.operators.thresholds
                for test in found.tests
            )
            and not self.content & ((1 << position) - 1)
            and any(is_plural(t.key) for t in self.tokens[position : position + 3])
        )

    def _unused(self, position: int) -> Rest:
        token, bit = self.tokens[position], 1 << position
        if token.is_negation or token.iri:
            return INDISPENSABLE
        if token.is_function:
            return Rest(self.tariff.charge(unused=1)) if self.needed & bit else Rest(FREE, "operator")
        if self._counts_next(position) or (token.lemma in UNITS and self.content & (bit - 1)):
            return Rest(self.tariff.charge(unused_aside=1))
        is_idle = token.lemma in LIGHT_WORDS and token.lemma not in VAGUE_KINDS
        spelled = self.nearest[self.words.index(position)] if position in self.words and not is_idle else 0
        return Rest(
            self.tariff.charge(
                unused=1,
                unused_telling=token.lemma not in LIGHT_WORDS,
                unused_rare=1 - self.schema.senses.commonness(token.key),
                unused_marked=token.is_capitalised + 2 * token.is_quoted,
                unused_name=self.named[position],
                unused_schema_word=spelled >= MISSPELT,
                unused_near_schema=float(spelled),
                unused_verb=is_participle(token.key),
                unused_listed=self.listed[position],
                unused_number=token.is_number,
                unused_quantifier=bool(self.quantifying & bit),
                unused_aggregate=bool(self.aggregating & bit),
                unused_sharing=bool(self.operators.sharing & bit),
                unused_first=not self.content & (bit - 1) and token.lemma not in LIGHT_WORDS,
            )
        )
