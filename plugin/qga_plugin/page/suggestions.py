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
from qga.index import Index
from qga.language.keys import name_key
from qga.settings import MAX_CHARACTERS
from qga.terms import TermKind
from qga_plugin.page.items import Item, item, told_apart

_SUGGESTIONS = 8
_LONGEST_TERM = 6
_NAMES_READ = 24
_SCHEMA_ENTRIES = 3
# A score is the logarithm of popularity, plus these.
_PER_WORD_MATCHED = 4.0
_WHOLE_NAME = 2.0
_INSIDE_A_NAME = -1.5
_NOT_THE_LABEL = -2.5
_FAR_BEHIND = 9.0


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


_schema_names: WeakKeyDictionary[Index, list[_SchemaName]] = WeakKeyDictionary()


def suggestions(index: Index, keywords: str, language: str | None = None) -> list[dict[str, str]]:
    if len(keywords) > MAX_CHARACTERS:
        raise KeywordError(f"the keywords have {len(keywords):,} characters; the limit is {MAX_CHARACTERS:,}")
    matches = sorted(_matches(index, keywords), key=lambda match: -match.score)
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


def _matches(index: Index, keywords: str) -> Iterator[_Match]:
    """Where the last term begins is unknown, so each of the last few words is tried as its first."""
    tail = re.split('[<>"“”]', keywords)[-1]
    if keywords.removesuffix(tail).endswith("<"):
        return
    starts = [len(keywords) - len(tail) + word.start() for word in re.finditer(r"[^\s,;]+", tail)]
    for more_words, start in enumerate(reversed(starts[-_LONGEST_TERM:])):
        if not (typed := name_key(keywords[start:])):
            continue
        # After a space the last word is finished, and only a longer name can complete it.
        prefix = f"{typed} " if keywords[-1].isspace() else typed
        if keywords[start - 1 : start] in ('"', "“"):
            start -= 1
        bonus = more_words * _PER_WORD_MATCHED
        for entry in _schema_completions(index, prefix):
            yield _Match(bonus + _score(entry.size, entry.key, prefix), entry.kind, entry.number, start)
        for name in index.names.completing(prefix, _NAMES_READ):
            score = bonus + _score(index.degree(name.node), name.key, prefix)
            yield _Match(score + (name.source not in ("label", "iri")) * _NOT_THE_LABEL, "entity", name.node, start)


def _score(popularity: int, key: str, prefix: str) -> float:
    fit = _WHOLE_NAME if key == prefix else 0 if key.startswith(prefix) else _INSIDE_A_NAME
    return math.log1p(popularity) + fit


def _schema_completions(index: Index, prefix: str) -> list[_SchemaName]:
    if index not in _schema_names:
        _schema_names[index] = sorted(set(_read_schema_names(index)))
    names = _schema_names[index]
    span = names[bisect_left(names, (prefix,)) : bisect_left(names, (prefix + chr(0x10FFFF),))]
    return nlargest(_SCHEMA_ENTRIES, span, key=lambda name: name.size)


def _read_schema_names(index: Index) -> Iterator[_SchemaName]:
    for number, kind in enumerate(index.classes):
        if kind.instances and not kind.noise:
            yield from (_SchemaName(name_key(text), kind.instances, "class", number) for text, _ in kind.names)
    for number, predicate in enumerate(index.predicates):
        if predicate.triples and not predicate.noise:
            for text, _ in predicate.names:
                yield _SchemaName(name_key(text), predicate.triples, "relation", number)


def _as_typed(index: Index, found: Item, number: int) -> str:
    """The label, unless that would be taken for a better known namesake: then the pinned IRI."""
    if found.kind == "entity":
        namesakes = [name.node for name in index.names.exact(name_key(found.label), _NAMES_READ)]
        if namesakes[:1] != [number]:
            return f"<{found.iri}>"
    return quoted_if_needed(found.label)
