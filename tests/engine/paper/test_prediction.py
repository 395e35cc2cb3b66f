"""Implicit Relation Prediction against brute force."""

import itertools
import math

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from qga.paper.bipartite import Triple
from qga.paper.prediction import minimum_spanning_tree, predict_relations


def random_link(seed, size):
    costs = np.random.default_rng(seed).random((size, size))
    return lambda a, b: Triple(a, 0, b, costs[a, b])


def components(vertices, triples):
    adjacent = np.zeros((len(vertices), len(vertices)))
    for triple in triples:
        adjacent[vertices.index(triple.subject), vertices.index(triple.object)] = 1
    return connected_components(adjacent, directed=False)[0]


def cost(triples):
    return sum(triple.cost for triple in triples)


def cheapest_connection(vertices, matching, link):
    links = list(itertools.starmap(link, itertools.combinations(vertices, 2)))
    for tree in sorted(itertools.combinations(links, components(vertices, matching) - 1), key=cost):
        if components(vertices, [*matching, *tree]) == 1:
            return tree
    raise AssertionError("a complete graph has a spanning tree")


def test_implicit_relations_form_a_minimum_spanning_tree_of_the_components():
    for seed in range(60):
        chance = np.random.default_rng(seed)
        vertices = list(range(chance.integers(2, 7)))
        pairs = [chance.choice(vertices, 2, replace=False) for _ in range(chance.integers(4))]
        matching = [Triple(a, 1, b, 0.0) for a, b in pairs]
        link = random_link(seed, len(vertices))
        assert set(minimum_spanning_tree(vertices, matching, link)) == set(
            cheapest_connection(vertices, matching, link)
        )


def test_an_untouched_term_gets_the_one_candidate_that_is_best_for_all_its_edges():
    sets, matching = [[0, 1], [2, 3], [4, 5, 6], [7, 8], [9]], [Triple(1, 1, 2, 0.0)]
    for seed in range(20):
        link = random_link(seed, 10)
        choices = itertools.product([1], [2], *sets[2:])
        expected = sorted((cost(cheapest_connection(choice, matching, link)), choice) for choice in choices)[:3]
        found = predict_relations(sets, matching, link, 3)
        assert [(pytest.approx(cost(tree)), vertices) for vertices, tree in found] == expected


def test_too_many_untouched_terms_to_try_every_choice_are_still_connected():
    sets = [range(start, start + 10) for start in range(0, 80, 10)]
    [(vertices, tree)] = predict_relations(sets, [], random_link(0, 80), 5)
    assert [vertex // 10 for vertex in vertices] == list(range(8))
    assert len(tree) == 7 and components(vertices, tree) == 1


def test_vertices_that_no_predicate_can_join_give_no_graph():
    assert predict_relations([[0], [1]], [], lambda a, b: Triple(a, 0, b, math.inf), 5) == []
