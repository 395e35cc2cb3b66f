"""Segmentation and Annotation (Phase I): the top N maximal cliques of the Candidate Term Graph.

Two terms are adjacent when they share no token. As terms are intervals, a clique is a sequence from left to right, and
it is maximal when no term fits into any of its gaps. So the cliques are the paths through a small acyclic graph, and a
beam of N at each position finds the best N exactly, where Bron–Kerbosch would list them all.
"""

import heapq
from collections import defaultdict
from collections.abc import Sequence

from qga.results import Explanation
from qga.terms import Segmentation, Term

LENGTH_BONUS = 0.1
"""For each token of a term past its first: one long term beats short ones that match as well."""


def term_score(term: Term) -> float:
    """Words covered, weighed by the quality of the match. A segmentation scores the sum over its terms."""
    length = term.end - term.start
    return term.quality * (length + LENGTH_BONUS * (length - 1))


def segment(terms: Sequence[Term], n: int, explanation: Explanation | None = None) -> list[Segmentation]:
    """The best `n` annotated queries, best first. Ties go by the order of `terms`."""
    timing = (explanation or Explanation("")).timing
    with timing("term graph"):
        graph = candidate_term_graph(terms)
    with timing("top-N cliques"):
        return top_cliques(terms, graph, n) if terms else []


def candidate_term_graph(terms: Sequence[Term]) -> dict[int, list[int]]:
    """For the start and each position where a term ends, in order: the terms that can come next in a maximal clique."""
    graph = {}
    for position in sorted({0, *(term.end for term in terms)}):
        first_end = min((term.end for term in terms if term.start >= position), default=position)
        graph[position] = [number for number, term in enumerate(terms) if position <= term.start < first_end]
    return graph


def top_cliques(terms: Sequence[Term], graph: dict[int, list[int]], n: int) -> list[Segmentation]:
    scores = [term_score(term) for term in terms]
    # A clique is its negated score and its terms, so that the best sorts first.
    arriving: dict[int, list[tuple[float, tuple[int, ...]]]] = defaultdict(list, {0: [(0.0, ())]})
    maximal = []
    for position, following in graph.items():
        beam = heapq.nsmallest(n, arriving[position])
        if not following:
            maximal += beam
        for number in following:
            arriving[terms[number].end] += [(loss - scores[number], (*clique, number)) for loss, clique in beam]
    return [
        Segmentation(tuple(terms[number] for number in clique), -loss) for loss, clique in heapq.nsmallest(n, maximal)
    ]
