"""The elementary building blocks of a query graph, and the Triple Assembly Cost of putting three of them together."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from rdflib import URIRef

from qga.index import Index
from qga.paper.bipartite import Numbers
from qga.paper.costs import CostModel, End
from qga.paper.costs.model import Costs
from qga.terms import Term


class Element(NamedTuple):
    """A candidate vertex."""

    kind: Literal["entity", "text", "value", "class", "datatype", "free"]
    id: int
    """A node for an entity or a text; a datatype for a value, which is a number or a date; a role for a free vertex."""
    term: Term
    """For a free vertex, the relation that ends in it."""

    @property
    def is_variable(self) -> bool:
        return self.kind in ("class", "datatype", "free")


def vertex_set(term: Term, index: Index) -> list[Element]:
    """A term's candidate vertices. A relation's are the free vertices at either end of each of its predicates."""
    ids = [candidate.id for candidate in term.candidates]
    if term.kind == "relation":
        return [Element("free", 2 * predicate + side, term) for predicate in ids for side in (1, 0)]
    if term.kind == "class":
        count = len(index.classes)
        return [Element("class", id_, term) if id_ < count else Element("datatype", id_ - count, term) for id_ in ids]
    return [
        Element("value", id_ - index.nodes, term)
        if id_ >= index.nodes
        else Element("entity" if isinstance(index.term(id_), URIRef) else "text", id_, term)
        for id_ in ids
    ]


class TripleCosts:
    """A cost model, extended to the vertices that it knows nothing of, and to the triples that RDF forbids."""

    def __init__(self, index: Index, model: CostModel) -> None:
        self._index = index
        self._model = model
        predicates = index.predicates
        self.all_predicates: Numbers = np.flatnonzero([not predicate.noise for predicate in predicates])
        """The paper's set of all predicates, less those that the graph's profile ignores."""
        self._has_datatype = np.array([[iri in p.datatypes for p in predicates] for iri in index.datatypes], bool)
        self._has_literals = np.array([bool(predicate.datatypes) for predicate in predicates], bool)
        self._has_nodes = np.array([sum(p.datatypes.values()) < p.triples for p in predicates], bool)

    def table(self, subjects: Sequence[Element], predicates: Numbers, objects: Sequence[Element]) -> Costs:
        """Directed costs, with the axes in the order of the arguments."""
        costs = np.full((len(subjects), len(predicates), len(objects)), math.inf)
        rows = [row for row, subject in enumerate(subjects) if not self.is_literal(subject)]
        if not rows or not len(predicates):
            return costs
        ends = [self._end(subjects[row]) for row in rows]
        known = [column for column, element in enumerate(objects) if element.kind not in ("value", "datatype")]
        if known:
            table = self._model.table(ends, predicates, [self._end(objects[column]) for column in known])
            costs[np.ix_(np.array(rows), np.arange(len(predicates)), np.array(known))] = table
        for column, element in enumerate(objects):
            if element.kind in ("value", "datatype"):
                # These have no vector or counts, so they stand for the values of each predicate that has their type.
                for place in np.flatnonzero(self._has_datatype[element.id, predicates]):
                    predicate = int(predicates[place])
                    values = End(2 * predicate + 1, is_trait=True)
                    costs[rows, place, column] = [self._model.triple(end, predicate, values) for end in ends]
            else:
                possible = self._has_literals if self.is_literal(element) else self._has_nodes
                costs[:, ~possible[predicates], column] = math.inf
        return costs

    def relation_table(self, relation: Term, elements: Sequence[Element]) -> Costs:
        """`table` for one relation term. If it has a free vertex, that is one end of it, in the role of that end."""
        predicates = candidate_predicates(relation)
        costs = self.table(elements, predicates, elements)
        roles = np.array([element.id if element.term is relation else -1 for element in elements])
        if roles.max() >= 0:
            as_subject = (roles[:, None] == 2 * predicates)[:, :, None]
            as_object = roles == 2 * predicates[:, None] + 1
            costs[~(as_subject | as_object)] = math.inf
        return costs

    def is_literal(self, element: Element) -> bool:
        if element.kind == "free":
            predicate, is_object = divmod(element.id, 2)
            return bool(is_object and not self._has_nodes[predicate])
        return element.kind in ("text", "value", "datatype")

    def _end(self, element: Element) -> End:
        if element.kind == "class":
            return End(2 * len(self._index.predicates) + element.id, is_trait=True)
        return End(element.id, is_trait=element.kind == "free")


def candidate_predicates(relation: Term) -> Numbers:
    return np.array([candidate.id for candidate in relation.candidates], np.intp)
