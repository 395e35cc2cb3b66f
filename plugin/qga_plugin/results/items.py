"""An entity, class or predicate as a menu shows it, with enough beside its label to tell it from its namesakes."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from rdflib.term import Identifier, URIRef

from qga.index import Index
from qga.index.files import Ints
from qga.terms import TermKind
from qga.text.keys import key_words, local_name, split_iri

_TYPES_SHOWN = 2
_UNSEEN_INSTANCES = 5
"""Added to the size of a class, since a tiny one is like its members by chance."""
_LEAST_LIKENESS = 1 / 3
"""Of the likeness of a node's best class."""


@dataclass(frozen=True)
class Item:
    label: str
    iri: str
    kind: TermKind
    description: str


def item(index: Index, kind: TermKind, number: int, language: str | None = None) -> Item | None:
    """`number` is as in `Candidate.id`. None for a literal or a datatype, which cannot be pinned."""
    if number >= {"entity": index.nodes, "class": len(index.classes), "relation": len(index.predicates)}[kind]:
        return None
    if kind == "entity":
        term = index.term(number)
        if not isinstance(term, URIRef):
            return None
        label = index.label(number, language)
        return Item(label, str(term), kind, _entity_description(index, number, label, language))
    if kind == "class":
        iri, description = index.classes[number].iri, counted(index.classes[number].instances, "instance")
    else:
        iri, description = index.predicates[number].iri, counted(index.predicates[number].triples, "fact")
    return Item(label_of(index, iri, language), iri, kind, description)


def label_of(index: Index, iri: str, language: str | None = None) -> str:
    return index.labels([URIRef(iri)], language)[0]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def told_apart(items: list[Item]) -> list[Item]:
    """Adds the end of the IRI to those that would look alike."""
    looks = Counter((each.label, each.description) for each in items)
    return [
        replace(each, description=" · ".join(filter(None, (each.description, local_name(each.iri)))))
        if looks[each.label, each.description] > 1
        else each
        for each in items
    ]


def classes_of(index: Index, node: int) -> list[int]:
    """The node's most specific classes, commonest first: a rare class is more often a curiosity."""
    first = 2 * len(index.predicates)
    traits, _ = index.traits(node)
    own = [trait - first for trait in traits[traits.searchsorted(first) :].tolist()]
    own = [number for number in own if not index.classes[number].noise]
    implied = {parent for number in own for parent in index.classes[number].parents}
    leaves = set(own) - implied or own
    # Beside a class of the graph's hierarchy, one that stands outside it is mostly borrowed from another vocabulary.
    placed = [number for number in leaves if index.classes[number].parents]
    return sorted(placed or leaves, key=lambda number: (-index.classes[number].instances, number))


def telling_classes(index: Index, node: int) -> list[int]:
    """Those of `classes_of` whose other instances have the node's relations: the most alike and the plainest first."""
    classes = classes_of(index, node)
    if len(classes) < 2:
        return classes
    first = 2 * len(index.predicates)
    traits, _ = index.traits(node)
    roles = traits[traits < first]
    likeness = {
        number: int((shared_with(index, first + number, roles) - 1).clip(0).sum())
        / (int(index.trait_sizes[first + number]) + _UNSEEN_INSTANCES)
        for number in classes
    }
    least = _LEAST_LIKENESS * max(likeness.values())
    return sorted(
        (number for number in classes if likeness[number] >= least),
        key=lambda number: -likeness[number] / max(len(index.classes[number].label.split()), 1),
    )


def shared_with(index: Index, trait: int, others: Ints) -> Ints:
    """For each of the other traits, how many vertices have both it and this one."""
    traits, counts = index.cooccurrence(trait)
    if not len(traits):
        return np.zeros_like(others)
    places = traits.searchsorted(others).clip(max=len(traits) - 1)
    return np.where(traits[places] == others, counts[places], 0).astype(np.int64)


def term_types(index: Index, term: Identifier, language: str | None = None) -> list[str]:
    node = index.node(term) if isinstance(term, URIRef) else None
    return [] if node is None else type_labels(index, node, language)


def type_labels(index: Index, node: int, language: str | None = None) -> list[str]:
    kinds = [index.classes[number] for number in telling_classes(index, node)[:_TYPES_SHOWN]]
    return list(dict.fromkeys(label_of(index, kind.iri, language) if language else kind.label for kind in kinds))


def _entity_description(index: Index, node: int, label: str, language: str | None) -> str:
    parts = [", ".join(type_labels(index, node, language)) or _telling_relation(index, node)]
    spelled = split_iri(str(index.term(node)))
    # An IRI such as Paris_Texas says more than the label "Paris".
    label_words, iri_words = set(key_words(label)), set(key_words(spelled))
    if label_words <= iri_words and iri_words - label_words - set(key_words(parts[0])):
        parts.append(spelled)
    return " · ".join(filter(None, parts))


def _telling_relation(index: Index, node: int) -> str:
    """For an untyped node, the relation that most often leads to it."""
    traits, counts = index.traits(node)
    incoming = (traits < 2 * len(index.predicates)) & (traits % 2 == 1)
    for role in traits[incoming][(-counts[incoming]).argsort(kind="stable")].tolist():
        if not (predicate := index.predicates[int(role) // 2]).noise:
            return predicate.label
    return ""
