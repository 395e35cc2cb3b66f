"""Beam search for the cheapest sequences of steps. A step costs the negative logarithm of its probability."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from qga.assembly.steps import ENDINGS, MAX_STEPS, Grammar, Op, State
from qga.linking.schema_names import Floats
from qga.model.network import Network


class Walk(NamedTuple):
    cost: float
    state: State
    costs: tuple[float, ...]
    """Of each step."""


@dataclass
class Beam:
    """It can be run on, to find dearer readings than were first asked for."""

    network: Network
    encoded: dict[str, Floats]
    grammar: Grammar
    width: int
    refusal: float = 0.0
    """The probability of the walks so far that end in "cannot answer"."""
    states: int = 0
    least_cut: float = math.inf
    """The cost of the cheapest walk that did not fit into the beam."""
    alive: list[Walk] = field(default_factory=lambda: [Walk(0.0, State(), ())])

    def __post_init__(self) -> None:
        self._memory = np.zeros((1, self.network.width), np.float32)

    def advance(self, limit: float) -> list[Walk]:
        """Takes one more step of every walk, and gives those that this finishes. Walks dearer than `limit` end."""
        alive, grammar = self.alive, self.grammar
        given = grammar.inputs([walk.state for walk in alive])
        scores, memory = self.network.step(self.encoded, self._memory, *given[:4])
        scores = np.where(given.allowed, scores, np.float32(-1e9))
        scores -= scores.max(axis=1, keepdims=True)
        costs = np.log(np.exp(scores).sum(axis=1, keepdims=True)) - scores
        totals = np.where(given.allowed, costs + np.array([[walk.cost] for walk in alive]), np.inf)
        self.states += len(alive)
        self.refusal += float(np.exp(-totals[:, Op.REFUSE]).sum())

        def taking(row: int, step: int) -> Walk:
            walk = alive[row]
            return Walk(totals.item(row, step), grammar.after(walk.state, step), (*walk.costs, costs.item(row, step)))

        finished = [
            taking(row, step)
            for row in range(len(alive))
            for step in (Op.STOP, Op.WHETHER)
            if totals.item(row, step) < limit
        ]
        totals[:, list(ENDINGS)] = np.inf
        flat = totals.ravel()
        best = np.argpartition(flat, self.width)[: self.width + 1] if len(flat) > self.width else np.arange(len(flat))
        ranked = sorted((flat.item(place), place) for place in best.tolist())
        room = self.width if len(alive[0].costs) < MAX_STEPS else 0
        kept = [divmod(place, totals.shape[1]) for cost, place in ranked[:room] if cost < limit]
        self.least_cut = min([self.least_cut, *(cost for cost, _ in ranked[len(kept) :])])
        self.alive, self._memory = [taking(row, step) for row, step in kept], memory[[row for row, _ in kept]]
        return finished
