"""The paper's two phases: Segmentation and Annotation, then Query Graph Assembly for each annotated query."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from qga.assembly.bounds import BOUNDS
from qga.backends import Backend
from qga.costs import CostModel
from qga.language.lexicon import Lexicon
from qga.language.phrase import Phrase
from qga.paper.annotation import Annotator
from qga.paper.bipartite import CondensedBipartiteGraph
from qga.paper.elements import TripleCosts
from qga.paper.matching import qga_algorithm
from qga.paper.problem import Assembly, AssemblyProblem, Links, free_vertex_choices
from qga.paper.translation import mentions, query_graph, unused_tokens
from qga.query_graph import QueryGraph
from qga.results import Assembled, Explanation
from qga.segmentation import segment
from qga.settings import Settings
from qga.terms import Term

UNUSED_WORD_COST = 0.5
IMPLICIT_RELATION_COST = 0.1
"""An implicit relation picks from all the predicates, so uncharged it would beat any that the user named."""
COMPLETED_MATCHINGS = 5
"""Implicit relations lie outside the search, so at least this many matchings are connected and ranked again."""

MAX_STATES = 20_000
"""For one annotated query with one choice of free vertices."""
MAX_EDGE_VISITS = 10_000_000
"""A state reads all the crossing edges, so a large bipartite graph is allowed fewer states."""
MAX_CANDIDATES = 128
"""Shared by the terms of one annotated query."""


@dataclass
class _Search:
    """What one call of `assemble` carries along."""

    explanation: Explanation
    links: Links
    n: int
    proven: bool = True


class PaperMethod:
    def __init__(self, lexicon: Lexicon, costs: CostModel, settings: Settings) -> None:
        self._index = lexicon.index
        self._annotator = Annotator(lexicon, settings.k)
        self._costs = TripleCosts(lexicon.index, costs)
        self._settings = settings

    def assemble(self, phrase: Phrase, backend: Backend, explanation: Explanation, n: int) -> list[Assembled]:
        """The `n` cheapest query graphs. The paper never asks the store, so `backend` is not used."""
        with explanation.timing("item mapping"):
            explanation.terms = self._annotator.terms(phrase)
        explanation.segmentations = segment(explanation.terms, self._settings.N, explanation)
        queries = [segmentation.terms for segmentation in explanation.segmentations]
        if not queries or _is_negated(phrase, queries[0]):
            return []
        search = _Search(explanation, Links(self._costs), n)
        ranked = [
            (normalised_cost(assembly, len(unused_tokens(phrase, terms))), assembly)
            for terms in queries
            if any(term.kind != "relation" for term in terms) and not _is_negated(phrase, terms)
            for assembly in self._assemblies(terms, search)
        ]
        found: dict[QueryGraph, Assembled] = {}
        for cost, assembly in sorted(ranked, key=lambda entry: entry[0]):
            graph = query_graph(assembly, self._index, phrase.language)
            found.setdefault(
                graph, Assembled(graph, cost, mentions(assembly, graph, phrase, self._index), search.proven)
            )
            if len(found) == n:
                break
        return list(found.values())

    def _assemblies(self, terms: Sequence[Term], search: _Search) -> Iterator[Assembly]:
        timing = search.explanation.timing
        share = MAX_CANDIDATES // len(terms)
        if any(len(term.candidates) > share for term in terms):
            terms = [replace(term, candidates=term.candidates[:share]) for term in terms]
            search.proven = False
        for with_free_vertex in free_vertex_choices(terms):
            with timing("bipartite graph"):
                problem = AssemblyProblem(terms, with_free_vertex, self._index)
                graph = CondensedBipartiteGraph(problem.bipartite_graph(self._costs))
            with timing("search"):
                outcome = qga_algorithm(
                    graph,
                    BOUNDS[self._settings.bound],
                    n=max(search.n, COMPLETED_MATCHINGS),
                    max_states=min(MAX_STATES, MAX_EDGE_VISITS // max(graph.weights.size, 1)),
                )
                connected = [list(problem.connect(matching, search.links, search.n)) for _, matching in outcome.best]
            search.explanation.states += outcome.states
            search.proven &= outcome.proven
            for assemblies in connected:
                yield from assemblies


def normalised_cost(assembly: Assembly, unused_words: int) -> float:
    """cost(Q) for each edge, so that annotated queries with different numbers of edges compare, and the charges."""
    mean = fmean([triple.cost for triple in assembly.triples] or [0.0])
    return mean + IMPLICIT_RELATION_COST * len(assembly.implicit) + UNUSED_WORD_COST * unused_words


def _is_negated(phrase: Phrase, terms: Sequence[Term]) -> bool:
    """Whether a negation stands outside every name. The paper cannot express one, and to ignore it would mislead."""
    names = [range(term.start, term.end) for term in terms if term.kind == "entity" and term.end - term.start > 1]
    negations = [position for position, token in enumerate(phrase.tokens) if token.is_negation]
    return not all(any(position in name for name in names) for position in negations)
