"""Costs that compare across annotated queries. The paper's sum over edges would always favour the fewest edges."""

from collections.abc import Sequence
from statistics import fmean

from qga.paper.problem import Assembly
from qga.terms import Term
from qga.text.phrase import Phrase

UNUSED_WORD = 0.5
FREE_VERTEX = 0.1
"""It sits at the centroid of its own predicate, which makes its edges cheap whatever was meant."""
IMPLICIT_RELATION = 0.25
"""It picks from all the predicates, so uncharged it would beat any relation that the user named."""
TERM = 0.15
"""So that one long name beats its parts."""


def normalised_cost(phrase: Phrase, terms: Sequence[Term], assembly: Assembly) -> float:
    """cost(Q) for each edge, and the charges."""
    free_vertices = sum(element.kind == "free" for element in assembly.vertices)
    mean = fmean([triple.cost for triple in assembly.triples] or [0.0])
    return mean + _charges(phrase, terms, free_vertices, len(assembly.implicit))


def least_cost(phrase: Phrase, terms: Sequence[Term], free_vertices: int) -> float:
    """A lower bound on `normalised_cost`, known before any search."""
    relations = sum(term.kind == "relation" for term in terms)
    vertices = len(terms) - relations + free_vertices
    return _charges(phrase, terms, free_vertices, max(0, vertices - 1 - relations))


def _charges(phrase: Phrase, terms: Sequence[Term], free_vertices: int, implicit_relations: int) -> float:
    """A word in a term of quality q is 1 - q unused."""
    words = [not token.is_function for token in phrase.tokens]
    unused = sum(words) - sum(term.quality * sum(words[term.start : term.end]) for term in terms)
    return (
        TERM * len(terms) + UNUSED_WORD * unused + FREE_VERTEX * free_vertices + IMPLICIT_RELATION * implicit_relations
    )
