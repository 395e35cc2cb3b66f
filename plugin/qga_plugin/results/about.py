"""A thing's card. The index says which relations it has and how often, so the store is asked for a few of each."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from rdflib.term import BNode, Identifier, Literal, URIRef

from qga.backends import Row
from qga.index import Index
from qga.index.schema import preferred
from qga.results import Answer
from qga.sparql import term_text
from qga.sparql.blanks import name_pattern
from qga.sparql.syntax import triple_pattern
from qga.tabulation import answers_by_term, blank_names, triples_in
from qga.text.keys import name_key
from qga_loaders.profiles import NAMES, choose
from qga_plugin.results.cells import shown
from qga_plugin.results.items import item, label_of, telling_classes, told_apart
from qga_plugin.results.nameless import PARTS_SHOWN, is_nameless
from qga_plugin.results.relations import Relation, node_relations
from qga_plugin.results.terms import answer_json, term_json

if TYPE_CHECKING:
    from qga.engine import Engine

_OUTGOING = 60
_INCOMING = 20
_VALUES_READ = 24
_VALUES_SHOWN = 8
_TEXTS_READ = 400
_TYPES = 3
_NAMESAKES = 6
_PATTERNS_A_QUERY = 20
_DESCRIBING = re.compile(r"(short )?description|abstract|definition|summary")


def about(engine: Engine, iri: str, language: str | None = None) -> dict[str, Any]:
    """The body of `/about`."""
    index, node, label = engine.index, engine.index.node(iri), label_of(engine.index, iri, language)
    relations = [] if node is None else node_relations(index, node)
    describing = _describing_predicates(index, relations)
    outgoing = [each for each in relations if not each.incoming and each.predicate.iri not in describing]
    incoming = sorted((each for each in relations if each.incoming), key=lambda each: -each.triples)
    classes = [] if node is None else [index.classes[number].iri for number in telling_classes(index, node)[:_TYPES]]
    names, descriptions = _texts(engine, iri, index.label_predicates), _texts(engine, iri, describing)
    return {
        "iri": iri,
        "label": label,
        "labels": [term_json(name) for name in names],
        "description": preferred([(str(text), text.language) for text in descriptions] or [("", None)], language),
        "types": [{"label": label_of(index, kind, language), "iri": kind} for kind in classes],
        "outgoing": _facts(engine, iri, outgoing[:_OUTGOING], language),
        "incoming": sorted(_facts(engine, iri, incoming[:_INCOMING], language), key=lambda fact: -fact["count"]),
        "namesakes": [] if node is None else _namesakes(index, node, label, language),
    }


def _describing_predicates(index: Index, relations: Iterable[Relation]) -> list[str]:
    """Those of the built-in profile, and those of the thing's own that are named as such."""
    base = index.profile.partition(" ")[0]
    named = [
        each.predicate.iri
        for each in relations
        if not each.incoming and each.predicate.to_text > 0.5 and _DESCRIBING.fullmatch(each.predicate.label)
    ]
    return list(dict.fromkeys([*choose(base if base in NAMES else "generic", ()).comments, *named]))


def _texts(engine: Engine, iri: str, predicates: Sequence[str]) -> list[Literal]:
    patterns = [triple_pattern(term_text(URIRef(iri)), term_text(URIRef(predicate)), "?o") for predicate in predicates]
    values = (row["o"] for rows in _first_matches(engine, [(each, _TEXTS_READ) for each in patterns]) for row in rows)
    return list(dict.fromkeys(value for value in values if isinstance(value, Literal) and value.strip()))


def _first_matches(engine: Engine, patterns: Sequence[tuple[str, int]], then: str = "") -> list[list[Row]]:
    """For each pattern, no more matches than its limit. Nothing is sorted or counted, which would read them all."""
    matches: list[list[Row]] = [[] for _ in patterns]
    branches = [
        f"{{ {{ SELECT * WHERE {{ {pattern} }} LIMIT {limit} }} {then} BIND({number} AS ?n) }}"
        for number, (pattern, limit) in enumerate(patterns)
    ]
    for start in range(0, len(branches), _PATTERNS_A_QUERY):
        union = " UNION ".join(branches[start : start + _PATTERNS_A_QUERY])
        for row in engine.backend.select(f"SELECT * WHERE {{ {union} }}"):
            matches[int(row["n"])].append(row)
    return matches


