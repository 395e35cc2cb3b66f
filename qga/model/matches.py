"""How each word of a search matches each element, as features from 0 to 1."""

import math
from collections import Counter
from functools import lru_cache

import numpy as np

from qga.index.files import Ints
from qga.linking.candidates import Candidates, Linker
from qga.linking.mentions import Named
from qga.linking.passages import sought_words
from qga.linking.schema_names import Floats
from qga.linking.similarity import MISSPELT
from qga.model.fit import PEERS, RETURNS, SHARE
from qga.text import adjectives
from qga.text.keys import key_words

MATCH_FEATURES = 24
(
    WORD,
    HEAD,
    NAME,
    GLOSS,
    INVERSE,
    FAR_CLASS,
    IMPLIED,
    NEAR_CLASS,
    SPAN,
    CLAIM,
    SPELLED,
    SIDE_BY_SIDE,
    WHOLE_NAME,
    LEAD,
    IN_RANGE,
    FUNCTION_WORD,
    BEFORE_SPAN,
    AFTER_SPAN,
    RISES,
    FALLS,
    AHEAD,
) = range(21)
"""The last is four features: what the word matches one to four steps farther on."""
MAIN_ROLE = 0.3
MAX_CODE_HOLDERS = 4


class Matches:
    def __init__(self, linker: Linker) -> None:
        self._index, self._links, self._schema_names = linker.index, linker.links, linker.schema_names
        medians = self._links.column([-1 if p.median is None else abs(p.median) for p in self._index.predicates])
        self._magnitudes = np.where(medians >= 0, np.log1p(np.abs(medians)), -100)
        self._is_age = self._links.column(["age" in key_words(p.label) for p in self._index.predicates])
        self._label_words = lru_cache(4096)(lambda link: frozenset(key_words(self._index.predicates[link // 2].label)))

    def of(self, found: Candidates, fit: Floats) -> Floats:
        """By word, element and feature."""
        starts, tokens = found.starts, found.phrase.tokens
        rows = np.zeros((len(tokens), starts[-1], MATCH_FEATURES), np.float32)
        self._links_and_classes(found, rows)
        for element, (start, end) in enumerate(found.spans, starts[2]):
            rows[start:end, element, SPAN] = 1
            rows[max(start - 1, 0) : start, element, BEFORE_SPAN] = rows[end : end + 1, element, AFTER_SPAN] = 1
        self._describing(found, rows)
        self._in_range(found, rows)
        self._polarity(found, rows)

        schema = rows[:, : starts[2]]
        likeness = np.maximum(schema[..., [WORD, NAME]].mean(axis=2), schema[..., [INVERSE, IMPLIED]].max(axis=2) * 0.9)
        schema[..., SPELLED] = spelled = schema[..., WORD] >= MISSPELT
        schema[1:, :, SIDE_BY_SIDE] = spelled[1:] & spelled[:-1]
        schema[:-1, :, SIDE_BY_SIDE] = np.maximum(schema[:-1, :, SIDE_BY_SIDE], schema[1:, :, SIDE_BY_SIDE])
        schema[..., WHOLE_NAME] *= schema[..., WORD] > 0.5
        full = np.maximum(likeness, schema[..., WORD] * schema[..., WHOLE_NAME])
        lead = full - full.max(axis=1, keepdims=True, initial=0)
        schema[..., LEAD] = np.maximum(0, 1 + 5 * lead) * (full > 0.15)
        # A word that is typed twice takes two steps to use up.
        repeats = Counter(token.lemma for token in tokens)
        shares = np.array([1 / repeats[token.lemma] if token.lemma else 1 for token in tokens], np.float32)
        schema[..., CLAIM] = np.clip((np.maximum(full, spelled) - 0.25) / 0.6, 0, 1) * shares[:, None]

        aims = np.zeros(rows.shape[:2], np.float32)
        aims[:, : starts[2]] = np.maximum(full * full, schema[..., IN_RANGE] * 0.5)
        weights = [each.match.quality * 0.8**each.place * (0.7 + 0.3 * each.is_segmented) for each in found.named]
        aims[:, starts[2] : starts[3]] = rows[:, starts[2] : starts[3], SPAN] * np.array(weights, np.float32)
        onward = np.maximum(fit[:-1, :, SHARE] ** 0.3, 0.5 * fit[:-1, :, PEERS]) * (1 - 0.4 * fit[:-1, :, RETURNS])
        # Two owners of one value are seldom meant as joined by it.
        onward[: starts[1]] *= 1 - 0.6 * self._links.to_literal[list(found.links), None] * (
            np.arange(starts[-1]) < starts[1]
        )
        for step in range(4):
            reach = onward if step == 0 else onward[:, : starts[1]]
            rows[..., AHEAD + step] = (aims[:, None, :] * reach).max(axis=2, initial=0)
            aims = rows[:, : starts[1], AHEAD + step]
        return rows

    def _links_and_classes(self, found: Candidates, rows: Floats) -> None:
        _, classes, named = found.starts[:3]
        links, schema_names = np.array(found.links, np.intp), self._schema_names
        slots, both_ways = schema_names.classes.slots[list(found.classes)], np.concatenate((links, links ^ 1))
        for row, token, word in zip(rows, found.phrase.tokens, found.words, strict=True):
            by_link = word.by_link.take(both_ways, axis=1)
            row[:classes, :NEAR_CLASS] = by_link[:, :classes].T
            row[:classes, NEAR_CLASS] = by_link[FAR_CLASS, classes:]
            row[classes:named, WORD] = word.similarity.class_word[slots]
            row[classes:named, NAME] = word.similarity.class_name[slots]
            if token.iri:
                row[classes:named, :GLOSS] = np.array([self._index.classes[c].iri == token.iri for c in found.classes])[
                    :, None
                ]
            elif token.is_function:
                row[:classes, FUNCTION_WORD] = [token.key in self._label_words(link) for link in found.links]
        typed = np.max([word.similarity.words for word in found.words], axis=0) ** 2
        rows[:, :classes, WHOLE_NAME] = schema_names.predicates.coverage(typed)[self._links.slots[links]]
        rows[:, classes:named, WHOLE_NAME] = schema_names.classes.coverage(typed)[slots]

    def _describing(self, found: Candidates, rows: Floats) -> None:
        """How well each word says what a named thing is: by its classes, and by a relation that it is the value of."""
        roles, schema_names = self._links.count, self._schema_names
        by_class = np.array([word.by_class for word in found.words])
        by_name = np.array([word.similarity.predicate_name for word in found.words])
        for element, each in enumerate(found.named, found.starts[2]):
            traits, counts = self._index.traits(each.nodes[0])
            split = traits.searchsorted(roles)
            as_value = counts[:split] * (traits[:split] % 2)
            valued = traits[:split][as_value > MAIN_ROLE * as_value.max(initial=0)]
            if each.match.source == "code":
                valued = np.union1d(valued, self._coding(found, each, traits[:split]))
            rows[:, element, FAR_CLASS] = by_class[:, schema_names.classes.slots[traits[split:] - roles]].max(
                1, initial=0
            )
            rows[:, element, INVERSE] = by_name[:, self._links.slots[valued]].max(axis=1, initial=0)

    def _coding(self, found: Candidates, named: Named, roles: Ints) -> Ints:
        """The links to the very code that was typed."""
        roles, index = roles.compress(self._links.to_code[roles]), self._index
        if index.text is None or len(roles) < 2:
            return roles
        holders = index.text.holders(sought_words(found.phrase.tokens[named.start : named.end]), MAX_CODE_HOLDERS)
        predicates = {each.predicate for each in holders}
        return roles.compress([index.predicates[role // 2].iri in predicates for role in roles.tolist()])

    def _polarity(self, found: Candidates, rows: Floats) -> None:
        """Whether more of an adjective is a higher value. The oldest has the earliest date, but the greatest age."""
        links = list(found.links)
        for row, token in zip(rows, found.phrase.tokens, strict=True):
            if degree := adjectives.degree(token.key):
                to_date, to_number = self._links.to_date[links], self._links.to_number[links]
                is_age = self._is_age[links] * to_number * degree.of_time
                agrees = to_date * (1 - is_age) if degree.of_time else to_number
                row[: len(links), RISES if degree.greater else FALLS] = agrees
                row[: len(links), FALLS if degree.greater else RISES] = is_age

    def _in_range(self, found: Candidates, rows: Floats) -> None:
        links = list(found.links)
        for each in found.quantities:
            near = np.zeros(len(links), np.float32)
            if each.number is not None:
                gaps = np.abs(self._magnitudes[links] - math.log1p(abs(each.number)))
                near = self._links.to_number[links] * (0.2 + 0.8 / (1 + gaps))
            if each.date is not None:
                near = np.maximum(0.8 * near, self._links.to_date[links])
            rows[each.start : each.end, : len(links), IN_RANGE] = near
