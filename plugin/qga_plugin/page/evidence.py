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
            values: dict[Identifier, list[Identifier]] = {}
            for row in found:
                if ((row["o"], row["p"], answer) if incoming else (answer, row["p"], row["o"])) not in triples:
                    values.setdefault(row["p"], []).append(row["o"])
            groups = [_fact(search, predicate, terms, incoming) for predicate, terms in values.items()]
            facts += sorted(groups, key=lambda fact: fact["predicate"]["label"].casefold())
    return {
        "triples": [_labelled(search, triple) for triple in triples],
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


def _fact(search: Search, predicate: Identifier, terms: list[Identifier], incoming: bool) -> dict[str, Any]:
    name, *values = _labelled(search, [predicate, *terms])
    values.sort(key=lambda value: value["label"].casefold())
    more = max(len(values) - _VALUES_SHOWN, 0)
    return {"predicate": name, "incoming": incoming, "values": values[:_VALUES_SHOWN], "more": more}


def _labelled(search: Search, terms: Sequence[Identifier]) -> list[dict[str, Any]]:
    labels = search.engine.index.labels(terms, search.language)
    return [answer_json(Answer(term, label)) for term, label in zip(terms, labels, strict=True)]
