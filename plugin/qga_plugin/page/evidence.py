"""Why a term is an answer, and what else the graph says of it."""

from collections.abc import Sequence
from typing import Any

from rdflib.term import Identifier, URIRef

from qga.results import Answer, Reading
from qga.sparql import evidence_sparql, term_text
from qga_plugin.page.search import Search, answer_json

_EVIDENCE = 50
_OUTGOING = 300
_INCOMING = 100
_VALUES_SHOWN = 12

Triple = tuple[Identifier, Identifier, Identifier]


def evidence(search: Search, reading: Reading, answer: Identifier) -> dict[str, Any]:
    engine = search.engine
    rows = engine.backend.select(evidence_sparql(reading.graph, engine.index.type_predicates, answer, _EVIDENCE))
    triples = _outwards_from(answer, [(row["s"], row["p"], row["o"]) for row in rows], engine.index.type_predicates)
    facts: list[dict[str, Any]] = []
    more_facts = False
    if isinstance(answer, URIRef):
        for incoming, limit in ((False, _OUTGOING), (True, _INCOMING)):
            pattern = f"?o ?p {term_text(answer)}" if incoming else f"{term_text(answer)} ?p ?o"
            found = engine.backend.select(f"SELECT DISTINCT ?p ?o WHERE {{ {pattern} }} LIMIT {limit}")
            more_facts |= len(found) == limit
            pairs = [(row["p"], row["o"]) for row in found]
            others = [(p, o) for p, o in pairs if ((o, p, answer) if incoming else (answer, p, o)) not in triples]
            facts += _facts(search, others, incoming)
    return {
        "triples": _without_twins(search, triples),
        "moreTriples": len(rows) == _EVIDENCE,
        "facts": facts,
        "moreFacts": more_facts,
    }


def _outwards_from(answer: Identifier, triples: list[Triple], type_predicates: Sequence[str]) -> list[Triple]:
    """In the order of a depth-first walk from the answer, so that they read as chains. A class leads nowhere."""
    left = sorted(set(triples), key=lambda triple: (str(triple[1]) not in type_predicates, str(triple)))
    told: list[Triple] = []

    def walk(term: Identifier) -> None:
        while triple := next((triple for triple in left if term in (triple[0], triple[2])), None):
            left.remove(triple)
            told.append(triple)
            if str(triple[1]) not in type_predicates:
                walk(triple[2] if triple[0] == term else triple[0])

    walk(answer)
    while left:
        walk(left[0][0])
    return told


def _without_twins(search: Search, triples: list[Triple]) -> list[list[dict[str, Any]]]:
    """Two predicates of one name between the same ends would read as one line said twice."""
    told: dict[tuple[Identifier, str, Identifier], list[dict[str, Any]]] = {}
    for triple in triples:
        labelled = _labelled(search, triple)
        told.setdefault((triple[0], labelled[1]["label"], triple[2]), labelled)
    return list(told.values())


def _facts(search: Search, pairs: list[tuple[Identifier, Identifier]], incoming: bool) -> list[dict[str, Any]]:
    """Grouped by label, since big graphs say much twice: by twin predicates, and as an entity and as its name."""
    groups: dict[str, dict[str, dict[str, Any]]] = {}
    for pair in sorted(pairs, key=lambda pair: not isinstance(pair[1], URIRef)):
        predicate, value = _labelled(search, pair)
        if value["label"].strip():
            groups.setdefault(predicate["label"], {}).setdefault(value["label"], value)
    return [
        {
            "label": label,
            "incoming": incoming,
            "values": [values[name] for name in sorted(values, key=str.casefold)[:_VALUES_SHOWN]],
            "more": max(len(values) - _VALUES_SHOWN, 0),
        }
        for label, values in sorted(groups.items(), key=lambda group: group[0].casefold())
    ]


def _labelled(search: Search, terms: Sequence[Identifier]) -> list[dict[str, Any]]:
    labels = search.engine.index.labels(terms, search.language)
    return [answer_json(Answer(term, label)) for term, label in zip(terms, labels, strict=True)]
