"""The paper's two phases: Segmentation and Annotation, then Query Graph Assembly for each annotated query."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from qga.backends import Backend
from qga.index import Index
from qga.linking.item_mapping import ItemMapping
from qga.paper.annotation import Annotator
from qga.paper.bipartite import CondensedBipartiteGraph
from qga.paper.bounds import BOUNDS, is_sound
from qga.paper.costs import CostModel
from qga.paper.elements import TripleCosts
from qga.paper.matching import qga_algorithm
from qga.paper.problem import Assembly, AssemblyProblem, Links, first_untried_choice, free_vertex_choices
from qga.paper.ranking import least_cost, normalised_cost
from qga.paper.translation import mentions, query_graph
from qga.query_graph import QueryGraph
from qga.reader import Reader
from qga.results import Assembled, Explanation
from qga.settings import Settings
from qga.terms import Segmentation, Term
from qga.text.phrase import Phrase

COMPLETED_MATCHINGS = 5
"""Implicit relations lie outside the search, so at least this many matchings are connected and ranked again."""

MAX_STATES = 20_000
"""For one annotated query with one choice of free vertices. The first search to be cut short is the last."""
MAX_EDGE_VISITS = 10_000_000
"""A state reads all the crossing edges, so a large bipartite graph is allowed fewer states."""
MAX_CANDIDATES = 128
"""Shared by the terms of one annotated query."""


class _Solved(NamedTuple):
    assemblies: list[Assembly]
    """The cheapest connected graphs."""
    is_complete: bool
    """Neither the limit on states nor that on candidates was met."""
    is_exact: bool
    """No heuristic took part."""


class PaperMethod:
    def __init__(self, item_mapping: ItemMapping, costs: CostModel, settings: Settings) -> None:
        self._annotator = Annotator(Reader(item_mapping, settings), settings.k, settings.N)
        self._assembler = Assembler(item_mapping.index, costs, settings.bound)

    def assemble(self, phrase: Phrase, backend: Backend, explanation: Explanation, n: int) -> list[Assembled]:
        """The `n` cheapest query graphs. The paper never asks the store, so `backend` is not used."""
        explanation.segmentations = self._annotator.annotated_queries(phrase, explanation)
        return self._assembler.assemble(phrase, explanation.segmentations, explanation, n)


class Assembler:
    """Phase II."""

    def __init__(self, index: Index, costs: CostModel, bound: str) -> None:
        self._index, self._costs, self._bound = index, TripleCosts(index, costs), BOUNDS[bound]

    def assemble(
        self, phrase: Phrase, queries: Sequence[Segmentation], explanation: Explanation, n: int
    ) -> list[Assembled]:
        queries = _answerable(phrase, queries)
        problems = [
            (least_cost(query, len(with_free_vertex)), query, with_free_vertex)
            for query in queries
            for with_free_vertex in free_vertex_choices(query.terms)
        ]
        links = Links(self._costs)
        best: list[tuple[float, QueryGraph, Assembly]] = []
        is_complete = is_exact = True
        for least, query, with_free_vertex in sorted(problems, key=lambda problem: problem[0]):
            if (best and not is_complete) or (len(best) == n and least >= best[-1][0]):
                break
            solved = self._solve(query.terms, with_free_vertex, links, explanation, n)
            is_complete &= solved.is_complete
            # A heuristic cannot have hidden a better graph where every graph costs more than the best.
            is_exact &= solved.is_exact or (bool(best) and least >= best[0][0])
            priced = sorted(((normalised_cost(query, each), each) for each in solved.assemblies), key=lambda e: e[0])
            best += [(cost, query_graph(each, self._index, phrase.language), each) for cost, each in priced[:n]]
            best = _cheapest_distinct(best)[:n]
        proven = is_complete and is_exact and bool(best) and best[0][0] <= _least_untried(queries)
        return [
            Assembled(graph, cost, mentions(each, graph, phrase, self._index), proven) for cost, graph, each in best
        ]

    def _solve(
        self, terms: Sequence[Term], with_free_vertex: Sequence[Term], links: Links, explanation: Explanation, n: int
    ) -> _Solved:
        share = MAX_CANDIDATES // len(terms)
        kept = {term: replace(term, candidates=term.candidates[:share]) for term in terms}
        with explanation.timing("bipartite graph"):
            problem = AssemblyProblem(list(kept.values()), [kept[term] for term in with_free_vertex], self._index)
            graph = CondensedBipartiteGraph(problem.bipartite_graph(self._costs))
        with explanation.timing("search"):
            outcome = qga_algorithm(
                graph,
                self._bound,
                n=max(n, COMPLETED_MATCHINGS),
                max_states=min(MAX_STATES, MAX_EDGE_VISITS // max(graph.weights.size, 1)),
            )
        with explanation.timing("bipartite graph"):  # Predicting relations is nearly all the costing of triples.
            assemblies = [each for _, matching in outcome.best for each in problem.connect(matching, links, n)]
        explanation.states += outcome.states
        return _Solved(
            assemblies,
            outcome.proven and all(len(term.candidates) <= share for term in terms),
            is_sound(self._bound, len(graph.weights))
            and all(problem.connects_exactly(matching) for _, matching in outcome.best),
        )


def _least_untried(queries: Sequence[Segmentation]) -> float:
    """A lower bound on the graphs that the limit on choices of free vertices keeps from the search."""
    untried = ((query, first_untried_choice(query.terms)) for query in queries)
    return min((least_cost(query, len(choice)) for query, choice in untried if choice is not None), default=math.inf)


def _answerable(phrase: Phrase, queries: Sequence[Segmentation]) -> list[Segmentation]:
    """Relations alone have nothing to start from, and make no query."""
    if queries and _is_negated(phrase, queries[0].terms):
        return []
    anchored = [query for query in queries if any(term.kind != "relation" for term in query.terms)]
    return [query for query in anchored if not _is_negated(phrase, query.terms)]


def _cheapest_distinct(found: list[tuple[float, QueryGraph, Assembly]]) -> list[tuple[float, QueryGraph, Assembly]]:
    distinct: dict[QueryGraph, tuple[float, QueryGraph, Assembly]] = {}
    for entry in sorted(found, key=lambda entry: entry[0]):
        distinct.setdefault(entry[1], entry)
    return list(distinct.values())


def _is_negated(phrase: Phrase, terms: Sequence[Term]) -> bool:
    """Whether a negation stands outside every name. The paper cannot express one, and to ignore it would mislead."""
    names = [range(term.start, term.end) for term in terms if term.kind == "entity" and term.end - term.start > 1]
    negations = [position for position, token in enumerate(phrase.tokens) if token.is_negation]
    return not all(any(position in name for name in names) for position in negations)
