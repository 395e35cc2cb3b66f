"""Searches sampled off a graph's own triples.

Most public questions ask for one relation of one entity, so a fit to them alone learns to drop words rather than to
join them. These are chains and stars, worded with the graph's own labels, and with some relations left unsaid.
"""

import random
from typing import NamedTuple

from rdflib import URIRef

from qga.query_graph import Edge, Hop, Kind, QueryGraph, Vertex
from qga.sparql import term_text, to_sparql
from qga_plugin.evaluation.qald import Question, values

POPULAR = 20_000
MAX_ANSWERS = 500
UNSAID = 0.5
ATTEMPTS = 40
"""For each search wanted, since many walks end at a thing with no class or no name."""


class Step(NamedTuple):
    predicate: str
    label: str
    target: URIRef


def sampled_questions(engine, count, seed=0):
    sampler, found = _Sampler(engine, random.Random(seed)), {}
    for _ in range(ATTEMPTS * count):
        if len(found) < count and (question := sampler.question(f"sampled {len(found)}")):
            found[question.text] = question
    return list(found.values())


class _Sampler:
    def __init__(self, engine, generator):
        self._index, self._backend, self._random = engine.index, engine.backend, generator

    def question(self, number):
        start = self._index.term(self._random.randrange(min(POPULAR, self._index.nodes)))
        kind, steps = self._kind(start), self._steps(start)
        if kind is None or not steps:
            return None
        first, *others = steps
        words, edges = [kind.label, self._said(first)], [_edge(0, first, 1)]
        if self._random.random() < 0.5:
            middle, onward = self._kind(first.target), self._steps(first.target)
            if middle is None or middle == kind or not onward:
                return None
            vertices = [Vertex(kinds=(middle,)), Vertex((onward[0].target,))]
            words += [middle.label, self._said(onward[0]), self._name(onward[0].target)]
            edges.append(_edge(1, onward[0], 2))
        else:
            star = [first, *[step for step in others if step.target != first.target][:1]]
            vertices = [Vertex((step.target,)) for step in star]
            words.append(self._name(first.target))
            for step in star[1:]:
                words += [self._said(step), self._name(step.target)]
                edges.append(_edge(0, step, 2))
        graph = QueryGraph((Vertex(kinds=(kind,)), *vertices), tuple(edges))
        rows = self._backend.select(to_sparql(graph, self._index.type_predicates, limit=MAX_ANSWERS + 1))
        if not 0 < len(rows) <= MAX_ANSWERS:
            return None
        return Question(number, " ".join(filter(None, words)), None, values(row["x"] for row in rows))

    def _kind(self, term):
        """One of the most specific of its classes that have a short name."""
        index, roles = self._index, 2 * len(self._index.predicates)
        node = index.node(str(term))
        traits = [] if node is None else index.traits(node)[0].tolist()
        kinds = [index.classes[trait - roles] for trait in traits if trait >= roles]
        kinds = [kind for kind in kinds if not kind.noise and kind.label.count(" ") < 2][-2:]
        kind = self._random.choice(kinds) if kinds else None
        return kind and Kind(kind.spelled, kind.label.lower())

    def _steps(self, term):
        """Its triples that end in an entity, shuffled."""
        index, steps = self._index, []
        for row in self._backend.select(f"SELECT ?p ?o {{ {term_text(term)} ?p ?o FILTER(isIRI(?o)) }}"):
            number = index.predicate_ids.get(str(row["p"]))
            predicate = None if number is None else index.predicates[number]
            if predicate and not predicate.noise and predicate.to_entity > 0.9 and row["o"] != term:
                steps.append(Step(predicate.iri, predicate.label, row["o"]))
        steps.sort()
        self._random.shuffle(steps)
        return steps

    def _said(self, step):
        return "" if self._random.random() < UNSAID else step.label.lower()

    def _name(self, term):
        return self._index.labels([term])[0]


def _edge(source, step, target):
    return Edge(source, target, ((Hop(step.predicate),),))
