"""The distinct query graphs that the search finds for some keywords, before any is tried against the data."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from qga.assembly.accounting import Use, account
from qga.assembly.beam import Beam, Walk
from qga.assembly.drawing import draw
from qga.assembly.shape import shape
from qga.assembly.steps import Grammar
from qga.linking.candidates import Candidates, Linker
from qga.model.inputs import Featuriser
from qga.model.network import Network
from qga.query_graph import QueryGraph
from qga.text.english import is_word

FARTHEST = 20.0
"""No reading that costs more than this is offered."""


@dataclass
class Proposal:
    graph: QueryGraph
    steps: tuple[int, ...]
    uses: dict[int, Use]
    cost: float
    """The negative logarithm of the probability of all the walks that ask this."""

    @property
    def unused(self) -> list[int]:
        return [position for position, use in self.uses.items() if use.role == "unused"]


class Proposals:
    def __init__(self, linker: Linker, featuriser: Featuriser, network: Network, found: Candidates, width: int) -> None:
        self._linker, self.found = linker, found
        self.inputs = featuriser.inputs(found)
        self.grammar = Grammar(found, self.inputs, linker.links)
        encoded = network.encode(
            found.phrase.tokens, self.inputs, featuriser.vectors(self.inputs, network.sentence_model)
        )
        self.beam = Beam(network, encoded, self.grammar, width)
        self._by_shape: dict[Hashable, Proposal | None] = {}
        self._waiting: list[Walk] = []
        self._best = math.inf

    def within(self, margin: float) -> list[Proposal]:
        """All that cost at most so much more than the best, cheapest first."""
        beam = self.beam
        while beam.alive and beam.alive[0].cost < self._best + margin:
            self._waiting += beam.advance(FARTHEST)
            self._admit(margin)
        self._admit(margin)
        return sorted(filter(None, self._by_shape.values()), key=lambda proposal: proposal.cost)

    def _admit(self, margin: float) -> None:
        waiting, found, kind_of = self._waiting, self.found, self.grammar.kind_of
        waiting.sort(key=lambda walk: -walk.cost)
        # A walk waits while one that is still alive could become a much better one.
        alive = self.beam.alive[0].cost if self.beam.alive else math.inf
        while waiting and waiting[-1].cost < min(alive, self._best) + margin:
            walk = waiting.pop()
            steps = walk.state.steps
            key = shape(found, self.inputs.fit, self._linker.links, steps, kind_of)
            if known := self._by_shape.get(key):
                known.cost = max(0.0, -float(np.logaddexp(-known.cost, -walk.cost)))
                continue
            uses = account(found, self.inputs.matches, steps, kind_of)
            graph = draw(self._linker, found, steps, kind_of, uses, walk.costs)
            proposal = graph and Proposal(graph, steps, uses, walk.cost)
            if proposal and self._is_honest(proposal):
                self._by_shape[key], self._best = proposal, min(self._best, walk.cost)

    def _is_honest(self, proposal: Proposal) -> bool:
        """A pin or a negation is never dropped, and an unknown word only beside a whole question."""
        graph, tokens = proposal.graph, self.found.phrase.tokens
        unused = [tokens[position] for position in proposal.unused]
        denials = [
            position for position, use in proposal.uses.items() if tokens[position].is_negation and use.role != "entity"
        ]
        if any(token.iri or token.is_negation for token in unused) or len(tokens) - 1 in denials:
            return False
        if all(use.role in ("unused", "operator") for use in proposal.uses.values()) and not graph.comparisons:
            return bool(graph.rankings) and not unused
        is_anchored = any(vertex.values for vertex in graph.vertices) or graph.comparisons or graph.rankings
        says_more = graph.edges or graph.comparisons or graph.rankings
        if any(not is_word(token.key) and not token.is_number for token in unused):
            return bool(is_anchored and says_more and not denials)
        is_named = any(token.is_capitalised for token in unused)
        return bool(says_more or not unused or not (is_anchored or is_named))
