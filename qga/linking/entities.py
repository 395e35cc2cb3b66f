"""Finds the entities and literals that stretches of the keywords name, as people type names."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from rapidfuzz.distance import Prefix

from qga.index import Index, Name
from qga.linking.similarity import MISSPELT, Similarities
from qga.text.english import is_common, is_participle, is_word, stem
from qga.text.phrase import Phrase, Token

Way = Literal["exact", "inflected", "joined", "part", "typo", "derived", "meaning", "initial", "text"]

MAX_NAME_TOKENS = 14
LOOKED_AT = 24
"""Names fetched for one look-up, the most popular first."""
MAX_MISSING_WORDS = 4
SHORTEST_TYPO = 4
SHORTEST_ROOT = 4
NEAR_MEANING = 0.68
MEANING_MARGIN = 0.3
NEAR_PREDICATE = 0.45
MANY_NAMES = 1_000_000

_WAY_QUALITY = {
    "exact": 1.0,
    "inflected": 0.92,
    "joined": 0.92,
    "typo": 0.8,
    "part": 0.75,
    "derived": 0.65,
    "meaning": 0.8,
    "initial": 0.6,
    "text": 0.6,
}
_SOURCE_QUALITY = {"label": 1.0, "iri": 1.0, "alias": 0.95, "redirect": 0.95, "short": 0.92, "code": 0.9}
_SIGNS = "+#"
_PEOPLES = ("ian", "ese", "ish")
_OTHER_SOURCE_QUALITY = 0.8
_OTHER_LANGUAGE_QUALITY = 0.9
_POPULARITY = 0.025
"""What a factor of e in a node's degree is worth against the quality of its match, in choosing the k candidates."""


@dataclass(frozen=True, slots=True)
class Match:
    node: int
    way: Way
    source: str = "label"
    missing: int = 0
    """Words of the name that were not typed."""
    ends_name: bool = True
    """Whether the name's last word was typed, as a surname is."""
    likeness: float = 1.0
    other_language: bool = False

    @property
    def quality(self) -> float:
        quality = _WAY_QUALITY[self.way] * _SOURCE_QUALITY.get(self.source, _OTHER_SOURCE_QUALITY) * self.likeness
        return quality * 0.9**self.missing * (_OTHER_LANGUAGE_QUALITY if self.other_language else 1)


Matches = dict[tuple[int, int], list[Match]]
"""By first token and end, best first."""


def find_names(phrase: Phrase, index: Index, similarities: Similarities, k: int) -> Matches:
    return _Finder(phrase, index, similarities).best(k)


