"""Completions of the unfinished last term, from the index alone."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import asdict
from heapq import nlargest
from typing import NamedTuple
from weakref import WeakKeyDictionary

from qga.errors import KeywordError
from qga.index import Class, Index, Name, Predicate
from qga.settings import MAX_CHARACTERS
from qga.terms import TermKind
from qga.text.english import FUNCTION_WORDS
from qga.text.keys import key_words, name_key
from qga_plugin.results.items import Item, item, told_apart

_SUGGESTIONS = 8
_LONGEST_TERM = 6
_NAMES_READ = 64
_SCHEMA_ENTRIES = 3
_LABELS = ("label", "short", "iri")
# A score is the logarithm of popularity, plus these.
_PER_WORD = 6.0
_PER_LETTER = 1.0
_WHOLE_NAME = 2.0
_INSIDE_A_NAME = -1.5
_NOT_THE_LABEL = -4.0
_FAR_BEHIND = 8.0


class _Match(NamedTuple):
    score: float
    kind: TermKind
    number: int
    start: int
    """Where in the keywords the text that it completes begins."""


class _SchemaName(NamedTuple):
    key: str
    size: int
    kind: TermKind
    number: int
    language: str
    """Empty for a name that is offered in every language."""


_schema_names: WeakKeyDictionary[Index, list[_SchemaName]] = WeakKeyDictionary()


def suggestions(index: Index, keywords: str, language: str | None = None) -> list[dict[str, str]]:
    if len(keywords) > MAX_CHARACTERS:
        raise KeywordError(f"the keywords have {len(keywords):,} characters; the limit is {MAX_CHARACTERS:,}")
    matches = sorted(_matches(index, keywords, language), key=lambda match: -match.score)
    chosen: dict[str, tuple[Item, _Match]] = {}
    for match in matches:
        if len(chosen) == _SUGGESTIONS or match.score < matches[0].score - _FAR_BEHIND:
            break
        if found := item(index, match.kind, match.number, language):
            # Choosing a class or relation only types its label, so their namesakes would be the same choice.
            chosen.setdefault(found.iri if found.kind == "entity" else f"{found.kind} {found.label}", (found, match))
    items = told_apart([found for found, _ in chosen.values()])
    return [
        {**asdict(found), "keywords": keywords[: match.start] + _as_typed(index, found, match.number)}
        for found, (_, match) in zip(items, chosen.values(), strict=True)
    ]


def quoted_if_needed(label: str) -> str:
    """A label as keywords: with nothing that would pass for a pinned IRI, and in quotes if a comma would part it."""
    text = " ".join(re.sub('[<>"]', " ", label).split())
    return f'"{text}"' if re.search("[,;]", text) else text


def _matches(index: Index, keywords: str, language: str | None) -> Iterator[_Match]:
    """Where the last term begins is unknown, so each of the last few words is tried as its first."""
    tail = re.split('[<>"“”]', keywords)[-1]
    if keywords.removesuffix(tail).endswith("<"):
        return
    starts = [len(keywords) - len(tail) + word.start() for word in re.finditer(r"[^\s,;]+", tail)]
    for start in starts[-_LONGEST_TERM:]:
        if not (words := key_words(keywords[start:])) or keywords.endswith((",", ";")):
            continue
        # After a space the last word is finished, and only a longer name can complete it.
        prefix = " ".join(words) + " " * keywords[-1].isspace()
        *finished, last = prefix.split(" ")
        bonus = _PER_WORD * sum(word not in FUNCTION_WORDS for word in finished) + _PER_LETTER * min(len(last), 3)
        start -= keywords[start - 1 : start] in ('"', "“")
        for entry in _schema_completions(index, prefix, language):
            score = math.log1p(entry.size) + _WHOLE_NAME * (entry.key == prefix)
            yield _Match(bonus + score, entry.kind, entry.number, start)
        for name in index.names.completing(prefix, _NAMES_READ):
            if (fit := _fit(name, prefix)) is not None:
                yield _Match(bonus + math.log1p(index.degree(name.node)) + fit, "entity", name.node, start)


def _fit(name: Name, prefix: str) -> float | None:
    """None for a match that would puzzle the user, who sees the label and not the name that matched."""
    is_label = name.source in _LABELS
    if name.key == prefix:
        return _WHOLE_NAME + (0 if is_label else _NOT_THE_LABEL)
    if not is_label:
        is_most_of_it = name.key.startswith(prefix) and len(prefix) >= max(4, 0.6 * len(name.key))
        return _NOT_THE_LABEL if is_most_of_it and not prefix.endswith(" ") else None
    if name.key.startswith(prefix):
        return 0
    first = prefix.partition(" ")[0]
    # As in "einst" for Albert Einstein, and "john ken" for John F. Kennedy.
    is_inside = f" {prefix}" in name.key or name.key.startswith(f"{first} ")
    return _INSIDE_A_NAME if is_inside and first not in FUNCTION_WORDS else None


def _schema_completions(index: Index, prefix: str, language: str | None) -> list[_SchemaName]:
    if index not in _schema_names:
        _schema_names[index] = sorted(set(_read_schema_names(index)))
    names = _schema_names[index]
    span = names[bisect_left(names, (prefix,)) : bisect_left(names, (prefix + chr(0x10FFFF),))]
    wanted = ("", _primary(language))
    return nlargest(_SCHEMA_ENTRIES, (name for name in span if name.language in wanted), key=lambda name: name.size)


def _read_schema_names(index: Index) -> Iterator[_SchemaName]:
    entries: list[tuple[Class | Predicate, int, TermKind, int]] = [
        *((kind, kind.instances, "class", number) for number, kind in enumerate(index.classes)),
        *((predicate, predicate.triples, "relation", number) for number, predicate in enumerate(index.predicates)),
    ]
    for entry, size, kind, number in entries:
        if size and not entry.noise:
            for text, tag in ((entry.label, None), *entry.names):
                yield _SchemaName(name_key(text), size, kind, number, "" if _primary(tag) == "en" else _primary(tag))


def _primary(tag: str | None) -> str:
    return (tag or "en").partition("-")[0].lower()


def _as_typed(index: Index, found: Item, number: int) -> str:
    """The label, unless that would be taken for a better known namesake: then the pinned IRI."""
    if found.kind == "entity":
        namesakes = index.names.exact(name_key(found.label), _NAMES_READ)
        if next((name.node for name in namesakes if name.source in _LABELS), None) != number:
            return f"<{found.iri}>"
    return quoted_if_needed(found.label)
