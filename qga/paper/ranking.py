"""Costs that compare across annotated queries. The paper's sum over edges would always favour the fewest edges."""

from statistics import fmean

from qga.paper.problem import Assembly
from qga.terms import Segmentation

DOUBT = 0.25
"""For each factor of e by which Phase I finds the annotated query less likely."""
FREE_VERTEX = 0.1
"""It sits at the centroid of its own predicate, which makes its edges cheap whatever was meant."""
IMPLICIT_RELATION = 0.25
"""It picks from all the predicates, so uncharged it would beat any relation that the user named."""


def normalised_cost(query: Segmentation, assembly: Assembly) -> float:
    """cost(Q) for each edge, and the charges."""
    free_vertices = sum(element.kind == "free" for element in assembly.vertices)
    mean = fmean([triple.cost for triple in assembly.triples] or [0.0])
    return mean + _charges(query, free_vertices, len(assembly.implicit))


def least_cost(query: Segmentation, free_vertices: int) -> float:
    """A lower bound on `normalised_cost`, known before any search."""
    relations = sum(term.kind == "relation" for term in query.terms)
    vertices = len(query.terms) - relations + free_vertices
    return _charges(query, free_vertices, max(0, vertices - 1 - relations))


def _charges(query: Segmentation, free_vertices: int, implicit_relations: int) -> float:
    return FREE_VERTEX * free_vertices + IMPLICIT_RELATION * implicit_relations - DOUBT * query.score
