"""The words of one search: what sort each is, and how near it is to every link. A set of words is a mask of bits."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import or_

import numpy as np

from qga.full.schema import QUESTION_RELATIONS, Schema
from qga.full.steps import Name
from qga.linking.senses import LONGEST_ABBREVIATION, MISSPELT, SHORTEST_ABBREVIATION, Sense
from qga.text import adjectives
from qga.text.english import (
    VERB_PREPOSITIONS,
    can_be_verb,
    is_common,
    is_participle,
)
from qga.text.operators import find_operators, mask, positions
from qga.text.phrase import Phrase, Token

SURE_NAME = 0.85
"""A proper noun in a name of this quality is not compared with the schema by its meaning."""
NEAR = 0.45
ORIGIN = ("birth", "origin")
"""What "where ... from" asks for."""


class Words:
    def __init__(self, phrase: Phrase, names: Sequence[Name], schema: Schema) -> None:
        self.phrase, self.tokens, self.names, self.schema = phrase, phrase.tokens, names, schema
        self.links = schema.links
        self.operators = operators = find_operators(phrase)
        self.content = mask(p for p, token in enumerate(self.tokens) if not token.is_function)
        self.needed = mask(p for p, token in enumerate(self.tokens) if token.key in ("or", "<", "<=", ">", ">="))
        """Function words that cannot be passed over in silence."""
        self.proper = mask(p for p in positions(self.content) if _is_proper(self.tokens[p]))
        opens = [token.after_break and not token.is_quoted for token in self.tokens]
        self.has_commas = any(opens)
        self.listed = [
            self.has_commas and (p == 0 or opens[p]) and all(opens[p + 1 : p + 2]) for p in range(len(opens))
        ]
        """Whether commas set each word apart, as a keyword of its own."""
        self.verbs = [_is_verb(token, self.tokens[p + 1 : p + 2]) for p, token in enumerate(self.tokens)]
        self.negating = mask(p for p, token in enumerate(self.tokens) if token.is_negation)
        self.quantifying = reduce(or_, (found.tokens for found in operators.superlatives + operators.thresholds), 0)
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
        self.typed = self.links.by_name(schema.wording.predicates.coverage(self.matches >= MISSPELT))
        """How much of each link's name the words spell."""
        self.nearest = [max(s.predicate_name.max(), s.class_name.max()).item() for s in self.senses]
        """For each row, how near the word is to any predicate or class."""
        self.names_class = [bool(sense.class_name.max() >= MISSPELT) for sense in self.senses]
        self._rows: dict[int, list[int]] = {}

    def open_rows(self, spent: int) -> list[int]:
        if spent not in self._rows:
            self._rows[spent] = [row for row, word in enumerate(self.words) if not spent >> word & 1]
        return self._rows[spent]

    def is_inner(self, word: int) -> bool:
        """Whether it has content words on both sides."""
        return self.content & ((1 << word) - 1) > 0 and self.content >> word > 1

    def denial(self, spent: int, tokens: int) -> int:
        """The unspent negation that governs these tokens, if any: it governs the next content word."""
        for position in positions(self.negating & ~spent):
            following = self.content >> (position + 1) << (position + 1)
            if following & -following & tokens:
                return 1 << position
        return 0

    def is_near(self, word: int | None, link: int) -> bool:
        """Whether a word, if there is one, is near enough a link to be more than a guess at it."""
        if word not in self.words:
            return True
        return max(table.item(self.words.index(word), link) for table in (self.word, self.gloss, self.range)) >= NEAR

    def gap(self, one: int, other: int, passed: int = 0) -> int:
        """How many content words stand between two sets of tokens, those in `passed` aside."""
        one, other = min(one, other), max(one, other)
        between = (other & -other) - (1 << one.bit_length())
        return (self.content & ~passed & between).bit_count() if between > 0 else 0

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


def _is_verb(token: Token, following: Sequence[Token]) -> bool:
    """By its form, or by the preposition after it, as in "graduate from" and "reports to"."""
    has_preposition = any(then.key in VERB_PREPOSITIONS and not then.after_break for then in following)
    has_ending = len(token.key) > 5 and token.key.endswith(("ate", "ise", "ize", "ify"))
    return is_participle(token.key) or ((has_preposition or has_ending) and can_be_verb(token.key))


def _is_proper(token: Token) -> bool:
    return token.is_capitalised or not is_common(token.key)
