"""The distinct query graphs that the search finds for some keywords, before any is tried against the data."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from qga.assembly.accounting import SURE, Use, account
from qga.assembly.beam import Beam, Walk
from qga.assembly.bridging import with_mediators
from qga.assembly.drawing import draw
from qga.assembly.honesty import denies_the_unsaid, drops_a_demand, gives_a_neighbour, is_whole
from qga.assembly.implicit import with_usual_link
from qga.assembly.shape import shape
from qga.assembly.steps import Grammar
from qga.linking.candidates import Candidates, Linker
from qga.model.inputs import Featuriser
from qga.model.matches import INVERSE, SPELLED, WHOLE_NAME
from qga.model.network import Network, spelling
from qga.query_graph import QueryGraph
from qga.text.english import is_plural

WHOLE, EXACTLY = 0.8, 0.99
FARTHEST = 20.0
"""No reading that costs more than this is offered."""
LEAST_POSSIBLE = 1e-3
PAST_PARTIAL = 4.0
"""Where the likeliest reading is half a question, one that is so much dearer only makes the other half up."""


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
        self._linker, self.found, self.index, self.links = linker, found, linker.index, linker.links
        self.inputs = featuriser.inputs(found)
        self.grammar = Grammar(found, self.inputs, linker.links)
        inputs, (word_vectors, name_vectors) = self.inputs, featuriser.vectors(self.inputs, network.sentence_model)
        spellings = [spelling(token) for token in found.phrase.tokens]
        encoded = network.encode(spellings, inputs.words, word_vectors, inputs.elements, name_vectors, inputs.matches)
        spells = self.inputs.matches[..., SPELLED] * self.inputs.matches[..., WHOLE_NAME] > WHOLE
        self.spelled: list[int] = np.flatnonzero(spells.any(axis=1)).tolist()
        """The positions of the words that spell a link's or a class's whole name."""
        classes = np.flatnonzero(spells[:, found.starts[1] : found.starts[2]].any(axis=1)).tolist()
        self._plural_classes = [position for position in classes if is_plural(found.phrase.tokens[position].key)]
        inverses = self.inputs.matches[:, : found.starts[1], INVERSE].max(axis=1, initial=0)
        self.spelled_inverse: list[int] = np.flatnonzero(inverses > EXACTLY).tolist()
        self._is_mediated: list[bool] = (linker.links.to_mediator[list(found.links)] > 0.5).tolist()
        self.beam = Beam(network, encoded, self.grammar, width)
        self._by_shape: dict[Hashable, Proposal] = {}
        self._waiting: list[Walk] = []
        self._best = self._least_partial = math.inf
        self._ruled_out: set[Hashable] = set()
        self.possible = 1.0
        """The probability that is left for the readings that were not ruled out."""

    def within(self, margin: float) -> list[Proposal]:
        """All that cost at most so much more than the best, cheapest first."""
        beam = self.beam
        while beam.alive and beam.alive[0].cost < self._best + margin:
            self._waiting += beam.advance(FARTHEST)
            self._admit(margin)
        self._admit(margin)
        return sorted(self._by_shape.values(), key=lambda proposal: proposal.cost)

    def rule_out(self, proposal: Proposal) -> None:
        self._ruled_out |= {key for key, each in self._by_shape.items() if each is proposal}
        self._by_shape = {key: each for key, each in self._by_shape.items() if each is not proposal}
        self._best = min((each.cost for each in self._by_shape.values()), default=math.inf)
        self.possible = max(self.possible - math.exp(-proposal.cost), LEAST_POSSIBLE)

    def _loses_a_class(self, uses: dict[int, Use]) -> bool:
        return any(p in uses and (uses[p].role == "unused" or uses[p].likeness < SURE) for p in self._plural_classes)

    def _admit(self, margin: float) -> None:
        waiting, found, kind_of = self._waiting, self.found, self.grammar.kind_of
        waiting.sort(key=lambda walk: -walk.cost)
        # A walk waits while one that is still alive could become a much better one.
        alive = self.beam.alive[0].cost if self.beam.alive else math.inf
        while waiting and waiting[-1].cost < min(alive, self._best) + margin:
            walk = with_mediators(waiting.pop(), self.grammar, self.inputs.fit, self._is_mediated)
            steps = with_usual_link(self.index, self.links, found, self.inputs, walk.state.steps, kind_of)
            key = shape(found, self.inputs.fit, self._linker.links, steps, kind_of)
            if key in self._ruled_out:
                continue
            if known := self._by_shape.get(key):
                known.cost = max(0.0, -float(np.logaddexp(-known.cost, -walk.cost)))
                continue
            uses = account(found, self.inputs.matches, steps, kind_of)
            graph = draw(self._linker, found, steps, kind_of, uses, walk.costs)
            if graph is None or drops_a_demand(found, uses) or gives_a_neighbour(found, graph, steps):
                continue
            if denies_the_unsaid(steps, kind_of, uses):
                continue
            if not is_whole(found, graph, uses) or self._loses_a_class(uses):
                self._least_partial = min(self._least_partial, walk.cost)
            elif walk.cost < self._least_partial + PAST_PARTIAL or self._by_shape:
                self._by_shape[key], self._best = Proposal(graph, steps, uses, walk.cost), min(self._best, walk.cost)
