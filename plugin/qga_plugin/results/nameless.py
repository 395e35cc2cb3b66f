"""A node with no name, as people are shown it: by a few of its values."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from rdflib.term import BNode, Identifier, Literal, URIRef

from qga.index import Index
from qga.results import Answer
from qga.sparql import term_text
from qga.sparql.blanks import values_pattern
from qga.table import Cell, Fact, is_text
from qga.tabulation import blank_names, facts_by_subject, triples_in
from qga.text.keys import split_iri
from qga_plugin.results.relations import node_relations
from qga_plugin.rewriting.tables import MAX_TABLE_ROWS, can_write

if TYPE_CHECKING:
    from qga.engine import Engine
    from qga_plugin.results.search import Search

PARTS_SHOWN = 3
_LONGEST_PART = 60
_SHORTEST_WORD = 3


def is_nameless(value: Answer) -> bool:
    if isinstance(value.term, BNode):
        return value.label == f"_:{value.term}"
    is_spelled = isinstance(value.term, URIRef) and value.label == split_iri(str(value.term))
    return is_spelled and any(map(str.isdigit, value.label))


def summarised(search: Search, rows: Sequence[tuple[Cell, ...]]) -> list[tuple[Cell, ...]]:
    """Some rows of the search's table, with each nameless node labelled by its values. It takes one query at most."""
    engine = search.engine
    nameless = [cell for cell in dict.fromkeys(cell for row in rows for cell in row) if cell and is_nameless(cell)]
    mediators = [cell.term for cell in nameless if _is_mediator(engine.index, cell.term)][:MAX_TABLE_ROWS]
    facts = {**search.table.facts, **_facts(engine, mediators, search.language)}
    vertices = search.reading.graph.vertices if search.reading else ()
    asked = {value for vertex in vertices for value in vertex.values if isinstance(value, URIRef)}
    told: dict[Cell, Cell] = {cell: _summary(engine.index, cell, facts.get(cell.term, ()), asked) for cell in nameless}
    return [tuple(told.get(cell, cell) for cell in row) for row in rows]


def _is_mediator(index: Index, term: Identifier) -> bool:
    """The index does not mark a node as one, but knows which predicates mostly leave one."""
    node = index.node(term) if isinstance(term, URIRef) and can_write(term) else None
    own = [] if node is None else [each.predicate for each in node_relations(index, node) if not each.incoming]
    return 2 * sum(predicate.from_mediator > 0.5 for predicate in own) > len(own)


def _facts(engine: Engine, nodes: Sequence[Identifier], language: str | None) -> dict[Identifier, list[Fact]]:
    if not nodes:
        return {}
    pattern = f"VALUES ?node {{ {' '.join(map(term_text, nodes))} }} {values_pattern(engine.index.label_predicates)}"
    rows = engine.backend.select(f"SELECT DISTINCT * WHERE {{ {pattern} }}")
    own = blank_names(engine.index, triples_in(rows, ("inner", "naming", "name")), language)
    return facts_by_subject(engine.index, triples_in(rows, ("node", "predicate", "value")), own, language)


def _summary(index: Index, node: Answer, facts: Sequence[Fact], asked: Collection[Identifier]) -> Answer:
    """Things come first. What the keywords named is left out, as every row would repeat it."""
    parts = sorted(
        (isinstance(value.term, Literal), predicate, _part(index, predicate, value))
        for predicate, value in facts
        if _is_telling(index, predicate) and value.term not in asked and value.label.strip()
        if not (isinstance(value.term, BNode) and is_nameless(value))
    )
    text = ", ".join(list(dict.fromkeys(part for _, _, part in parts))[:PARTS_SHOWN])
    # "Room 101" is worth keeping, though "u103" is not.
    if text and any(word.isalpha() and len(word) >= _SHORTEST_WORD for word in node.label.split()):
        text = f"{node.label} ({text})"
    return Answer(node.term, text or node.label)


def _is_telling(index: Index, predicate: str) -> bool:
    return predicate in index.predicate_ids and not index.predicates[index.predicate_ids[predicate]].noise


def _part(index: Index, predicate: str, value: Answer) -> str:
    if isinstance(value.term, Literal) and not is_text(value.term) and isinstance(value.term.value, bool):
        return f"{index.predicates[index.predicate_ids[predicate]].label}: {'yes' if value.term.value else 'no'}"
    text = " ".join(value.label.split())
    return text if len(text) <= _LONGEST_PART else f"{text[: _LONGEST_PART - 1]}…"
