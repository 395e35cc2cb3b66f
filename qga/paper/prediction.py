"""Implicit Relation Prediction: a minimum spanning tree of the Relation Prediction Graph connects the query graph."""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence

from qga.paper.bipartite import Triple

MAX_CHOICES = 1000
"""Ways to choose the candidates of untouched terms that are all tried. Past it, terms choose one after another."""

Link = Callable[[int, int], Triple]
"""The cheapest triple between two candidate vertices, over all the predicates of the graph."""


def predict_relations(
    vertex_sets: Sequence[Sequence[int]], matching: Sequence[Triple], link: Link, n: int
) -> list[tuple[tuple[int, ...], list[Triple]]]:
    """The `n` cheapest ways to connect a matching: a vertex from each set, and the implicit relations.

    A term that no relation touches has no candidate yet. It gets one here, the same for all its edges.
    """
    touched = _ends(matching)
    untouched = [candidates for candidates in vertex_sets if touched.isdisjoint(candidates)]
    width = MAX_CHOICES if tries_every_choice(vertex_sets, matching) else 1

    def cost(vertices: tuple[int, ...]) -> float:
        return sum(triple.cost for triple in minimum_spanning_tree(vertices, matching, link))

    beam = [tuple(touched)]
    for candidates in untouched:
        beam = [(*vertices, candidate) for vertices in beam for candidate in candidates]
        if len(beam) > width:
            beam = heapq.nsmallest(width, beam, key=cost)
    if len(beam) > n:
        beam = heapq.nsmallest(n, beam, key=cost)
    trees = [(tuple(sorted(vertices)), minimum_spanning_tree(vertices, matching, link)) for vertices in beam]
    priced = [(sum(triple.cost for triple in tree), vertices, tree) for vertices, tree in trees]
    return [(vertices, tree) for total, vertices, tree in sorted(priced) if total < math.inf]


def tries_every_choice(vertex_sets: Sequence[Sequence[int]], matching: Sequence[Triple]) -> bool:
    touched = _ends(matching)
    return math.prod(len(candidates) for candidates in vertex_sets if touched.isdisjoint(candidates)) <= MAX_CHOICES


def _ends(matching: Sequence[Triple]) -> set[int]:
    return {end for triple in matching for end in (triple.subject, triple.object)}


def minimum_spanning_tree(vertices: Sequence[int], matching: Sequence[Triple], link: Link) -> list[Triple]:
    """Kruskal's algorithm, with the components that the matching has made as its first trees."""
    component = {vertex: vertex for vertex in vertices}

    def join(triple: Triple) -> bool:
        kept, merged = component[triple.subject], component[triple.object]
        if kept != merged:
            component.update({vertex: kept for vertex, label in component.items() if label == merged})
        return kept != merged

    for triple in matching:
        join(triple)
    pairs = itertools.combinations(sorted(vertices), 2)
    relation_prediction_graph = [link(a, b) for a, b in pairs if component[a] != component[b]]
    return [triple for triple in sorted(relation_prediction_graph, key=lambda triple: triple.cost) if join(triple)]
