"""Each word and element of a search by itself, as features from 0 to 1. None names a predicate, entity or graph."""

import math
from typing import get_args

import numpy as np

from qga.index import Predicate
from qga.index.names import SOURCES
from qga.linking.candidates import Candidates, Linker
from qga.linking.entities import Way
from qga.linking.mentions import Named
from qga.linking.schema_names import Floats
from qga.text import adjectives, english
from qga.text.keys import key_words
from qga.text.phrase import Token
from qga.text.quantities import Quantity

WORD_FEATURES = 30
KINDS = 5
OWN_FEATURES = 42
"""Of an element. Each kind has a block of its own, after the flags that tell the kind."""
_WAYS = get_args(Way)
_SOURCES = SOURCES[:9]
_FEW_NAMES, _MANY_NAMES = 1_000, 500_000


def squashed(number: float, most: float) -> float:
    return min(1.0, math.log1p(max(number, 0)) / math.log1p(max(most, 1)))


class Descriptions:
    def __init__(self, linker: Linker) -> None:
        self._index, self._links, self._similarities = linker.index, linker.links, linker.similarities
        index, links = self._index, self._links
        self._most_popular = index.degree(0) if index.nodes else 1
        self._largest_class = max((kind.instances for kind in index.classes), default=1)
        self._crowding = min(1, math.log1p(len(index.names) / _FEW_NAMES) / math.log(_MANY_NAMES / _FEW_NAMES))
        """The chance that an ordinary word is one of the graph's names by accident."""
        own = np.array([_predicate(p) for p in index.predicates], np.float32).reshape(-1, 16).repeat(2, axis=0)
        fans = [p.triples / max(1, ends) - 1 for p in index.predicates for ends in (p.subjects, p.objects)]
        fan_out, back = np.array([squashed(fan, 30) for fan in fans], np.float32), np.arange(links.count) ^ 1
        directed = [links.to_number, links.to_date, links.to_literal, links.to_mediator, fan_out]
        columns = [*directed, *(column[back] for column in directed), links.forward, links.to_boolean]
        columns += [links.noise, links.undeclared, links.popularity, links.reverse != back]
        # Where subjects are also objects, only the words can tell the direction.
        among_peers = (
            links.column([max(links.share(p, p + 1), links.share(p + 1, p)) for p in range(0, links.count, 2)]) ** 0.5
        )
        columns += [among_peers, among_peers * ~links.forward, among_peers * links.forward]
        columns.append(links.column([p.iri in index.label_predicates for p in index.predicates]))
        # What a name says of its direction means the opposite when it is followed backwards.
        self._of_link = np.column_stack([*columns, own, own[:, :6] * ~links.forward[:, None]]).astype(np.float32)

    def words(self, found: Candidates, likeness: Floats) -> Floats:
        """`likeness` is of each word to each element."""
        parts = likeness[:, : found.starts[1]], likeness[:, found.starts[1] : found.starts[2]]
        nearest = np.column_stack([part.max(axis=1, initial=0) for part in parts]).tolist()
        tokens = found.phrase.tokens
        named = [0.0] * len(tokens)
        for each in found.named:
            for position in range(each.start, each.end):
                named[position] = max(named[position], each.match.quality * (0.6 + 0.4 * each.is_segmented))
        counted = {position for each in found.quantities for position in range(each.start, each.end)}
        return np.array(
            [
                (
                    *self._word(token),
                    named[position],
                    position in counted,
                    *nearest[position],
                    position == 0,
                    position + 1 == len(tokens),
                    position + 1 < len(tokens) and tokens[position + 1].after_break,
                    self._similarities.model is None,
                    self._crowding,
                )
                for position, token in enumerate(tokens)
            ],
            np.float32,
        )

    def elements(self, found: Candidates) -> Floats:
        starts = found.starts
        rows = np.zeros((starts[-1], KINDS + OWN_FEATURES), np.float32)
        rows[: starts[1], KINDS:] = self._of_link[list(found.links)]
        blocks = (
            [self._class(number) for number in found.classes],
            [self._named(found, each) for each in found.named],
            [_quantity(each) for each in found.quantities],
            [_text(found.phrase.tokens[start:end]) for start, end in found.texts],
        )
        rows[: starts[1], 0] = 1
        for kind, block in enumerate(blocks, 1):
            if block:
                rows[starts[kind] : starts[kind + 1], kind] = 1
                rows[starts[kind] : starts[kind + 1], KINDS : KINDS + len(block[0])] = block
        return rows

    def _word(self, token: Token) -> tuple[float, ...]:
        key = token.key
        degree = adjectives.degree(key)
        return (
            token.is_function,
            token.is_negation,
            token.is_number,
            token.after_break,
            token.after_dash,
            token.is_quoted,
            token.is_capitalised,
            token.iri is not None,
            token.text[-2:-1] in ("'", "’"),
            english.is_word(key),
            english.is_common(key),
            self._similarities.commonness(key),
            english.is_plural(key),
            english.is_participle(key),
            token.lemma in english.LIGHT_WORDS,
            token.lemma in english.UNITS,
            degree is not None and adjectives.superlative(key) is not None,
            degree is not None and adjectives.comparative(key) is not None,
            degree is not None and degree.greater,
            degree is not None and not degree.greater,
            degree is not None and degree.of_time,
        )

    def _class(self, number: int) -> tuple[float, ...]:
        kind = self._index.classes[number]
        size = squashed(kind.instances, self._largest_class)
        return size, kind.noise, bool(kind.parents), min(1, len(kind.label.split()) / 4), kind.instances < 2

    def _named(self, found: Candidates, named: Named) -> tuple[float, ...]:
        start, end, nodes, match = named[:4]
        index, tokens = self._index, found.phrase.tokens
        span = tokens[start:end]
        words = [token for token in span if not token.is_function]
        marked = any(token.is_capitalised or token.is_quoted or token.iri for token in span)
        neighbours = [tokens[start - 1]] if start and not span[0].after_break else []
        neighbours += [token for token in tokens[end : end + 1] if not token.after_break]
        degree = index.degree(nodes[0])
        rival = max(index.degree(other.nodes[0]) for other in found.named if other[:2] == named[:2])
        return (
            *(match.way == way for way in _WAYS),
            *(match.source == source for source in _SOURCES),
            match.quality,
            squashed(match.missing, 4),
            match.ends_name,
            match.other_language,
            squashed(degree, self._most_popular),
            squashed(degree, 200),
            squashed(rival / max(degree, 1) - 1, 200),
            squashed(named.place, 9),
            named.is_segmented,
            len(nodes) > 1,
            squashed(len(words), 5),
            marked,
            not marked and all(english.is_common(token.key) for token in words),
            not marked and all(self._similarities.is_spelled(token.key) for token in words),
            not marked and any(token.is_capitalised for token in tokens),
            sum(token.is_capitalised for token in neighbours) / 2,
            any(token.after_break for token in span[1:]),
            all(token.is_number for token in words),
            any(other.start <= start and end <= other.end and other[:2] != named[:2] for other in found.named),
            span[0].is_function or span[-1].is_function,
            end - start == len(tokens),
        )


