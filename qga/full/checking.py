"""Checks finished graphs against the store, within a fixed budget. A graph with answers beats a near tie without."""

import heapq
from collections.abc import Hashable
from itertools import count

from qga.backends import Backend
from qga.full.clues import Clues
from qga.full.drawing import draw, shape
from qga.full.steps import Anchor, Attach, Check, Classify, Compare, Follow, Move, State
from qga.full.words import SURE_NAME
from qga.linking.senses import MISSPELT
from qga.paper.costs import CostModel, End
from qga.query_graph import QueryGraph
from qga.results import Explanation
from qga.sparql import probe_sparql
from qga.text.operators import positions

MEANT = 0.6
"""A name whose words were this surely meant as one is a constraint."""
BATCH = 4
"""Once a graph has proved empty, the next few share one round trip."""


class Checker:
    def __init__(self, clues: Clues, costs: CostModel, backend: Backend, explanation: Explanation, budget: int) -> None:
        self._clues, self._costs, self._backend, self._explanation = clues, costs, backend, explanation
        self._budget = budget
        self._waiting: list[tuple[float, int, State]] = []
        self._order = count()
        self._checked: set[Hashable] = set()
        self._matches: dict[Hashable, bool] = {}
        self._constraints: dict[int, int] = {}
        """The words of the constraints in graphs that proved empty, each with the guesses that its graph held."""

    def expect(self, state: State) -> None:
        heapq.heappush(self._waiting, (state.cost, next(self._order), state))

    def check(self, state: State) -> Move | None:
        """The last move of a finished graph; None if a cheaper way to the same graph was found, or none is left."""
        if len(self._checked) >= self._budget:
            return None
        graph = draw(self._clues, state)
        key = shape(graph)
        if key in self._checked:
            return None
        self._checked.add(key)
        moves = state.moves()
        steps = [move.step for move in moves]
        empty = not self._has_answers(state, graph, key)
        if empty and (
            graph.form == "predicates" or (graph.form == "boolean" and self._clues.operators.asked != "whether")
        ):
            return None  # Nobody asked whether these names are related.
        assert state.parent is not None
        rests = state.parent.rests
        # That a name lacks a relation which its peers have casts no doubt on the name, which is the first move.
        is_lacked = any(isinstance(step, Follow) and not step.reach for step in steps)
        doubt = min(sum(map(self._is_guess, moves[is_lacked:])), 2) if empty else None
        # Dropping a constraint never buys answers: such a graph pays what the empty one that kept it did.
        lost = [paid for position, paid in self._constraints.items() if rests[position].likeness < MISSPELT]
        if doubt is not None and not any(
            isinstance(step, Attach) and graph.vertices[graph.answer].values for step in steps
        ):
            for move in filter(self._is_constraint, moves):
                self._constraints = dict.fromkeys(positions(move.tokens), doubt) | self._constraints
        paid = max([*lost, -1 if doubt is None else doubt])
        charge = self._clues.tariff.charge(empty=paid >= 0, empty_unsure=max(paid, 0), triple=self._triple_cost(moves))
        return Move(Check(), 0, (charge,))

    def _has_answers(self, state: State, graph: QueryGraph, key: Hashable) -> bool:
        if (
            not graph.edges
            and not graph.comparisons
            and len(graph.vertices[0].kinds) + bool(graph.vertices[0].values) < 2
        ):
            return True
        if key not in self._matches:
            batch = {key: graph}
            while not all(self._matches.values()) and self._waiting and len(batch) < BATCH:
                other = draw(self._clues, heapq.heappop(self._waiting)[2])
                if shape(other) not in self._matches:
                    batch.setdefault(shape(other), other)
            with self._explanation.timing("check"):
                rows = self._backend.select(
                    probe_sparql(list(batch.values()), self._clues.schema.index.type_predicates)
                )
            matched = {int(str(row["n"])) for row in rows}
            self._matches |= {other: number in matched for number, other in enumerate(batch)}
        return self._matches[key]

    def _is_guess(self, move: Move) -> bool:
        step, clues = move.step, self._clues
        if isinstance(step, Follow | Attach) and step.link is not None:
            if step.word is None or step.word not in clues.words:
                return step.word is None
            return clues.word.item(clues.words.index(step.word), step.link) < MISSPELT
        if isinstance(step, Classify):
            return True
        return isinstance(step, Anchor) and step.name is not None and step.name.match.quality < SURE_NAME

    def _is_constraint(self, move: Move) -> bool:
        step = move.step
        if isinstance(step, Compare):
            return True
        name = getattr(step, "name", None)
        return name is not None and all(
            self._clues.named[p] >= MEANT for p in positions(name.tokens & self._clues.content)
        )

    def _triple_cost(self, moves: list[Move]) -> float:
        """The paper's Triple Assembly Cost, as the mean over the edges."""
        links, ends = self._clues.links, [End(0, True)]
        edges: list[tuple[int, int, int, End | None]] = []
        for move in moves:
            match move.step:
                case Anchor(name) if name:
                    ends[-1] = End(name.nodes[0])
                case Classify(kind, _) if ends[-1].is_trait:
                    ends[-1] = End(links.roles + kind, True)
                case Follow(link):
                    if ends[-1] == End(0, True):
                        ends[-1] = End(links.first.item(link), True)
                    edges.append((len(ends) - 1, link, len(ends), None))
                    ends.append(End(links.arrival.item(link), True))
                case Attach(name, link) if link is not None:
                    edges.append((0, link, len(ends) - 1, End(name.nodes[0])))
        costs = []
        for start, link, end, named in edges:
            source, role = named or ends[start], links.first.item(link)
            target = End(role ^ 1, True) if links.mediated[link] else ends[end]
            costs.append(
                self._costs.triple(*((target, role // 2, source) if role % 2 else (source, role // 2, target)))
            )
        return sum(costs) / max(1, len(costs))
