"""The keywords cut into stretches, each with what a reading takes it for and what else it could be pinned to."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from qga.index import Index
from qga.results import Mention
from qga.terms import Term, TermKind
from qga.text.keys import name_key
from qga.text.phrase import Phrase, parse
from qga_plugin.results.items import Item, item, label_of, told_apart
from qga_plugin.results.search import Search
from qga_plugin.results.suggestions import quoted_if_needed

_CHOICES = 8
_SURE = 0.8
"""The match quality from which a candidate is offered even though the reading took the words for something else."""


def marks(search: Search) -> list[dict[str, Any]]:
    phrase = parse(search.explanation.keywords, search.language)
    stretches: list[dict[str, Any]] = []
    position = 0
    for mention in search.reading.mentions if search.reading else _unread_mentions(search, phrase):
        stretches += _between(phrase.text[position : mention.start])
        stretches.append(_mark(search, phrase, mention))
        position = mention.end
    return stretches + _between(phrase.text[position:])


def _between(text: str) -> list[dict[str, Any]]:
    words = text.strip(' \t\n",;?“”')
    return [{"text": words, "role": None, "choices": []}] if words else []


def _unread_mentions(search: Search, phrase: Phrase) -> Iterator[Mention]:
    """With no reading, the words that match nothing are still worth pointing at."""
    for token in phrase.tokens:
        if token.text in search.ignored:
            yield Mention(token.start, token.end, "unused")


def _mark(search: Search, phrase: Phrase, mention: Mention) -> dict[str, Any]:
    index, language = search.engine.index, search.language
    inside = [token for token in phrase.tokens if mention.start <= token.start and token.end <= mention.end]
    terms = [(term, _mention_of(term, phrase)) for term in search.explanation.terms]
    mark: dict[str, Any] = {"text": phrase.text[mention.start : mention.end], "role": mention.role}
    if len(inside) == 1 and (pinned := inside[0].iri):
        mark["text"] = label_of(index, pinned, language)
        mark["unpinned"] = _rewritten(phrase, mention, quoted_if_needed(mark["text"]))
        candidates = _namesakes(index, mark["text"])
    else:
        candidates = _candidates([term for term, span in terms if _is_within(span, mention)], mention)
    # What the other readings make of these words fits the rest of the search, so it comes first.
    rivals = [other for reading in search.readings for other in reading.mentions if _is_within(other, mention)]
    candidates = [*(found for each in (mention, *rivals) for found in _numbered(index, each)), *candidates]
    choices = [(found, mention) for found in _distinct_items(index, candidates, language)]
    # Where words were wrongly taken together, pinning one of them parts them.
    for term, span in terms:
        is_part = mention.start <= span.start and span.end <= mention.end and term.text != mark["text"]
        if is_part and len(inside) > 1 and term.quality >= _SURE and len(choices) < _CHOICES:
            best = _distinct_items(index, [(term.kind, term.candidates[0].id)], language)
            choices += [(found, span) for found in best if all(found.iri != other.iri for other, _ in choices)]
    mark["choices"] = [
        {
            **asdict(found),
            "current": found.iri == mention.iri,
            "part": "" if span is mention else phrase.text[span.start : span.end],
            "keywords": _rewritten(phrase, span, f"<{found.iri}>"),
        }
        for found, span in choices
    ]
    return mark


def _mention_of(term: Term, phrase: Phrase) -> Mention:
    return Mention(phrase.tokens[term.start].start, phrase.tokens[term.end - 1].end, term.kind)


def _rewritten(phrase: Phrase, span: Mention, text: str) -> str:
    before, after = phrase.text[: span.start], phrase.text[span.end :]
    if before.endswith(('"', "“")) and after.startswith(('"', "”")):
        before, after = before[:-1], after[1:]
    return before + text + after


def _candidates(terms: list[Term], mention: Mention) -> list[tuple[TermKind, int]]:
    """Those of the kind that the reading chose keep the engine's order; each other kind gets a place among them."""
    places = [
        (place if term.kind == mention.role else 2 * place + 2.5, term.kind, candidate.id)
        for term in terms
        for place, candidate in enumerate(term.candidates)
        if term.kind == mention.role or candidate.quality >= _SURE
    ]
    return [(kind, number) for _, kind, number in sorted(places)]


def _is_within(part: Mention, whole: Mention) -> bool:
    """A word of a relation or class may stand for all of it, but a word of a name names something else."""
    if part.role == whole.role != "entity":
        return whole.start <= part.start and part.end <= whole.end
    return (part.start, part.end) == (whole.start, whole.end)


def _namesakes(index: Index, label: str) -> list[tuple[TermKind, int]]:
    return [("entity", name.node) for name in index.names.exact(name_key(label), _CHOICES)]


def _numbered(index: Index, mention: Mention) -> Iterator[tuple[TermKind, int]]:
    iri = mention.iri or ""
    if mention.role == "relation" and iri in index.predicate_ids:
        yield "relation", index.predicate_ids[iri]
    elif mention.role == "class" and iri in index.class_ids:
        yield "class", index.class_ids[iri]
    elif iri and (node := index.node(iri)) is not None:
        yield "entity", node


def _distinct_items(index: Index, candidates: list[tuple[TermKind, int]], language: str | None) -> list[Item]:
    items: dict[str, Item] = {}
    for kind, number in candidates:
        if len(items) < _CHOICES and (found := item(index, kind, number, language)):
            items.setdefault(found.iri, found)
    return told_apart(list(items.values()))
