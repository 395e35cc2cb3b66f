"""Other ways to train and to use TransE, to find out which of its settings matter for assembly."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.baselines.data_graph import DataGraph, grouped
from benchmarks.paper_experiments.classic_transe import train_classic
from qga.paper.costs import CostModel, End
from qga.paper.costs.counting import UNSEEN, CooccurCost
from qga.paper.costs.transe import DIAMETER, MISFIT
from qga.paper.elements import vertex_set
from qga.terms import Candidate, Term
from qga_loaders.transe import DIMENSION, default_epochs, train_transe

MEMBERS = 32
"""Of a class or a role, so many stand for all."""


class Embedding:
    """Vectors for the vertices of the whole graph."""

    def __init__(self, graph: DataGraph, *, dimension=DIMENSION, longer=1, norm=None, all_literals=False):
        index, self.graph = graph.index, graph
        has_texts = index.trait_sizes[1 : 2 * len(index.predicates) : 2] > 0
        kept = ~graph.is_literal[graph.triples[:, 2]] | has_texts[graph.triples[:, 1]] | all_literals
        self.triples = graph.triples[kept].astype(np.int32)
        sizes, epochs = (len(graph.terms), len(index.predicates)), longer * default_epochs(len(self.triples))
        if norm:
            self.vectors, self.translations = train_classic(self.triples, *sizes, dimension, 3 * epochs, norm)
        else:
            self.vectors, self.translations = train_transe(
                self.triples.copy(), *sizes, dimension=dimension, epochs=epochs
            )
        self.is_trained = np.bincount(self.triples[:, ::2].ravel(), minlength=sizes[0]) > 0
        self.norm, self.is_untrained = norm or 2, ~self.translations.any(axis=1)
        self._by_predicate = grouped(graph.triples[:, 1], sizes[1])
        self.members = cache(self._members)

    def _members(self, end: End) -> np.ndarray:
        graph, roles = self.graph, 2 * len(self.translations)
        if not end.is_trait:
            term = Term(0, 1, "", "entity", (Candidate(end.id, 1.0),))
            vertices = graph.vertices(vertex_set(term, graph.index)[0])
        elif end.id >= roles:
            vertices = graph.instances[end.id - roles]
        else:
            side = 0 if self.is_untrained[end.id // 2] else 2 * (end.id % 2)
            vertices = np.unique(graph.triples[self._by_predicate[end.id // 2], side])
        vectors = self.vectors[vertices[self.is_trained[vertices]]]
        return vectors if len(vectors) else np.zeros((1, self.vectors.shape[1]), np.float32)


class Variant:
    """`TransECost`, with a choice of what stands for a class and of how a distance is scaled."""

    def __init__(self, embedding: Embedding, *, classes="centroid", per_predicate=False, knows_roles=False):
        self._embedding, self._classes = embedding, classes
        self._counts = CooccurCost(embedding.graph.index) if knows_roles else None
        s, p, o = embedding.triples[:: max(1, len(embedding.triples) // 300_000)].T
        gaps = embedding.vectors[s] + embedding.translations[p] - embedding.vectors[o]
        distances, count = np.linalg.norm(gaps, embedding.norm, axis=1), len(embedding.translations)
        diameter = DIAMETER * np.linalg.norm(embedding.vectors[s], embedding.norm, axis=1).mean() ** (
            embedding.norm == 1
        )
        usual = (np.bincount(p, distances, count) + distances.mean()) / (np.bincount(p, minlength=count) + 1)
        self._scales = diameter * (usual / distances.mean() if per_predicate else np.ones(count))
        self._centroid = cache(self._find_centroid)

    def triple(self, subject, predicate, object):
        return float(self.table([subject], np.array([predicate]), [object])[0, 0, 0])

    def table(self, subjects, predicates, objects):
        embedding = self._embedding
        translations = embedding.translations[predicates]
        costs = np.empty((len(subjects), len(predicates), len(objects)))
        for row, subject in enumerate(subjects):
            for column, object_ in enumerate(objects):
                gaps = self._points(object_, subject) - self._points(subject, object_)
                distances = cdist(gaps, translations, "cityblock" if embedding.norm == 1 else "euclidean").min(axis=0)
                misfits = embedding.is_untrained[predicates] & ~(object_.is_trait & (object_.id == 2 * predicates + 1))
                costs[row, :, column] = np.where(misfits, MISFIT, distances / self._scales[predicates])
                if self._counts:
                    halves = self._counts.half(subject, 2 * predicates), self._counts.half(object_, 2 * predicates + 1)
                    costs[row, np.maximum(*halves) == UNSEEN / 2, column] += MISFIT
        return costs

    def _points(self, end: End, other: End) -> np.ndarray:
        if self._classes == "nearest" and not other.is_trait:
            members = self._embedding.members(end)
            return members[:: -(-len(members) // MEMBERS)]
        return self._centroid(end)

    def _find_centroid(self, end: End) -> np.ndarray:
        members = self._embedding.members(end)
        centroid = members.mean(axis=0, keepdims=True)
        if self._classes == "stretched":
            return centroid * np.linalg.norm(members, axis=1).mean() / (np.linalg.norm(centroid) + 1e-9)
        return centroid


def variants(graph: DataGraph) -> Iterator[tuple[str, CostModel]]:
    plain = Embedding(graph)
    yield "As the load trains it", Variant(plain)
    yield "Four times the epochs", Variant(Embedding(graph, longer=4))
    yield "200 dimensions", Variant(Embedding(graph, dimension=200))
    yield "Margin loss, one corrupted entity, L2 norm", Variant(Embedding(graph, norm=2))
    yield "Margin loss, one corrupted entity, L1 norm", Variant(Embedding(graph, norm=1))
    yield "Numbers and dates have vectors too", Variant(Embedding(graph, all_literals=True))
    yield "A class is its centroid, stretched to its members' length", Variant(plain, classes="stretched")
    yield "A class is its nearest member", Variant(plain, classes="nearest")
    yield "Distances are scaled by each predicate's usual one", Variant(plain, per_predicate=True)
    yield "Told which predicates each end has", Variant(plain, knows_roles=True)
