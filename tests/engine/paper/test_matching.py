"""The QGA Algorithm against the definition of the Query Graph Assembly Problem, solved by brute force."""

import itertools
import math
import random

import numpy as np
import pytest

from qga.paper.bipartite import AssemblyBipartiteGraph, CondensedBipartiteGraph, Triple
from qga.paper.bounds import BOUNDS
from qga.paper.matching import MatchingSpace, qga_algorithm

EXACT = ["minima", "naive", "km"]


def instance(seed, *, levels=None):
    """With `levels`, costs take only so many values, and tie."""
    chance = np.random.default_rng(seed)
    sets = np.repeat(np.arange(4), chance.integers(1, 3, 4))[: chance.integers(4, 8)]
    edge_sets = [10 * relation + np.arange(chance.integers(1, 3)) for relation in range(chance.integers(1, 4))]
    costs = [chance.random((len(sets), len(predicates), len(sets))) for predicates in edge_sets]
    for table in costs:
        table[:] = np.floor(table * levels) if levels else table
        table[chance.random(table.shape) < 0.3] = math.inf
    return AssemblyBipartiteGraph(sets, edge_sets, costs)


def valid_query_graphs(graph):
    """Each as its triples, on the bipartite graph that is not condensed: a vertex a set, a predicate a relation."""
    sets = [np.flatnonzero(graph.vertex_sets == number).tolist() for number in set(graph.vertex_sets)]
    found = set()
    for vertices in itertools.product(*sets):
        for pairs in itertools.permutations(itertools.combinations(vertices, 2), len(graph.edge_sets)):
            choices = [
                [
                    min((Triple(s, p, o, costs[s, place, o]) for s, o in (pair, pair[::-1])), key=lambda t: t.cost)
                    for place, p in enumerate(predicates)
                ]
                for pair, predicates, costs in zip(pairs, graph.edge_sets, graph.costs, strict=True)
            ]
            found.update(triples for triples in itertools.product(*choices) if cost(triples) < math.inf)
    return sorted(found, key=cost)


def cost(triples):
    return sum(triple.cost for triple in triples)


def solve(graph, bound="minima", n=1, max_states=100_000):
    return qga_algorithm(CondensedBipartiteGraph(graph), BOUNDS[bound], n=n, max_states=max_states)


@pytest.fixture(scope="module")
def solved():
    return [(graph, valid_query_graphs(graph)) for graph in map(instance, range(60))]


@pytest.mark.parametrize("bound", EXACT)
def test_an_exact_bound_on_the_condensed_graph_finds_the_optimum_of_the_whole_graph(solved, bound):
    assert any(not graphs for _, graphs in solved) and sum(len(graphs) > 100 for _, graphs in solved) > 10
    for graph, graphs in solved:
        outcome = solve(graph, bound)
        assert [matching for _, matching in outcome.best] == graphs[:1]
        assert outcome.proven


@pytest.mark.parametrize("bound", EXACT)
def test_the_best_n_come_in_order(solved, bound):
    for graph, graphs in solved:
        by_pairs = {}
        for triples in graphs:
            by_pairs.setdefault(tuple(frozenset((t.subject, t.object)) for t in triples), triples)
        expected = list(by_pairs.values())[:8]
        assert solve(graph, bound, n=8).best == [(pytest.approx(cost(triples)), triples) for triples in expected]


@pytest.mark.parametrize("bound", EXACT)
def test_an_exact_bound_never_exceeds_the_true_remaining_cost(bound):
    def cheapest_completion(space, state):
        cheapest = math.inf
        for promised, complete, successor in space.successors(state, math.inf):
            true = successor.cost if complete else cheapest_completion(space, successor)
            assert promised <= true + 1e-12
            cheapest = min(cheapest, true)
        return cheapest

    for seed in range(12):
        space = MatchingSpace(CondensedBipartiteGraph(instance(seed)), BOUNDS[bound])
        assert space.lower_bound(space.start()) <= cheapest_completion(space, space.start()) + 1e-12


