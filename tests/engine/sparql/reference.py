"""What a query graph means, worked out on sets in Python, to hold its SPARQL against."""

import operator
from statistics import fmean

from rdflib import RDF, Graph, URIRef

from qga.query_graph import Average
from tests.engine.sparql.ships import DATA

TRIPLES = Graph().parse(data=DATA)
NODES = set(TRIPLES.all_nodes())
ORDERS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}


def answers(graph):
    """For a tree whose answer is vertex 0, and in which edge N leads to vertex N + 1."""
    return _matches(graph, 0)


def _matches(graph, number):
    vertex = graph.vertices[number]
    found = {node for node in NODES if _is_a(node, vertex)}
    if vertex.values:
        found &= set(vertex.values).union(*(_inside(value, vertex.within) for value in vertex.values))
    tests = [test for test in graph.comparisons if test.measure.vertex == number]
    rankings = [ranking for ranking in graph.rankings if ranking.measure.vertex == number]
    counted = {each.measure.of for each in tests + rankings}
    conditions = [(test, {node for node in found if _passes(graph, test, node)}) for test in tests]
    for child, edge in enumerate(graph.edges, 1):
        if min(edge.source, edge.target) == number and child not in counted:
            far = _matches(graph, child)
            conditions.append((edge, {node for node in found if _across(graph, child, node) & far}))
    alternatives = []
    for part, passing in conditions:
        passing = NODES - passing if part.negated else passing
        if part.either:
            alternatives.append(passing)
        else:
            found &= passing
    if alternatives:
        found &= set().union(*alternatives)
    for ranking in rankings:
        found = _first(graph, ranking, found)
    return found


def _first(graph, ranking, nodes):
    sign = -1 if ranking.descending else 1
    keys = {node: [sign * value for value in _values(graph, ranking.measure, node)] for node in nodes}
    if ranking.descending and ranking.measure.of:
        keys = {node: values for node, values in keys.items() if any(values)}
    best = sorted((min(values), str(node), node) for node, values in keys.items() if values)
    if ranking.ties:
        return {node for key, _, node in best if key == best[0][0]}
    return {node for *_, node in best[: ranking.limit]}


def _passes(graph, test, node):
    bound = test.bound
    if isinstance(bound, Average):
        members = [other for other in NODES if _is_a(other, graph.vertices[test.measure.vertex])]
        bound = fmean([value for other in members for value in _values(graph, test.measure, other)] or [0])
    return any(ORDERS[test.operator](value, bound) for value in _values(graph, test.measure, node))


def _values(graph, measure, node):
    if measure.of:
        return [len(_across(graph, measure.of, node) & _matches(graph, measure.of))]
    texts = map(str, _step(node, measure.paths))
    return [float(text) for text in texts if text[0].isdigit()]


def _is_a(node, vertex):
    return all(any((node, RDF.type, URIRef(iri)) in TRIPLES for iri in kind.iris) for kind in vertex.kinds)


def _inside(place, paths):
    near = _step(place, paths, backwards=True)
    return near.union(*(_inside(other, paths) for other in near))


def _across(graph, child, node):
    edge = graph.edges[child - 1]
    return _step(node, edge.paths, backwards=edge.source == child)


def _step(node, paths, backwards=False):
    found = set()
    for (hop,) in paths:
        predicate = URIRef(hop.predicate)
        found |= set(
            TRIPLES.subjects(predicate, node) if hop.inverse != backwards else TRIPLES.objects(node, predicate)
        )
    return found
