"""Why a term is an answer."""

from collections.abc import Sequence
from typing import Any

from rdflib.term import Identifier

from qga.results import Answer, Reading
from qga.sparql import evidence_sparql
from qga_plugin.results.search import Search
from qga_plugin.results.terms import answer_json

_EVIDENCE = 50

Triple = tuple[Identifier, Identifier, Identifier]


def evidence(search: Search, reading: Reading, answer: Identifier) -> dict[str, Any]:
    engine = search.engine
    rows = engine.backend.select(evidence_sparql(reading.graph, engine.index.type_predicates, answer, _EVIDENCE))
    triples = _outwards_from(answer, [(row["s"], row["p"], row["o"]) for row in rows], engine.index.type_predicates)
    return {"triples": _without_twins(search, triples), "more": len(rows) == _EVIDENCE}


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


def _labelled(search: Search, terms: Sequence[Identifier]) -> list[dict[str, Any]]:
    labels = search.engine.index.labels(terms, search.language)
    return [answer_json(Answer(term, label)) for term, label in zip(terms, labels, strict=True)]
