"""Searches for the empty page: drafted from the index, and kept only if they are understood and have answers."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from rdflib import URIRef

from qga.errors import KeywordError
from qga.index import Index, Predicate
from qga.sparql import to_sparql
from qga_plugin.page.english import plural, relation
from qga_plugin.page.items import classes_of
from qga_plugin.page.sentence import sentence
from qga_plugin.page.suggestions import quoted_if_needed

if TYPE_CHECKING:
    from qga.engine import Engine

_ENTITIES = 400
_TRIES_A_SHAPE = 4
_SECONDS = 3.0
_LONGEST_NAME = 32
_FEW, _MANY = 3, 2000
"""How many answers make a list worth showing, and still quick to find."""

_Drafts = Iterator[tuple[str, list[str]]]
"""Keywords, with the IRIs that their reading must use."""


def examples(engine: Engine) -> list[dict[str, str]]:
    """One of each shape, each about things that no earlier one has used."""
    shapes: list[Callable[[Index], _Drafts]] = [_lists, _facts, _chains, _counts, _extremes, _facts, _lists]
    deadline = time.monotonic() + _SECONDS
    found: list[dict[str, str]] = []
    used: set[str] = set()
    for shape in shapes:
        fresh = (draft for draft in shape(engine.index) if used.isdisjoint(draft[1]))
        for keywords, iris in islice(fresh, _TRIES_A_SHAPE):
            if len(found) == 6 or (found and time.monotonic() > deadline):
                return found
            if meaning := _checked(engine, keywords, iris):
                found.append({"keywords": keywords, "sentence": meaning})
                used.update(iris)
                break
    return found


def _checked(engine: Engine, keywords: str, iris: list[str]) -> str | None:
    """The sentence of the best reading, if that is the one meant and has answers."""
    try:
        readings = engine.interpret(keywords)
    except KeywordError:
        return None
    if not readings or readings[0].ignored or not all(f"<{iri}>" in readings[0].sparql for iri in iris):
        return None
    graph = readings[0].graph
    # A count has a row even if it counts nothing.
    listing = replace(graph, form="list") if graph.form == "count" else graph
    return sentence(graph) if engine.backend.select(to_sparql(listing, engine.index.type_predicates, limit=1)) else None


def _facts(index: Index) -> _Drafts:
    """As in "capital of Canada"."""
    for node, name, iri in _entities(index):
        for predicate, _ in islice(_nouns(index, index.traits(node)[0].tolist()), 1):
            yield f"{predicate.label} of {name}", [predicate.iri, iri]


def _chains(index: Index) -> _Drafts:
    """As in "population of the capital of Canada"."""
    for node, name, iri in _entities(index):
        for near, role in islice(_nouns(index, index.traits(node)[0].tolist()), 3):
            onward = _nouns(index, _usual_traits(index, role + 1))
            for far in islice((far for far, _ in onward if far.label != near.label), 1):
                yield f"{far.label} of the {near.label} of {name}", [far.iri, near.iri, iri]


def _lists(index: Index) -> _Drafts:
    """As in "films with director Clint Eastwood"."""
    for node, name, iri in _entities(index):
        traits, counts = index.traits(node)
        for count, role in sorted(zip(counts.tolist(), traits.tolist(), strict=True), reverse=True):
            if role % 2 == 0 or role >= 2 * len(index.predicates) or not _FEW <= count <= _MANY:
                continue
            predicate = index.predicates[role // 2]
            if _is_plain(predicate) and (kind := _usual_class(index, role - 1)):
                link = f"with {predicate.label}" if relation(predicate.label).grammar == "noun" else predicate.label
                yield f"{plural(kind)} {link} {name}", [predicate.iri, iri]
                break


def _counts(index: Index) -> _Drafts:
    return ((f"how many {keywords}", iris) for keywords, iris in _lists(index))


def _extremes(index: Index) -> _Drafts:
    """As in "city with the highest population"."""
    for number, predicate in sorted(enumerate(index.predicates), key=lambda entry: -entry[1].triples):
        is_amount = predicate.to_number > 0.9 and predicate.to_date < 0.5 and _FEW <= predicate.triples <= _MANY
        if is_amount and _is_plain(predicate) and (kind := _usual_class(index, 2 * number)):
            yield f"{kind} with the highest {predicate.label}", [predicate.iri]


def _entities(index: Index) -> Iterator[tuple[int, str, str]]:
    """Well-known entities with short names, one of each class before a second of any."""
    kinds: set[int] = set()
    later = []
    for node in range(min(index.nodes, _ENTITIES)):
        term, name = index.term(node), quoted_if_needed(index.label(node))
        if not isinstance(term, URIRef) or len(name) > _LONGEST_NAME or str(term) in index.class_ids:
            continue
        own = classes_of(index, node)
        if own and kinds.isdisjoint(own):
            kinds.update(own)
            yield node, name, str(term)
        else:
            later.append((node, name, str(term)))
    yield from later


def _nouns(index: Index, traits: list[int]) -> Iterator[tuple[Predicate, int]]:
    """The subject roles among these that can stand before "of": those to entities first, then the commonest."""
    roles = [
        (index.predicates[role // 2], role) for role in traits if role % 2 == 0 and role < 2 * len(index.predicates)
    ]
    for predicate, role in sorted(roles, key=lambda entry: (entry[0].to_entity < 0.5, -entry[0].subjects)):
        if _is_plain(predicate) and relation(predicate.label) == ("noun", predicate.label):
            yield predicate, role


def _is_plain(predicate: Predicate) -> bool:
    return not predicate.noise and predicate.to_mediator + predicate.from_mediator < 0.5 and len(predicate.label) < 24


def _usual_traits(index: Index, trait: int) -> list[int]:
    """Those that most holders of this trait have."""
    traits, counts = index.cooccurrence(trait)
    return [int(other) for other in traits[2 * counts > index.trait_sizes[trait]]]


def _usual_class(index: Index, role: int) -> str | None:
    first = 2 * len(index.predicates)
    kinds = [index.classes[trait - first] for trait in _usual_traits(index, role) if trait >= first]
    kind = min((kind for kind in kinds if not kind.noise), key=lambda kind: kind.instances, default=None)
    return kind.label if kind else None