def _predicate(predicate: Predicate) -> tuple[float, ...]:
    words = key_words(predicate.label) or [""]
    is_verb = words[0].endswith("ed") or (english.is_plural(words[0]) and english.can_be_verb(words[0]))
    median = predicate.median
    return (
        words[-1] == "by",
        words[-1] == "of",
        words[-1] in english.PREPOSITIONS,
        words[-1].endswith(("er", "or")),
        is_verb,
        words[0] in ("has", "is"),
        min(1, len(words) / 4),
        words[-1] in ("name", "title", "label"),
        words[-1] in ("id", "code", "number"),
        "age" in words,
        squashed(abs(median or 0), 1e9),
        median is not None and 1000 <= median <= 2100,
        squashed(predicate.objects, 1000),
        squashed(predicate.subjects, 1000),
        bool(predicate.comment),
        bool(predicate.equivalents),
    )


def _quantity(quantity: Quantity) -> tuple[float, ...]:
    number = quantity.number
    return (
        number is not None,
        quantity.date is not None,
        quantity.years > 1,
        quantity.is_ordinal,
        squashed(abs(number or 0), 1e9),
        squashed(abs(number or 0), 20),
        number == 1,
        bool(number and number % 1),
    )


def _text(span: tuple[Token, ...]) -> tuple[float, ...]:
    return span[0].is_quoted, span[0].is_capitalised, len(span) > 1, len(span[0].key) == 1
