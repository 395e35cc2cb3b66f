"""SUMG (Tran et al., 2009): the cheapest subgraphs of a class summary graph that connect the keywords, run as queries.

Both the vertices and the edges of the summary are *elements*. Each has a cost, and a path costs the sum of these.
A subgraph is a path from each keyword to one connecting element.
"""

import itertools
import time
from collections.abc import Iterator, Sequence

import numpy as np
from rdflib.term import Identifier
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.baselines import TIME_LIMIT
from benchmarks.baselines.data_graph import DataGraph, Ids, grouped
from qga.backends import Backend
from qga.paper.bipartite import Triple
from qga.paper.elements import Element, vertex_set
from qga.paper.problem import Assembly
from qga.paper.translation import query_graph
from qga.query_graph import QueryGraph
from qga.sparql import to_sparql
from qga.terms import Segmentation, Term

REACHES = (2.5, 4.5, 7.5)
"""How dear a path may be. The exploration goes further only when more subgraphs are wanted."""
MAX_SUBGRAPHS = 200
MAX_QUERIES = 10

Matches = dict[int, float]
"""A keyword's elements, with the quality of each match."""
Paths = list[list[int]]
"""For each keyword, the elements from one that it matches to the connecting element."""


class SummaryGraph:
    """Elements are numbered vertices first, then edges."""

    def __init__(self, edges: Ids, costs: np.ndarray) -> None:
        self.edges = edges
        self.vertices = len(costs) - len(edges)
        self._costs = costs
        own = np.repeat(np.arange(self.vertices, len(costs)), 2)
        ends = edges[:, ::2].ravel()
        steps = np.unique(np.stack((np.append(own, ends), np.append(ends, own))), axis=1)
        self._steps = csr_array((costs[steps[1]], tuple(steps.astype(np.int32))), shape=(len(costs), len(costs)))

    def subgraphs(self, keywords: Sequence[Matches]) -> Iterator[tuple[float, Paths]]:
        """The cheapest subgraph around each connecting element, cheapest first."""
        size, steps = len(self._costs), self._steps
        # Each keyword becomes a source, one step from its elements. A poor match makes that step dearer.
        entries = [self._costs[list(matches)] / list(matches.values()) for matches in keywords]
        augmented = csr_array(
            (
                np.concatenate((steps.data, *entries)),
                np.concatenate((steps.indices, *(list(matches) for matches in keywords)), dtype=np.int32),
                np.concatenate((steps.indptr, steps.nnz + np.cumsum(list(map(len, keywords)))), dtype=np.int32),
            ),
            shape=(size + len(keywords),) * 2,
        )
        floors = [entry.min() for entry in entries]
        done = 0.0
        for reach in REACHES:
            sources = range(size, size + len(keywords))
            distances, previous = dijkstra(augmented, indices=sources, limit=reach, return_predecessors=True)
            totals = distances[:, :size].sum(axis=0)
            # No subgraph with a path out of reach can be cheaper than this.
            certain = reach + sum(floors) - max(floors) if reach < REACHES[-1] else np.finfo(float).max
            ready = np.flatnonzero((totals > done) & (totals <= certain))
            for element in ready[np.argsort(totals[ready], kind="stable")]:
                yield float(totals[element]), [_path(row, int(element), size) for row in previous]
            done = certain


def _path(previous: Ids, element: int, size: int) -> list[int]:
    path = [element]
    while previous[path[-1]] < size:
        path.append(int(previous[path[-1]]))
    return path[::-1]


