"""Searches for the empty page: drafted from the index, and kept only if they are read as meant and have answers."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from rdflib import URIRef

from qga.errors import KeywordError
from qga.index import Index, Predicate
from qga.sparql import to_sparql
from qga_plugin.results.items import classes_of
from qga_plugin.results.suggestions import quoted_if_needed
from qga_plugin.verbalise.english import Relation, plural, relation
from qga_plugin.verbalise.sentence import sentence

if TYPE_CHECKING:
    from qga.engine import Engine

_EXAMPLES = 6
_ENTITIES = 400
_TRIES_A_SHAPE = 4
_SECONDS = 2.0
_LONGEST_NAME = 32
_ANSWERS = range(3, 2000)
"""How many make a list that is worth showing, and still quick to find."""
_PLAIN_WORDS = re.compile(r"[^\W\d_]{2,}( [^\W\d_]{2,}){0,2}")


class _Draft(NamedTuple):
    """Keywords, with what their reading must be like."""

    keywords: str
    iris: tuple[str, ...]
    edges: int = 1
    form: str = "list"
    rankings: int = 0


class _Entity(NamedTuple):
    node: int
    name: str
    iri: str
    classes: list[int]


def examples(engine: Engine) -> list[dict[str, str]]:
    """Of several shapes, each about things that no earlier one has used."""
    deadline = time.monotonic() + _SECONDS
    entities = _entities(engine.index)
    found: list[dict[str, str]] = []
    used: set[str] = set()
    for shape in (_lists, _facts, _chains, _counts, _extremes, _lists, _facts, _lists, _facts):
        fresh = (draft for draft in shape(engine.index, entities) if used.isdisjoint(draft.iris))
        for draft in islice(fresh, _TRIES_A_SHAPE):
            if len(found) == _EXAMPLES or (found and time.monotonic() > deadline):
                return found
            if meaning := _checked(engine, draft):
                found.append({"keywords": draft.keywords, "sentence": meaning})
                used.update(draft.iris)
                break
    return found


def _checked(engine: Engine, draft: _Draft) -> str | None:
    """The sentence of the best reading, if that is the one meant and has answers."""
    try:
        readings = engine.interpret(draft.keywords)
    except KeywordError:
        return None
    if not engine.confident(readings[:1]) or readings[0].ignored:
        return None
    if not all(f"<{iri}>" in readings[0].sparql for iri in draft.iris):
        return None
    graph = readings[0].graph
    if (len(graph.edges), graph.form, len(graph.rankings)) != (draft.edges, draft.form, draft.rankings):
        return None
    # As a list, since a count has a row even if it counts nothing.
    probe = to_sparql(replace(graph, form="list"), engine.index.type_predicates, limit=1)
    return sentence(graph) if engine.backend.select(probe) else None


def _facts(index: Index, entities: list[_Entity]) -> Iterator[_Draft]:
    """As in "capital of Canada"."""
    for entity in entities:
        for role in _own_attributes(index, entity)[:1]:
            predicate = index.predicates[role // 2]
            yield _Draft(f"{predicate.label} of {entity.name}", (predicate.iri, entity.iri))


def _chains(index: Index, entities: list[_Entity]) -> Iterator[_Draft]:
    """As in "population of the capital of Canada"."""
    for entity in entities:
        for role in [role for role in _own_attributes(index, entity) if index.predicates[role // 2].to_entity > 0.5][
            :1
        ]:
            for onward in _attributes(index, _usual_traits(index, role + 1), role + 1)[:1]:
                near, far = index.predicates[role // 2], index.predicates[onward // 2]
                if far.label != near.label:
                    keywords = f"{far.label} of the {near.label} of {entity.name}"
                    yield _Draft(keywords, (far.iri, near.iri, entity.iri), edges=2)


def _lists(index: Index, entities: list[_Entity]) -> Iterator[_Draft]:
    """As in "films with director Clint Eastwood"."""
    for entity in entities:
        traits, counts = index.traits(entity.node)
        for count, role in sorted(zip(counts.tolist(), traits.tolist(), strict=True), reverse=True):
            if role % 2 == 0 or role >= 2 * len(index.predicates) or count not in _ANSWERS:
                continue
            predicate = index.predicates[role // 2]
            if _is_plain(predicate) and (kind := _usual_class(index, role - 1)):
                yield _Draft(
                    f"{plural(kind)} {_link(predicate.label, kind)} {entity.name}", (predicate.iri, entity.iri)
                )
                break


def _counts(index: Index, entities: list[_Entity]) -> Iterator[_Draft]:
    return (draft._replace(keywords=f"how many {draft.keywords}", form="count") for draft in _lists(index, entities))


def _extremes(index: Index, entities: list[_Entity]) -> Iterator[_Draft]:
    """As in "city with the highest population"."""
    for number, predicate in sorted(enumerate(index.predicates), key=lambda entry: -entry[1].triples):
        is_amount = predicate.to_number > 0.9 and predicate.to_date < 0.5 and predicate.triples in _ANSWERS
        if is_amount and _is_plain(predicate) and (kind := _usual_class(index, 2 * number)):
            yield _Draft(f"{kind} with the highest {predicate.label}", (predicate.iri,), edges=0, rankings=1)


def _entities(index: Index) -> list[_Entity]:
    """Well-known entities with short names: one of each class, then the rest, and the untyped last."""
    seen: set[int] = set()
    ranked = []
    for node in range(min(index.ordinary_nodes, _ENTITIES)):
        term, name = index.term(node), quoted_if_needed(index.label(node))
        if isinstance(term, URIRef) and len(name) <= _LONGEST_NAME and str(term) not in index.class_ids:
            classes = classes_of(index, node)
            ranked.append((not classes, not seen.isdisjoint(classes[:1]), _Entity(node, name, str(term), classes)))
            seen.update(classes[:1])
    return [entity for *_, entity in sorted(ranked)]


def _own_attributes(index: Index, entity: _Entity) -> list[int]:
    traits, counts = index.traits(entity.node)
    single = traits[counts == 1].tolist()
    return _attributes(index, single, 2 * len(index.predicates) + entity.classes[0] if entity.classes else None)


def _attributes(index: Index, traits: list[int], kind: int | None) -> list[int]:
    """The subject roles among these that can stand before "of", those most typical of the trait `kind` first."""
    shared = {} if kind is None else dict(zip(*(part.tolist() for part in index.cooccurrence(kind)), strict=True))
    roles = [role for role in traits if role % 2 == 0 and role < 2 * len(index.predicates)]
    roles = [role for role in roles if _is_attribute(index.predicates[role // 2])]
    return sorted(roles, key=lambda role: -(shared.get(role, 0) ** 2) / int(index.trait_sizes[role]))


def _is_attribute(predicate: Predicate) -> bool:
    # With few different values it would be a flag or a kind, and dull to ask for.
    is_varied = 10 * predicate.objects > predicate.subjects
    return is_varied and _is_plain(predicate) and relation(predicate.label) == Relation("noun", predicate.label)


def _is_plain(predicate: Predicate) -> bool:
    is_direct = predicate.to_mediator + predicate.from_mediator < 0.5
    return is_direct and not predicate.noise and bool(_PLAIN_WORDS.fullmatch(predicate.label))


def _link(label: str, kind: str) -> str:
    grammar, text, _ = relation(label)
    if grammar == "noun" and text in label:
        return f"with {text}"
    # "cities of Texas", not "cities is city of Texas".
    return label.removeprefix("is ").removeprefix(f"{kind} ") if label.startswith("is ") else label


def _usual_traits(index: Index, trait: int) -> list[int]:
    """Those that most holders of this trait have."""
    traits, counts = index.cooccurrence(trait)
    return [int(other) for other in traits[2 * counts > index.trait_sizes[trait]]]


def _usual_class(index: Index, role: int) -> str | None:
    """The narrowest class of most holders of a role; but a shorter name wins where the classes are much alike."""
    first = 2 * len(index.predicates)
    kinds = [index.classes[trait - first] for trait in _usual_traits(index, role) if trait >= first]
    kinds = [kind for kind in kinds if not kind.noise]
    best = min(kinds, key=lambda kind: kind.instances * len(kind.label.split()), default=None)
    return best.label if best else None
