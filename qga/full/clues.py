"""What each word of one search could stand for, and at what cost, as tables over all links and classes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qga.full.pricing import FREE, Charge, Prices
from qga.full.schema import QUESTION_RELATIONS, Schema
from qga.full.steps import Name, Rest
from qga.language import adjectives
from qga.language.english import LIGHT_WORDS, VERB_PREPOSITIONS, can_be_verb, is_common, is_participle, is_plural
from qga.language.operators import find_operators, mask, positions
from qga.language.phrase import Phrase, Token
from qga.language.senses import LONGEST_ABBREVIATION, MISSPELT, SHORTEST_ABBREVIATION, Sense
from qga.language.wording import Floats

LEAST_RELATION_LIKENESS = 0.2
LEAST_CLASS_LIKENESS = 0.5
CLASS_MARGIN = 4.0
SURE_NAME = 0.85
"""A proper noun in a name of this quality is not compared with the schema by its meaning."""
ORIGIN = ("birth", "origin")
"""What "where ... from" asks for."""
TOPIC = 0.85
INDISPENSABLE = Rest(Charge(math.inf, {}))


class KindClue(NamedTuple):
    word: int
    kind: int
    charge: Charge


class Clues:
    def __init__(self, phrase: Phrase, names: Sequence[Name], schema: Schema, k: int) -> None:
        self.phrase, self.tokens, self.names, self.schema, self.k = phrase, phrase.tokens, names, schema, k
        self.tariff, self.links, self.outlooks = schema.tariff, schema.links, schema.outlooks
        self.operators = operators = find_operators(phrase)
        self.content = mask(p for p, token in enumerate(self.tokens) if not token.is_function)
        self.needed = mask(p for p, token in enumerate(self.tokens) if token.key in ("or", "<", "<=", ">", ">="))
        """Function words that cannot be passed over in silence."""
        self.proper = mask(p for p in positions(self.content) if _is_proper(self.tokens[p]))
        self.verbs = [_is_verb(token, self.tokens[p + 1 : p + 2]) for p, token in enumerate(self.tokens)]
        self.negating = mask(p for p, token in enumerate(self.tokens) if token.is_negation)
        self.quantifying = mask(
            p for found in (*operators.superlatives, *operators.thresholds) for p in positions(found.tokens)
        )
        self.aggregating = mask(p for tokens, _ in operators.aggregates for p in positions(tokens))
        self._in_name = [0.0] * len(self.tokens)
        """For each word, the quality of the best name that it is in."""
        self.named = [0.0] * len(self.tokens)
        """How sure it is that each word was meant as a part of a name."""
        for name in names:
            match = name.match
            fame = math.log1p(schema.index.degree(match.node)) / (schema.most_popular or 1)
            for p in positions(name.tokens):
                self._in_name[p] = max(self._in_name[p], match.quality * (match.way != "meaning"))
                self.named[p] = max(
                    self.named[p],
                    SURE_NAME * (self.proper >> p & 1) * self.tokens[p].is_capitalised,
                    match.quality * self._is_name_like(p, fame),
                )

        senses = {p: sense for p in range(len(self.tokens)) if (sense := self._sense(p)) is not schema.senses.nothing}
        self.words = list(senses)
        """The positions of the words that may name a relation or a class. Each has a row in the tables."""
        self.senses = list(senses.values())
        profiles = np.array([schema.profile(sense) for sense in self.senses], np.float32)
        tables = profiles.reshape(len(senses), 6, len(self.links)).swapaxes(0, 1)
        self.word, self.name, self.gloss, self.range, self.head, self.rival = tables
        for row, word in enumerate(self.words):
            if (pinned := schema.index.predicate_ids.get(self.tokens[word].iri or "")) is not None:
                self.word[row] = self.name[row] = (self.links.first // 2 == pinned) | (
                    self.links.arrival // 2 == pinned
                )
        self.matches = np.max([sense.words for sense in (schema.senses.nothing, *self.senses)], axis=0)
        self.nearest = [max(s.predicate_name.max(), s.class_name.max()).item() for s in self.senses]
        """For each row, how near the word is to any predicate or class."""
        self.names_class = [bool(sense.class_name.max() >= MISSPELT) for sense in self.senses]
        self.relations = self._relations()
        self.kinds = self._kinds()
        self.unused = tuple(self._unused(position) for position in range(len(self.tokens)))
        self._rows: dict[int, list[int]] = {}

    def open_rows(self, spent: int) -> list[int]:
        if spent not in self._rows:
            self._rows[spent] = [row for row, word in enumerate(self.words) if not spent >> word & 1]
        return self._rows[spent]

    def unstated(self, name: Name | None, link: int) -> Charge:
        """The cost of leaving a link unsaid. It goes without saying where a plural names a kind, as "comedies" does."""
        if name and name.match.way == "inflected" and not self.links.forward[link]:
            return self.tariff.charge(implicit_kind=1)
        return self.tariff.charge(implicit=1)

    def gap(self, one: int, other: int) -> int:
        """How many content words stand between two sets of tokens, at their nearest."""
        if one > other:
            one, other = other, one
        lowest = other & -other
        below = one & (lowest - 1)
        return (
            (self.content & (lowest - 1) >> below.bit_length() << below.bit_length()).bit_count() if below == one else 0
        )

    def _is_name_like(self, position: int, fame: float) -> float:
        """In a large graph nearly every word is the title of something, which says little of an ordinary one."""
        token = self.tokens[position]
        if _is_proper(token):
            return 1
        if self.verbs[position] or self.schema.senses.is_spelled(token.key):
            return 0
        if any(other.is_capitalised for other in self.tokens):
            return 1 - self.schema.crowding
        return min(1, 1 - self.schema.crowding + fame)

    def _sense(self, position: int) -> Sense:
        token, senses = self.tokens[position], self.schema.senses
        if token.is_function:
            asks = token.key == self.operators.asked and token.key in QUESTION_RELATIONS
            asks &= token.key != "who" or any(name.tokens & self.content == self.content for name in self.names)
            is_origin = token.key == "where" and self.tokens[-1].key == "from"
            return self.schema.nouns(ORIGIN if is_origin else QUESTION_RELATIONS[token.key]) if asks else senses.nothing
        if token.iri in self.schema.index.predicate_ids:
            return self.schema.pinned
        if token.iri or token.is_number or (token.is_negation and token.key != "non"):
            return senses.nothing
        in_name = (self._in_name[position] >= SURE_NAME and _is_proper(token)) or (
            token.is_capitalised and position > 0 and not is_common(token.key)
        )
        operating = (self.quantifying | self.aggregating) >> position & 1 or token.is_negation
        sense = senses.of(token.key, not in_name and not operating, self.phrase.is_foreign)
        if (nouns := adjectives.measured(token.key)) and not in_name:
            sense |= self.schema.nouns(nouns)
        if short := self.abbreviation(position):
            sense |= senses.of(short, False) * MISSPELT
        for first in (position - 1, position):
            pair = self.tokens[max(first, 0) : first + 2]
            if len(pair) == 2 and pair[0].key + pair[1].lemma in self.schema.wording.whole_words:
                sense |= senses.of(pair[0].key + pair[1].lemma, False)
        return sense

    def abbreviation(self, position: int) -> str | None:
        """The start of the word, if a name has it before the next word: "pop" for "population density"."""
        token, pairs = self.tokens[position], self.schema.wording.pairs
        starts = (token.key[:end] for end in range(SHORTEST_ABBREVIATION, LONGEST_ABBREVIATION + 1))
        following = self.tokens[position + 1 : position + 2]
        return next((s for s in starts for then in following if s != token.key and (s, then.lemma) in pairs), None)

    def _relations(self) -> Prices:
        table, links = self.schema.wording.predicates, self.links
        uncovered = 1 - table.coverage(self.matches)
        tokens = [self.tokens[word] for word in self.words]

        def column(values: Sequence[float]) -> Floats:
            return np.array(values, np.float32)[:, None]

        inner = column([0 < self.content & ((1 << word) - 1) and self.content >> word > 1 for word in self.words])
        # A verb is akin to the things that it takes: "graduate" to a university, "speak" to a language.
        topic = column([self.verbs[word] for word in self.words]) * TOPIC * self.range[:, links.natural]
        likeness = np.maximum(np.maximum(self.word, self.name), topic)
        # "direct" is a verb beside "director", where "film" beside "film" is not.
        verb = np.maximum(
            column([self.verbs[word] for word in self.words]),
            column([can_be_verb(token.key) for token in tokens]) * (likeness >= MISSPELT) * (likeness < 1),
        )
        prices = self.tariff.prices(
            likeness.shape,
            relation=1,
            relation_word=1 - likeness,
            relation_far=np.maximum(0.5 - np.maximum(likeness, self.gloss), 0),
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
        prices.costs[np.maximum(likeness, self.gloss) < LEAST_RELATION_LIKENESS] = np.inf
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
        if self._counts_next(position):
            return Rest(self.tariff.charge(unused=1))
        spelled = self.nearest[self.words.index(position)] if position in self.words else 0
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
                unused_number=token.is_number,
                unused_quantifier=bool(self.quantifying & bit),
                unused_aggregate=bool(self.aggregating & bit),
                unused_sharing=bool(self.operators.sharing & bit),
                unused_first=not self.content & (bit - 1) and token.lemma not in LIGHT_WORDS,
            )
        )


def _is_verb(token: Token, following: Sequence[Token]) -> bool:
    """By its form, or by the preposition after it, as in "graduate from" and "reports to"."""
    has_preposition = any(then.key in VERB_PREPOSITIONS and not then.after_break for then in following)
    has_ending = len(token.key) > 5 and token.key.endswith(("ate", "ise", "ize", "ify"))
    return is_participle(token.key) or ((has_preposition or has_ending) and can_be_verb(token.key))


def _is_proper(token: Token) -> bool:
    return token.is_capitalised or not is_common(token.key)
