"""What tells apart two readings whose sentences are the same: "The population of Paris", twice."""

import re

from qga.index import Index
from qga.results import Reading
from qga.text.keys import local_name
from qga_plugin.results.items import type_labels
from qga_plugin.verbalise.sentence import sentence

_NOTED = 2


def distinctions(index: Index, readings: list[Reading], language: str | None = None) -> list[str]:
    """For each reading, what it uses that a twin does not; empty if it has no twin."""
    sentences = [sentence(reading.graph) for reading in readings]
    iris = [dict.fromkeys(re.findall(r"<([^\s<>]+)>", reading.sparql)) for reading in readings]
    notes = []
    for text, own in zip(sentences, iris, strict=True):
        twins = [other for other_text, other in zip(sentences, iris, strict=True) if other_text == text]
        apart = [iri for iri in own if not all(iri in twin for twin in twins)]
        notes.append("; ".join(_named(index, iri, language) for iri in apart[:_NOTED]))
    return notes


def _named(index: Index, iri: str, language: str | None) -> str:
    node = None if iri in index.predicate_ids or iri in index.class_ids else index.node(iri)
    if node is None:
        # Twin predicates mostly differ in their namespace alone.
        return re.sub(r"^.*(/[^/#]+[/#][^/#]+)$", r"…\1", iri)
    return ", ".join([local_name(iri), *type_labels(index, node, language)])
