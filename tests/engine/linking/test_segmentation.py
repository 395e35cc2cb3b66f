import random

import pytest

from qga.linking.segmentation import segment, term_score
from qga.terms import Candidate, Term


def term(start, end, quality=1.0, kind="entity"):
    return Term(start, end, f"{start}-{end}", kind, (Candidate(0, quality),))


def bron_kerbosch(clique, candidates, excluded, neighbours):
    if not candidates and not excluded:
        yield clique
    for vertex in list(candidates):
        adjacent = neighbours[vertex]
        yield from bron_kerbosch(clique | {vertex}, candidates & adjacent, excluded & adjacent, neighbours)
        candidates, excluded = candidates - {vertex}, excluded | {vertex}


@pytest.mark.parametrize("n", [1, 5, 10_000])
def test_the_beam_finds_the_best_maximal_cliques_of_bron_kerbosch(n):
    for seed in range(200):
        chance = random.Random(seed)
        starts = [chance.randrange(8) for _ in range(chance.randint(1, 12))]
        terms = [term(start, start + chance.randint(1, 3), chance.random()) for start in starts]
        neighbours = {a: {b for b in terms if a.end <= b.start or b.end <= a.start} for a in terms}
        cliques = bron_kerbosch(frozenset(), set(terms), set(), neighbours)
        expected = sorted(cliques, key=lambda clique: -sum(map(term_score, clique)))[:n]
        found = segment(terms, n)
        assert [list(each.terms) for each in found] == [sorted(each, key=lambda t: t.start) for each in expected]
        assert [each.score for each in found] == pytest.approx([sum(map(term_score, each)) for each in expected])


def test_one_long_term_beats_short_ones_that_match_as_well_but_not_better_ones():
    short = (term(0, 1), term(1, 2))
    assert segment([*short, term(0, 2)], 1)[0].terms == (term(0, 2),)
    assert segment([*short, term(0, 2, 0.8)], 1)[0].terms == short


def test_no_terms_give_no_segmentation():
    assert segment([], 5) == []