class _Finder:
    def __init__(self, phrase: Phrase, index: Index, similarities: Similarities) -> None:
        self._phrase, self._tokens = phrase, phrase.tokens
        self._index, self._names, self._similarities = index, index.names, similarities
        self._found: Matches = {}

    def best(self, k: int) -> Matches:
        spans = list(self._spans())
        for start, end in spans:
            whole = self._whole(self._tokens[start:end])
            self._add(start, end, (match for match in whole if not self._is_accident(start, end, match)))
        # Inside a longer name that was typed in full, guesses at other names are only noise.
        settled = [span for span, matches in self._found.items() if any(map(self._is_described, matches))]
        for start, end in spans:
            if not any(first <= start and end <= last and last - first > end - start for first, last in settled):
                guesses = self._guesses(self._tokens[start:end], (start, end) in settled)
                self._add(start, end, (match for match in guesses if not self._is_accident(start, end, match)))
        for position, token in enumerate(self._tokens):
            if token.iri and (node := self._index.node(token.iri)) is not None:
                self._found[position, position + 1] = [Match(node, "exact")]
        return {span: self._ranked(self._as_signed(span[1], found))[:k] for span, found in sorted(self._found.items())}

    def _is_accident(self, start: int, end: int, match: Match) -> bool:
        """Among millions of titles, "Danish lake" and "lake, Denmark" are names too. The class is what was meant."""
        span = self._tokens[start:end]
        if len(self._names) < MANY_NAMES or not any(t.text.islower() and self._spells_class(t.key) for t in span):
            return False
        is_parted = match.way == "exact" and any(token.after_break for token in span[1:])
        is_doubtful = is_parted or not len(self._index.traits(match.node)[0])
        return is_doubtful and self._index.label(match.node) != self._phrase.words(start, end)

    def _spells_class(self, word: str) -> bool:
        similarities = self._similarities
        return similarities.is_spelled(word) and bool(similarities.of(word).class_name.max() >= 1)

    def _as_signed(self, end: int, matches: list[Match]) -> list[Match]:
        """Keys hold no punctuation, so only the labels tell C++ from C# and from C."""
        after = self._phrase.text[self._tokens[end - 1].end :]
        typed = after[: len(after) - len(after.lstrip(_SIGNS))]
        exact = {match.node for match in matches if match.way == "exact" and (typed or match.source == "label")}
        if len(exact) < 2:
            return matches
        labels = {node: self._index.label(node, self._phrase.language) for node in exact}
        others = {node for node, label in labels.items() if label[len(label.rstrip(_SIGNS)) :] != typed}
        return matches if others == exact else [match for match in matches if match.node not in others]

    def _spans(self) -> Iterator[tuple[int, int]]:
        tokens = self._tokens
        for start in range(len(tokens)):
            for end in range(start + 1, min(start + MAX_NAME_TOKENS, len(tokens)) + 1):
                span = tokens[start:end]
                if span[-1].iri or span[-1].is_quoted != span[0].is_quoted:
                    break
                # Function words alone, as in "The Who", can only be meant as a name.
                if len(span) == len(tokens) or any(
                    t.is_capitalised or t.is_quoted or not (t.is_function or t.is_negation) for t in span
                ):
                    yield start, end

    def _add(self, start: int, end: int, matches: Iterator[Match]) -> None:
        if found := [match for match in matches if not self._is_vocabulary(match.node)]:
            self._found.setdefault((start, end), []).extend(found)

    def _whole(self, span: Sequence[Token]) -> Iterator[Match]:
        keys = [token.key for token in span]
        typed = " ".join(keys)
        spellings: dict[str, Way] = {typed: "exact"}
        last = span[-1]
        if last.lemma != last.key and last.key.endswith(("s", "men")) and not last.is_function:
            spellings[" ".join([*keys[:-1], last.lemma])] = "exact" if last.text[-2] in "'’" else "inflected"
        if len(span) > 1 and not span[1].after_break and (len(span) <= 3 or len(keys[0]) == len(keys[1]) == 1):
            spellings[keys[0] + " ".join(keys[1:])] = "joined"
        if len(span) == 1 and len(typed) == 4 and typed.isdigit():
            spellings[f"year {typed}"] = "joined"  # as a data cube's .../year/2020 reads
        if "." in span[0].text and not span[0].is_number:
            spellings.setdefault(" ".join([*keys[0], *keys[1:]]), "exact")
        for key, way in spellings.items():
            if not all(map(self._names.frequency, key.split())):
                continue
            for name in self._names.exact(key, LOOKED_AT):
                # Nobody means George Orwell by "go".
                if name.source not in ("acronym", "code") or not (last.text.islower() and is_common(key)):
                    yield self._match(name, way)

    def _guesses(self, span: Sequence[Token], is_named: bool) -> Iterator[Match]:
        if span[0].is_function or span[-1].is_function:
            return
        words = [word for token in span if not token.is_function for word in token.key.split()]
        if span[-1].text[-2:-1] in ("'", "’"):
            words[-1] = span[-1].lemma
        if len(words) > 5 or all(token.is_number for token in span) or any(token.is_negation for token in span):
            return
        if breaks := sum(token.after_break for token in span[1:]):
            # "prime minister, Spain" may be a name that has only lost its "of".
            yield from (match for match in self._parts(words, "part") if not match.missing) if breaks == 1 else ()
            return
        if len(span) > 1 or span[0].is_capitalised or not (is_common(words[0]) and is_participle(words[0])):
            yield from self._parts(words, "part")
        if not is_named:
            yield from self._misspelt(span)
            yield from self._by_initials(words)
        if len(span) == 1 and span[0].key.isalpha() and not (is_named and self._is_proper_label(span[0].key)):
            yield from self._kindred(span[0])
            yield from self._initial(span[0].key)
        if len(span) == 2 and not is_named and span[1].key.removesuffix("s").endswith(("an", *_PEOPLES)):
            yield from self._derived(_singular(span[1]), f"{span[0].key} ")

    def _is_proper_label(self, key: str) -> bool:
        """A people's adjective is often a label too, that of its language."""
        is_label = any(name.source == "label" for name in self._names.exact(key, 1))
        return is_label and not is_common(key) and not key.endswith(_PEOPLES)

    def _parts(self, words: Sequence[str], way: Way, likeness: float = 1.0) -> Iterator[Match]:
        for name in self._names.containing(words, LOOKED_AT):
            held = [word for word in name.key.split() if word in words or word not in ("the", "of", "and", "a")]
            missing = max(0, len(held) - len(words))
            # "Order" is the class, and no part of the name "order 1042".
            is_numbered = (
                held[-1].isdigit() and held[:-1] == list(words) and all(map(self._similarities.is_spelled, words))
            )
            if missing <= min(MAX_MISSING_WORDS, len(words) + 1) and not is_numbered:
                yield self._match(name, way, missing, held[-1] == words[-1], likeness)

    def _misspelt(self, span: Sequence[Token]) -> Iterator[Match]:
        keys = [token.key for token in span]
        for place, token in enumerate(span):
            # Alone, a word must be long enough that its correction is no accident.
            if len(token.key) < SHORTEST_TYPO + (len(span) == 1) or not self._may_be_typo(token, len(span) > 1):
                continue
            for word in self._names.corrections(token.key, 4):
                mended = [*keys[:place], word, *keys[place + 1 :]]
                yield from (self._match(name, "typo") for name in self._names.exact(" ".join(mended), LOOKED_AT))
                if len(span) <= 2 and not self._names.frequency(token.key):
                    yield from self._parts(mended, "typo", _WAY_QUALITY["part"])

    def _may_be_typo(self, token: Token, in_company: bool) -> bool:
        if not token.key.isalpha() or token.is_function:
            return False
        if is_word(token.key):
            return token.is_capitalised and not self._names.frequency(token.key)
        return self._names.frequency(token.key) <= (2 if in_company else 0)

    def _by_initials(self, words: Sequence[str]) -> Iterator[Match]:
        """ "A. Einstein", and "Ben Franklin"."""
        *given, surname = words
        if not 1 <= len(given) <= 2 or (len(given[0]) > 1 and (len(given) > 1 or is_common(surname))):
            return
        for name in self._names.containing([surname], LOOKED_AT):
            *first, last = name.key.split()
            if last == surname and len(first) >= len(given) and all(map(str.startswith, first, given)):
                yield self._match(name, "part", len(first) - len(given) + 1)

    def _kindred(self, token: Token) -> Iterator[Match]:
        """Names that the word derives from: Canada for "Canadian", by spelling; Denmark for "Danish", by meaning."""
        if is_word(word := _singular(token)):
            yield from self._derived(word)
        likeness = self._similarities.of(token.key).values
        for place in np.flatnonzero(likeness >= max(NEAR_MEANING, likeness.max(initial=0) - MEANING_MARGIN)):
            node = self._similarities.schema_names.values[place]
            # Canada is near "USA" too, but as a peer of what the word names.
            if not any(self._are_peers(node, name.node) for name in self._names.exact(token.key, 1)):
                yield Match(node, "meaning", likeness=float(likeness[place]))

    def _initial(self, word: str) -> Iterator[Match]:
        """A value of one letter stands for a word that is near its predicate, as "F" does for "female" under "sex"."""
        for name in self._names.exact(word[0], LOOKED_AT) if is_common(word) and len(word) > 2 else ():
            if name.source == "literal":
                slots = self._similarities.schema_names.predicates.slots[self._index.traits(name.node)[0] // 2]
                if NEAR_PREDICATE <= self._similarities.of(word).predicate_word[slots].max(initial=0) < MISSPELT:
                    yield self._match(name, "initial")

    def _derived(self, word: str, before: str = "") -> Iterator[Match]:
        """`before` is the start of a longer name, as in "South African"."""
        root = min(stem(word), word[:-3] if word.endswith(_PEOPLES) else word.rstrip("ni"), key=len)
        if len(root) >= SHORTEST_ROOT and root != word:
            for name in self._names.completing(before + root, LOOKED_AT):
                last = name.key.removeprefix(before)
                if " " not in last and Prefix.similarity(last, word) >= max(len(root), len(last) - 3) and last != word:
                    yield self._match(name, "derived")

    def _are_peers(self, one: int, other: int) -> bool:
        own, others = (set(self._index.traits(node)[0].tolist()) for node in (one, other))
        return 2 * len(own & others) > min(len(own), len(others))

    def _match(self, name: Name, way: Way, missing: int = 0, ends_name: bool = True, likeness: float = 1.0) -> Match:
        wanted, tag = self._phrase.language, name.language
        foreign = bool(wanted and tag and tag.partition("-")[0] != wanted.partition("-")[0])
        return Match(name.node, way, name.source, missing, ends_name, likeness, foreign)

    def _is_vocabulary(self, node: int) -> bool:
        """A class or predicate of which the graph says nothing else is no entity."""
        if len(self._index.traits(node)[0]):
            return False
        iri = str(self._index.term(node))
        return iri in self._index.class_ids or iri in self._index.predicate_ids

    def _is_described(self, match: Match) -> bool:
        return self._index.degree(match.node) > 1

    def _ranked(self, matches: list[Match]) -> list[Match]:
        best = {
            match.node: match for match in sorted(matches, key=lambda match: (match.way != "meaning", match.quality))
        }

        def loss(match: Match) -> tuple[float, int]:
            described = len(self._index.traits(match.node)[0]) > 0
            return -match.quality - _POPULARITY * math.log1p(self._index.degree(match.node)) - described, match.node

        return sorted(best.values(), key=loss)


def _singular(token: Token) -> str:
    return token.lemma if token.key.endswith("s") else token.key