class Sumg:
    """A vertex is summarised by its rarest class, and a literal by its predicate. The popular elements are cheaper."""

    def __init__(self, graph: DataGraph, backend: Backend) -> None:
        self._graph, self._backend = graph, backend
        classes, predicates = len(graph.instances), len(graph.index.predicates)
        self._class_of = np.full(len(graph.terms), classes)  # The last stands for vertices with no class.
        for number in np.argsort([-len(instances) for instances in graph.instances], kind="stable"):
            self._class_of[graph.instances[number]] = number
        subjects, labels, objects = graph.triples.T
        self._object_class = np.where(graph.is_literal[objects], classes + 1 + labels, self._class_of[objects])
        summarised = np.stack((self._class_of[subjects], labels, self._object_class), axis=1)
        edges, triples = np.unique(summarised, axis=0, return_counts=True)
        members = np.bincount(self._class_of[~graph.is_literal], minlength=classes + 1 + predicates)
        shares = np.append(members / max(members.sum(), 1), triples / max(triples.sum(), 1))
        self._summary = SummaryGraph(edges, 1 - shares / 2)
        self._with_predicate = grouped(edges[:, 1], predicates)

    def answers(self, segmentations: Sequence[Segmentation]) -> list[Identifier]:
        """Those of the first of the top queries that has any."""
        deadline = time.process_time() + TIME_LIMIT
        for segmentation in segmentations:
            for query in itertools.islice(self.queries(segmentation.terms), MAX_QUERIES):
                if time.process_time() > deadline:
                    return []
                if rows := self._backend.select(to_sparql(query, self._graph.index.type_predicates)):
                    return [row["x"] for row in rows]
        return []

    def queries(self, terms: Sequence[Term]) -> Iterator[QueryGraph]:
        keywords = [self._elements(term) for term in terms]
        if not all(keywords) or all(term.kind == "relation" for term in terms):
            return
        qualities = [{element: quality for element, (quality, _) in keyword.items()} for keyword in keywords]
        seen = set()
        for _, paths in itertools.islice(self._summary.subgraphs(qualities), MAX_SUBGRAPHS):
            named = [(path[0], keyword[path[0]][1]) for path, keyword in zip(paths, keywords, strict=True)]
            for assembly in self._assemblies(paths, [(place, vertex) for place, vertex in named if vertex]):
                query = query_graph(assembly, self._graph.index, None)
                if query.form == "list" and query not in seen:
                    seen.add(query)
                    yield query

    def _elements(self, term: Term) -> dict[int, tuple[float, Element | None]]:
        """The elements that a keyword matches, each with the quality and the query vertex of its best candidate."""
        found: dict[int, tuple[float, Element | None]] = {}
        vertices = vertex_set(term, self._graph.index)
        for number, candidate in reversed(list(enumerate(term.candidates))):
            if term.kind == "relation":
                vertex, elements = None, self._summary.vertices + self._with_predicate[candidate.id]
            else:
                vertex, members = vertices[number], self._graph.vertices(vertices[number])
                is_literal = self._graph.is_literal[members].any()
                elements = (
                    self._object_class[np.isin(self._graph.triples[:, 2], members)]
                    if is_literal
                    else self._class_of[members]
                )
            found |= dict.fromkeys(np.unique(elements).tolist(), (candidate.quality, vertex))
        return found

    def _assemblies(self, paths: Paths, named: list[tuple[int, Element]]) -> Iterator[Assembly]:
        """The conjunctive query of a subgraph: a query vertex for each summary vertex, typed only if the user said so.

        The summary cannot tell two members of a class apart. Two entities of one class each get a copy of its edges,
        and an edge from a class to itself leads to a new vertex, first in one direction and then in the other.
        """
        summary = self._summary
        edges = sorted(
            {element - summary.vertices for path in paths for element in path if element >= summary.vertices}
        )
        triples = summary.edges[edges].tolist()
        unnamed = Element("free", 0, Term(0, 0, "", "relation", ()))
        members: dict[object, list[Element]] = {}
        for place, vertex in sorted(named, key=lambda entry: entry[1].is_variable):
            if not vertex.is_variable or place not in members:
                members.setdefault(place, []).append(vertex)
        loops = any(subject == object_ for subject, _, object_ in triples)
        for backwards in range(1 + loops):
            joined = [
                (s, p, o) if s != o else ((s, p, (s, p)) if not backwards else ((s, p), p, o)) for s, p, o in triples
            ]
            vertices: list[Element] = []
            numbers = {}
            for place in dict.fromkeys(
                [*(place for place, _ in named), *(end for s, _, o in joined for end in (s, o))]
            ):
                own = members.get(place, [unnamed])
                numbers[place] = range(len(vertices), len(vertices) + len(own))
                vertices += own
            copies = [Triple(a, p, b, 0.0) for s, p, o in joined for a in numbers[s] for b in numbers[o]]
            if copies or len(vertices) == 1:
                yield Assembly(tuple(vertices), (), tuple(copies))