def test_the_exact_bounds_agree_where_costs_tie():
    for seed in range(60):
        minima, naive, km = (solve(instance(seed, levels=2), bound, n=3).best for bound in EXACT)
        assert minima == naive == km


def test_a_tighter_bound_expands_fewer_states(solved):
    naive, minima, km = (sum(solve(graph, bound).states for graph, _ in solved) for bound in ("naive", "minima", "km"))
    assert naive > minima > km


def test_greedy_lb_always_gives_a_valid_graph(solved):
    for graph, graphs in solved:
        found = [matching for _, matching in solve(graph, "greedy").best]
        assert len(found) == len(graphs[:1]) and set(found) <= set(graphs)


def test_greedy_lb_can_miss_the_optimum():
    # Relations 1 and 2 hold the counter-example [[1, 2], [2, 100]], which Greedy-LB prices at 50.5 rather than 4.
    weights = [{(0, 1): 0, (0, 2): 1.5}, {(0, 2): 1, (0, 3): 2}, {(0, 2): 2, (0, 3): 100, (0, 1): 3}]
    costs = np.full((3, 4, 1, 4), math.inf)
    for relation, edges in enumerate(weights):
        for (subject, object_), weight in edges.items():
            costs[relation, subject, 0, object_] = weight
    graph = AssemblyBipartiteGraph(np.arange(4), np.arange(3)[:, None], costs)
    assert [solve(graph, bound).best[0][0] for bound in (*EXACT, "greedy")] == [4, 4, 4, 6.5]


def test_a_term_keeps_one_candidate_though_it_is_second_in_one_pair_and_first_in_another():
    costs = np.ones((2, 4, 1, 4))
    costs[0, 0, 0, 1] = costs[1, 2, 0, 3] = 0
    [(total, _)] = solve(AssemblyBipartiteGraph(np.array([0, 1, 1, 2]), np.arange(2)[:, None], costs)).best
    assert total == 1


@pytest.mark.parametrize("max_states", [0, 1, 2])
def test_past_the_state_limit_there_is_still_a_valid_graph_marked_as_not_proven(max_states):
    costs = np.random.default_rng(0).random((3, 6, 1, 6))
    graph = AssemblyBipartiteGraph(np.arange(6) // 2, np.arange(3)[:, None], costs)
    outcome = solve(graph, max_states=max_states)
    assert (outcome.states, outcome.proven) == (max_states, False)
    assert outcome.best[0][1] in valid_query_graphs(graph)


def reduce_3sat(variables, clauses):
    """The paper's reduction. Vertex 2i is variable i, vertex 2i + 1 its negation, and the clauses follow."""
    sets = np.array([*np.repeat(range(variables), 2), *range(variables, variables + len(clauses))])
    costs = np.ones((len(clauses), len(sets), 1, len(sets)))
    for number, clause in enumerate(clauses):
        costs[number, 2 * variables + number, 0, clause] = 0
    return AssemblyBipartiteGraph(sets, np.arange(len(clauses))[:, None], costs)


def test_a_3sat_formula_is_satisfiable_exactly_when_the_assembly_cost_is_0():
    verdicts = []
    for seed in range(40):
        chance = random.Random(seed)
        # A clause may repeat a literal, or formulas this small would all be satisfiable.
        clauses = [chance.choices(chance.sample(range(6), chance.randint(1, 3)), k=3) for _ in range(5)]
        assignments = itertools.product((0, 1), (2, 3), (4, 5))
        satisfiable = any(all(set(clause) & set(true) for clause in clauses) for true in assignments)
        outcome = solve(reduce_3sat(3, clauses))
        assert outcome.proven
        assert (outcome.best[0][0] == 0) == satisfiable
        verdicts.append(satisfiable)
    assert 5 < sum(verdicts) < 35
