"""Why a search has no answers, and what to try next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from rapidfuzz import fuzz
from rdflib import URIRef

from qga.query_graph import QueryGraph
from qga.text.sentence_model import SentenceModel, Vectors, sentence_model
from qga_plugin.results.chances import percent
from qga_plugin.results.items import item, label_of
from qga_plugin.results.relations import Relation, class_relations, node_relations
from qga_plugin.verbalise.english import flag_text, plural, relation
from qga_plugin.verbalise.outline import truth_of

if TYPE_CHECKING:
    from qga.engine import Engine
    from qga.results import Explanation, Reading


class Search(Protocol):
    """What is needed of the search that asks."""

    engine: Engine
    language: str | None
    explanation: Explanation
    reading: Reading | None

    @property
    def ignored(self) -> tuple[str, ...]: ...

    @property
    def withheld(self) -> bool: ...


_SUGGESTIONS = 5
_COMPARED = 48
"""How many of a thing's most usual relations are compared with the words, as each new one costs a run of the model."""
_SURE_NAME = 0.8
_USUALNESS = 0.15
"""What being usual is worth, beside a nearness from 0 to 1."""
_INCOMING = -0.1


@dataclass(frozen=True)
class Suggestion:
    label: str
    keywords: str
    incoming: bool


@dataclass(frozen=True)
class Silence:
    kind: Literal["not_understood", "empty", "unsure"]
    message: str
    suggestions: list[Suggestion]


class _Subject(NamedTuple):
    """What the keywords are about: a named thing, or else a class."""

    iri: str
    name: str
    relations: list[Relation]
    many: bool = False


def silence(search: Search) -> Silence:
    """For a search that gave no rows."""
    reading, subject = search.reading, next(_subjects(search), None)
    edges = reading.graph.edges if reading else ()
    words = " ".join(search.ignored or [edge.words for edge in edges]).strip()
    failed = set() if search.withheld else {hop.predicate for edge in edges for path in edge.paths for hop in path}
    suggestions = _suggestions(search, subject, words, failed) if subject else []
    if reading is None or (search.withheld and search.ignored):
        return Silence("not_understood", _not_understood(search.ignored, subject), suggestions)
    if search.withheld:
        chance = f"only {percent(reading.confidence)}%" if reading.confidence >= 0.01 else "less than 1%"
        return Silence("unsure", f"This reading is {chance} likely to be right.", suggestions)
    return Silence("empty", _missing(reading.graph), suggestions)


def _not_understood(ignored: Sequence[str], subject: _Subject | None) -> str:
    if not ignored:
        return "These words do not fit together in this graph."
    words = " or ".join(f"“{word}”" for word in ignored)
    return f"Nothing in this graph means {words}{f' for {subject.name}' if subject else ''}."


def _missing(graph: QueryGraph) -> str:
    """Names the fact only where nothing else can be to blame."""
    if len(graph.edges) == 1 and not (graph.comparisons or graph.rankings or graph.edges[0].negated):
        edge = graph.edges[0]
        source, target, said = graph.vertices[edge.source], graph.vertices[edge.target], relation(edge.label)
        if source.values and source.label and edge.label and (truth := truth_of(target)) is not None:
            claim = flag_text(edge.label, many=False, negated=not truth)
            return f"This graph does not say that {source.label} {claim}."
        if source.values and not (target.values or target.kinds) and edge.label:
            if said.grammar == "noun":
                return f"This graph has no {said.text} for {source.label}."
            verb = said.said_of(many=False, negated=False)
            return f"This graph has {f'no {said.role}' if said.role else 'nothing'} that {source.label} {verb}."
    return "This graph holds nothing that fits this reading."


def _subjects(search: Search) -> Iterator[_Subject]:
    index, language = search.engine.index, search.language
    if search.reading:
        vertices = search.reading.graph.vertices
        things = [str(value) for vertex in vertices for value in vertex.values[:1] if isinstance(value, URIRef)]
        classes = [kind.iris[0] for vertex in vertices for kind in vertex.kinds]
    else:
        terms = [term for term in search.explanation.terms if term.quality >= _SURE_NAME]
        terms.sort(key=lambda term: term.start - term.end)
        items = [found for term in terms if (found := item(index, term.kind, term.candidates[0].id))]
        things, classes = ([each.iri for each in items if each.kind == kind] for kind in ("entity", "class"))
    for iri in things:
        if (node := index.node(iri)) is not None:
            yield _Subject(iri, index.label(node, language), node_relations(index, node))
    for iri in classes:
        if iri in index.class_ids:
            yield _Subject(
                iri, plural(label_of(index, iri, language)), class_relations(index, index.class_ids[iri]), True
            )


def _suggestions(search: Search, subject: _Subject, words: str, failed: set[str]) -> list[Suggestion]:
    """The subject's relations that are nearest to the words, apart from those that have just given nothing."""
    by_label: dict[str, Relation] = {}
    for each in subject.relations:
        if each.predicate.iri not in failed and len(by_label) < _COMPARED:
            label = label_of(search.engine.index, each.predicate.iri, search.language)
            by_label.setdefault(_phrase(label, subject, each), each)
    nearness = _nearness(search, words, [each.predicate.label for each in by_label.values()])
    scores = {
        label: near + _USUALNESS * each.usualness + _INCOMING * each.incoming
        for (label, each), near in zip(by_label.items(), nearness, strict=True)
    }
    best = sorted(scores, key=lambda label: -scores[label])[:_SUGGESTIONS]
    return [Suggestion(label, by_label[label].keywords(subject.iri), by_label[label].incoming) for label in best]


def _phrase(label: str, subject: _Subject, offered: Relation) -> str:
    said, name, incoming = relation(label), subject.name, offered.incoming
    if offered.predicate.to_boolean > 0.5 and not incoming:
        return f"whether {name} {flag_text(label, many=subject.many, negated=False)}"
    if said.grammar == "noun":
        return f"what has {name} as {said.text}" if incoming else f"{said.text} of {name}"
    verb = said.said_of(many=subject.many and not incoming, negated=False)
    if incoming:
        return f"what {verb} {name}" + (f" as {said.role}" if said.role else "")
    return f"what {said.role} {name} {verb}" if said.role else f"what {name} {verb}"


def _nearness(search: Search, words: str, labels: list[str]) -> list[float]:
    """By meaning, or by spelling where there is no sentence model."""
    if not words or not labels:
        return [0.0] * len(labels)
    if model := sentence_model(search.engine.settings.model):
        meaning = model.embed([words])[0]
        return [float(meaning @ _label_vector(model, label)) for label in labels]
    return [fuzz.token_set_ratio(words.lower(), label.lower(), score_cutoff=60) / 100 for label in labels]


@lru_cache(maxsize=4096)
def _label_vector(model: SentenceModel, label: str) -> Vectors:
    vector: Vectors = model.embed([label])[0]
    return vector
