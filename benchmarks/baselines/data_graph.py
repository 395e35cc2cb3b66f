"""The whole graph in arrays, as the baselines explore it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pyoxigraph
from numpy.typing import NDArray
from rdflib.term import Identifier

from qga.backends.oxigraph import rdflib_term
from qga.index import Index
from qga.paper.elements import Element

Ids = NDArray[np.int64]


@dataclass(frozen=True)
class DataGraph:
    """Holds the predicates that QGA itself may use. Labels are left to the index, and types are kept apart."""

    index: Index
    terms: list[object]
    ids: dict[object, int]
    triples: Ids
    """Vertices are positions in `terms`, and predicates are the index's."""
    instances: list[Ids]
    """For each class of the index, those of its subclasses included."""
    is_literal: NDArray[np.bool_]

    def term(self, vertex: int) -> Identifier:
        return rdflib_term(self.terms[vertex])

    def vertices(self, element: Element) -> Ids:
        """Those that a candidate of a keyword matches."""
        if element.kind == "class":
            return self.instances[element.id]
        if element.kind == "datatype":
            datatype = self.index.datatypes[element.id]
            objects = self.triples[
                np.array([datatype in p.datatypes for p in self.index.predicates])[self.triples[:, 1]], 2
            ]
            return np.unique(objects[self.is_literal[objects]])
        vertex = self.ids.get(self._stored(element))
        return np.array([] if vertex is None else [vertex], np.int64)

    def _stored(self, element: Element) -> object:
        if element.kind == "value":
            return pyoxigraph.Literal(
                element.term.text, datatype=pyoxigraph.NamedNode(self.index.datatypes[element.id])
            )
        term = self.index.term(element.id)
        if element.kind == "entity":
            return pyoxigraph.NamedNode(term)
        datatype = pyoxigraph.NamedNode(term.datatype) if term.datatype else None
        return pyoxigraph.Literal(str(term), language=term.language, datatype=datatype)


def read_data_graph(store: pyoxigraph.Store, index: Index) -> DataGraph:
    ids: dict[object, int] = {}
    rows = [
        (ids.setdefault(quad.subject, len(ids)), number, ids.setdefault(quad.object, len(ids)))
        for number, predicate in enumerate(index.predicates)
        if not predicate.noise and predicate.iri not in (*index.type_predicates, *index.label_predicates)
        for quad in store.quads_for_pattern(None, pyoxigraph.NamedNode(predicate.iri), None)
    ]
    typed = defaultdict(list)
    for predicate in index.type_predicates:
        for quad in store.quads_for_pattern(None, pyoxigraph.NamedNode(predicate), None):
            typed[quad.object.value].append(ids.setdefault(quad.subject, len(ids)))
    instances = [
        np.unique(np.array([vertex for iri in kind.spelled for vertex in typed[iri]], np.int64))
        for kind in index.classes
    ]
    is_literal = np.array([isinstance(term, pyoxigraph.Literal) for term in ids], bool)
    return DataGraph(index, list(ids), ids, np.array(rows, np.int64).reshape(-1, 3), instances, is_literal)


def grouped(keys: Ids, count: int) -> list[Ids]:
    """For each key below `count`, the positions that hold it."""
    return np.split(np.argsort(keys, kind="stable"), np.cumsum(np.bincount(keys, minlength=count))[:-1])
