"""The index of one generation of a database.

A *node* is an entity IRI or a short text literal, numbered from the most popular. A *role* is 2p for "is a subject
of predicate p" and 2p + 1 for "is an object of p". A *trait* is a role, or 2P + c for "is an instance of class c",
where P is the number of predicates.
"""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rdflib.term import BNode, Identifier, Literal, URIRef

from qga.index.files import Files, Ints, Strings
from qga.index.identifiers import iris_for, namespaces_of
from qga.index.names import Names
from qga.index.schema import Class, Predicate, from_json, preferred
from qga.index.text import TextIndex
from qga.text.keys import split_iri

Floats = NDArray[np.float32]

_SAMPLED_IRIS = 4096


class Index:
    """Read-only, and safe to share between threads."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        files = Files(self.folder)
        catalogue = files.catalogue
        self.profile: str = catalogue["profile"]
        self.predicates = [from_json(Predicate, fields) for fields in catalogue["predicates"]]
        self.classes = [from_json(Class, fields) for fields in catalogue["classes"]]
        self.predicate_ids = {predicate.iri: number for number, predicate in enumerate(self.predicates)}
        self.class_ids = {kind.iri: number for number, kind in enumerate(self.classes)}
        self.datatypes = sorted({datatype for predicate in self.predicates for datatype in predicate.datatypes})
        self.type_predicates: tuple[str, ...] = tuple(catalogue["type_predicates"])
        self.label_predicates: tuple[str, ...] = tuple(catalogue["label_predicates"])
        self.names = Names(files)
        self.text = TextIndex(self.folder, files) if "text" in catalogue else None
        """None in a database of format 1."""

        self._languages: list[str | None] = catalogue["languages"]
        self._literal_forms: list[tuple[str | None, str | None]] = catalogue["literal_forms"]
        self._texts = Strings(files, "nodes.term")
        self._forms = files.array("nodes.form").data
        self._degrees = files.array("nodes.degree").data
        self._by_iri = files.array("nodes.by_iri").data
        self.nodes = len(self._texts)
        self.ordinary_nodes: int = catalogue.get("ordinary_nodes", self.nodes)
        """The nodes after these are classes and properties, whose names only `Names.reserved` finds."""
        self.is_ontology: bool = catalogue.get("is_ontology", False)

        self._labels = Strings(files, "labels.label")
        self._label_languages = files.array("labels.language").data
        self._first_label = files.array("labels.first").data

        self._traits = _Rows(files, "traits")
        self._cooccurrence = _Rows(files, "cooccurrence")
        self.trait_sizes: Ints = files.array("traits.size")

        dimension = catalogue["dimension"]
        self._vectors = files.array("vectors.nodes").reshape(-1, dimension)
        self.predicate_vectors: Floats = files.array("vectors.predicates").reshape(-1, dimension)
        self.centroids: Floats = files.array("vectors.centroids").reshape(-1, dimension)

    def term(self, node: int) -> URIRef | Literal:
        text, form = self._texts[node].decode(), self._forms[node]
        if form < 0:
            return URIRef(text)
        datatype, language = self._literal_forms[form]
        return Literal(text, lang=language, datatype=datatype, normalize=False)

    def node(self, iri: str) -> int | None:
        start, end = self._texts.equal(iri, self._by_iri)
        return self._by_iri[start] if start < end else None

    def identified(self, identifier: str) -> list[int]:
        """The nodes that a CURIE or a local name may stand for."""
        for iris in iris_for(identifier, self._namespaces):
            if nodes := [node for iri in iris if (node := self.node(iri)) is not None]:
                return sorted(nodes)
        return []

    @cached_property
    def _namespaces(self) -> list[str]:
        sample = self._by_iri[:: len(self._by_iri) // _SAMPLED_IRIS + 1]
        return namespaces_of(self._texts[node].decode() for node in sample)

    def label(self, node: int, language: str | None = None) -> str:
        rows = range(self._first_label[node], self._first_label[node + 1])
        if rows:
            texts = [(self._labels[row].decode(), self._languages[self._label_languages[row]]) for row in rows]
            return preferred(texts, language)
        text = self._texts[node].decode()
        return split_iri(text) if self._forms[node] < 0 else text

    def labels(self, terms: Sequence[Identifier], language: str | None = None) -> list[str]:
        """A label for each of any terms, in the graph or not."""
        return [self._term_label(term, language) for term in terms]

    def degree(self, node: int) -> int:
        return self._degrees[node]

    def traits(self, node: int) -> tuple[Ints, Ints]:
        """A node's traits in order, and how many triples give it each."""
        return self._traits[node]

    def cooccurrence(self, trait: int) -> tuple[Ints, Ints]:
        """The traits found beside this one in order, itself included, and how many vertices have both."""
        return self._cooccurrence[trait]

    def together(self, traits: Sequence[int], others: NDArray[np.intp]) -> Floats:
        """How many vertices have both, for each of `traits` with each of `others`."""
        return self._cooccurrence.cells(traits, others.astype(np.int32)).astype(np.float32)

    def vector(self, node: int) -> Floats:
        """A node's TransE vector; if it was not trained, the mean of the centroids of its traits."""
        if node < len(self._vectors):
            return np.asarray(self._vectors[node], dtype=np.float32)
        traits, _ = self.traits(node)
        return np.asarray(self.centroids[traits].sum(axis=0) / max(len(traits), 1), dtype=np.float32)

    def _term_label(self, term: Identifier, language: str | None) -> str:
        text = str(term)
        if isinstance(term, BNode):
            return f"_:{text}"
        if isinstance(term, Literal):
            return text
        entry: Predicate | Class
        if text in self.predicate_ids:
            entry = self.predicates[self.predicate_ids[text]]
        elif (node := self.node(text)) is not None and (node < self.ordinary_nodes or text not in self.class_ids):
            return self.label(node, language)
        elif text in self.class_ids:
            entry = self.classes[self.class_ids[text]]
        else:
            return split_iri(text)
        return preferred([(entry.label, "en"), *entry.names], language)


class _Rows:
    """A sparse matrix of counts, by rows."""

    def __init__(self, files: Files, name: str) -> None:
        self._first = files.array(f"{name}.first").data
        self._traits: Ints = files.array(f"{name}.trait")
        self._counts: Ints = files.array(f"{name}.count")

    def __getitem__(self, row: int) -> tuple[Ints, Ints]:
        start, end = self._first[row], self._first[row + 1]
        return self._traits[start:end], self._counts[start:end]

    def cells(self, rows: Sequence[int], columns: Ints) -> Ints:
        if not len(self._traits) or not rows:
            return np.zeros((len(rows), len(columns)), np.int32)
        spans = [(self._first[row], self._first[row + 1]) for row in rows]
        bounds = np.array(spans)
        places = np.array([self._traits[start:end].searchsorted(columns) for start, end in spans]) + bounds[:, :1]
        is_held = (places < bounds[:, 1:]) & (self._traits.take(places, mode="clip") == columns)
        return np.asarray(self._counts.take(places, mode="clip") * is_held, np.int32)
