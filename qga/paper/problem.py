"""The Query Graph Assembly Problem of one annotated query, from its vertex sets and edge sets to connected graphs."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from qga.index import Index
from qga.paper.bipartite import AssemblyBipartiteGraph, Triple
from qga.paper.costs.model import Costs
from qga.paper.elements import Element, TripleCosts, candidate_predicates, vertex_set
from qga.paper.matching import Matching
from qga.paper.prediction import predict_relations, tries_every_choice
from qga.terms import Term

MAX_FREE_CHOICES = 6
"""Ways to give free vertices to the relations of one annotated query."""


class Assembly(NamedTuple):
    """A connected query graph. Its triples name its vertices by their position."""

    vertices: tuple[Element, ...]
    relations: tuple[tuple[Term, Triple], ...]
    implicit: tuple[Triple, ...]

    @property
    def triples(self) -> list[Triple]:
        return [*(triple for _, triple in self.relations), *self.implicit]


def free_vertex_choices(terms: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
    """Which relations end in a free vertex: as many as a tree needs, then one more, for an implicit relation."""
    return itertools.islice(_all_choices(terms), MAX_FREE_CHOICES)


def first_untried_choice(terms: Sequence[Term]) -> tuple[Term, ...] | None:
    """Of those that `free_vertex_choices` leaves out, one with the fewest free vertices."""
    return next(itertools.islice(_all_choices(terms), MAX_FREE_CHOICES, None), None)


def _all_choices(terms: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
    relations = [term for term in terms if term.kind == "relation"]
    needed = max(0, 2 * len(relations) + 1 - len(terms))
    choices = (itertools.combinations(relations, count) for count in (needed, needed + 1))
    return itertools.chain(*choices)


class Links:
    """The labels of the Relation Prediction Graph. One search meets the same two terms many times, so it keeps them."""

    def __init__(self, costs: TripleCosts) -> None:
        self._costs = costs
        self._tables: dict[tuple[Term, Term], tuple[Costs, Costs]] = {}

    def between(self, first: Sequence[Element], second: Sequence[Element]) -> tuple[Costs, Costs]:
        """From each of `first` to each of `second`: the least cost over all predicates, and that predicate."""
        key = first[0].term, second[0].term
        if key not in self._tables:
            predicates = self._costs.all_predicates
            table = self._costs.table(first, predicates, second)
            least = table.min(axis=1, initial=math.inf)
            self._tables[key] = least, predicates[table.argmin(axis=1)] if len(predicates) else np.zeros_like(least)
        return self._tables[key]


class AssemblyProblem:
    def __init__(self, terms: Sequence[Term], with_free_vertex: Sequence[Term], index: Index) -> None:
        self._relations = [term for term in terms if term.kind == "relation"]
        vertex_terms = [term for term in terms if term.kind != "relation" or term in with_free_vertex]
        self._sets = [vertex_set(term, index) for term in vertex_terms]
        self._elements = list(itertools.chain(*self._sets))
        self._set_of = [number for number, candidates in enumerate(self._sets) for _ in candidates]
        self._starts = [0, *itertools.accumulate(map(len, self._sets))]
        self._vertex_sets = list(itertools.starmap(range, itertools.pairwise(self._starts)))

    def bipartite_graph(self, costs: TripleCosts) -> AssemblyBipartiteGraph:
        return AssemblyBipartiteGraph(
            np.array(self._set_of, np.intp),
            [candidate_predicates(relation) for relation in self._relations],
            [costs.relation_table(relation, self._elements) for relation in self._relations],
        )

    def connects_exactly(self, matching: Matching) -> bool:
        return tries_every_choice(self._vertex_sets, matching)

    def connect(self, matching: Matching, links: Links, n: int) -> Iterator[Assembly]:
        """The `n` cheapest connected graphs that hold a matching."""

        def directed(subject: int, object_: int) -> tuple[float, float]:
            first, second = self._set_of[subject], self._set_of[object_]
            place = subject - self._starts[first], object_ - self._starts[second]
            least, predicates = links.between(self._sets[first], self._sets[second])
            return least[place], predicates[place]

        @cache
        def link(a: int, b: int) -> Triple:
            (forward, ahead), (backward, behind) = directed(a, b), directed(b, a)
            if forward <= backward:
                return Triple(a, int(ahead), b, float(forward))
            return Triple(b, int(behind), a, float(backward))

        def renumbered(triple: Triple) -> Triple:
            return triple._replace(subject=self._set_of[triple.subject], object=self._set_of[triple.object])

        relations = tuple(zip(self._relations, map(renumbered, matching), strict=True))
        for vertices, tree in predict_relations(self._vertex_sets, matching, link, n):
            yield Assembly(
                tuple(self._elements[vertex] for vertex in vertices), relations, tuple(map(renumbered, tree))
            )