def _named_matches(engine: Engine, patterns: Sequence[tuple[str, int]]) -> list[list[Row]]:
    """A pattern that matched a blank node is matched again, with the names of its variables' values."""
    matches, predicates = _first_matches(engine, patterns), engine.index.label_predicates
    again = defaultdict(list)
    for place, rows in enumerate(matches if predicates else ()):
        if blank := sorted({name for row in rows for name, term in row.items() if isinstance(term, BNode)}):
            again[" ".join(name_pattern(f"?{name}", predicates, f"?{name}p", f"?{name}name") for name in blank)].append(
                place
            )
    for names, places in again.items():
        for place, rows in zip(places, _first_matches(engine, [patterns[each] for each in places], names), strict=True):
            matches[place] = rows
    return matches


def _facts(engine: Engine, iri: str, relations: Sequence[Relation], language: str | None) -> list[dict[str, Any]]:
    """Grouped by label, since big graphs say much twice: by twin predicates, and as an entity and as its name."""
    index = engine.index
    groups: dict[str, list[tuple[Relation, list[Answer]]]] = defaultdict(list)
    matches = _named_matches(engine, [_pattern(iri, relation) for relation in relations])
    for relation, rows in zip(relations, matches, strict=True):
        if values := _values(index, URIRef(iri), rows, language):
            groups[label_of(index, relation.predicate.iri, language).casefold()].append((relation, values))
    facts = []
    for twins in groups.values():
        values = sorted((value for _, found in twins for value in found), key=lambda value: _place(index, value))
        by_label: dict[str, Answer] = {}
        for value in values:
            by_label.setdefault(value.label.casefold(), value)
        distinct = list(by_label.values())
        fullest = max((relation for relation, _ in twins), key=lambda relation: relation.triples)
        label = label_of(index, fullest.predicate.iri, language)
        is_whole = fullest.triples <= _VALUES_READ and not _crosses_mediators(fullest)
        facts.append(
            {
                "label": label,
                "iri": fullest.predicate.iri,
                "count": len(distinct) if is_whole else max(fullest.triples, len(distinct)),
                "values": [
                    {**answer_json(value), "text": shown([value], label)[0]} for value in distinct[:_VALUES_SHOWN]
                ],
                "keywords": fullest.keywords(iri),
            }
        )
    return facts


def _crosses_mediators(relation: Relation) -> bool:
    return (relation.predicate.from_mediator if relation.incoming else relation.predicate.to_mediator) > 0.5


def _pattern(iri: str, relation: Relation) -> tuple[str, int]:
    thing, predicate = term_text(URIRef(iri)), term_text(URIRef(relation.predicate.iri))
    pattern = triple_pattern("?o", predicate, thing) if relation.incoming else triple_pattern(thing, predicate, "?o")
    if _crosses_mediators(relation):
        return f"{pattern} ?o ?link ?far", _VALUES_READ * PARTS_SHOWN
    return pattern, _VALUES_READ


def _values(index: Index, thing: URIRef, rows: Sequence[Row], language: str | None) -> list[Answer]:
    """A mediator has no name, so it is called by what else it joins."""
    parts: dict[Identifier, list[Identifier]] = {row["o"]: [] for row in rows}
    for row in rows:
        number = index.predicate_ids.get(str(row.get("link")))
        if number is not None and not index.predicates[number].noise and row["far"] != thing:
            parts[row["o"]].append(row["far"])
    names = blank_names(index, triples_in(rows, ("o", "op", "oname"), ("far", "farp", "farname")), language)
    labelled = answers_by_term(index, [*parts, *(part for found in parts.values() for part in found)], names, language)
    values = [labelled[term] for term in parts]
    for place, value in enumerate(values):
        if parts[value.term] and is_nameless(value):
            named = sorted(dict.fromkeys(parts[value.term]), key=lambda part: isinstance(part, Literal))
            labels = [labelled[part].label for part in named if part in names or not isinstance(part, BNode)]
            values[place] = Answer(value.term, ", ".join(labels[:PARTS_SHOWN]) or value.label)
    return [value for value in values if value.label.strip()]


def _place(index: Index, value: Answer) -> tuple[int, str]:
    """Things before texts, and the best known first."""
    node = index.node(value.term) if isinstance(value.term, URIRef) else None
    return index.nodes + isinstance(value.term, Literal) if node is None else node, value.label


def _namesakes(index: Index, node: int, label: str, language: str | None) -> list[dict[str, str]]:
    others = dict.fromkeys(name.node for name in index.names.exact(name_key(label), 4 * _NAMESAKES))
    items = [found for other in others if other != node and (found := item(index, "entity", other, language))]
    return [asdict(each) for each in told_apart(items[:_NAMESAKES])]
