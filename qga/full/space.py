"""The search space of the full method: trees that grow from an anchor, and are checked against the store when done."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from qga.assembly.bounds import BOUNDS
from qga.assembly.search import Successor
from qga.full.attaching import attachments, considerations
from qga.full.checking import Checker
from qga.full.clues import Clues
from qga.full.finishing import finishes
from qga.full.growing import Growth
from qga.full.outlook import Outlook
from qga.full.quantities import quantities
from qga.full.restating import Restating
from qga.full.steps import (
    ATTACHED,
    CLASSIFIED,
    CLOSED,
    COMPARED,
    RANKED,
    Anchor,
    Attach,
    Check,
    Classify,
    Compare,
    Consider,
    Deny,
    Equate,
    Finish,
    Follow,
    Head,
    Move,
    Rank,
    State,
)
from qga.language.operators import positions

CAUTION = 0.25
"""How far a word's estimate lies from its floor towards what it costs if the graph ends as it is."""
MAX_CAUTION = 5.0
BEAM = 9.0
"""A state this much dearer than the cheapest finished graph cannot win, whatever the check finds."""


class TreeSpace:
    def __init__(self, clues: Clues, checker: Checker, bound: str, max_growths: int) -> None:
        self._clues, self._checker, self._bound = clues, checker, bound
        self._floors = _floors(clues)
        self._growth, self._restating = Growth(clues, self._floors), Restating(clues)
        self._cheapest_finish = math.inf
        self._max_growths = max_growths
        self.growths = 0
        self.cut_at = math.inf
        """The cost of the first state that the limit kept from growing."""

    def start(self) -> State:
        return State(None, Move(Check(), 0, ()), 0, 0.0, rests=self._clues.unused)

    def successors(self, state: State, ceiling: float) -> Iterator[Successor[State]]:
        if isinstance(state.move.step, Finish):
            if move := self._checker.check(state):
                cost = state.cost + sum(charge.cost for charge in move.charges)
                yield cost, True, State(state, move, state.spent, cost)
            return
        if self.growths >= self._max_growths:
            self.cut_at = min(self.cut_at, state.cost)
            return
        self.growths += 1
        if state.parent:
            state.head = self._head(state.parent, state.move)
            state.rests = self._restating.rests(state, state.parent.rests)
        estimates = [
            min(rest.charge.cost, floor + CAUTION * min(rest.charge.cost - floor, MAX_CAUTION))
            for floor, rest in zip(self._floors, state.rests, strict=True)
        ]
        remaining: dict[int, float] = {}
        for move in self._moves(state):
            spent, cost = state.spent | move.tokens, state.cost
            for charge in move.charges:
                cost += charge.cost
            is_finish = isinstance(move.step, Finish)
            if spent not in remaining:
                remaining[spent] = self._lower_bound([e for word, e in enumerate(estimates) if not spent >> word & 1])
            bound = cost if is_finish else cost + move.ahead + remaining[spent]
            if bound < min(ceiling, self._cheapest_finish + BEAM):
                successor = State(state, move, spent, cost)
                if is_finish:
                    self._cheapest_finish = min(self._cheapest_finish, cost)
                    self._checker.expect(successor)
                yield bound, False, successor

    def _lower_bound(self, estimates: list[float]) -> float:
        if self._bound == "minima" or not estimates:
            return sum(estimates)
        # Words never compete for a place here, so the matrix repeats one place for each of them.
        return BOUNDS[self._bound](np.repeat(np.array(estimates)[:, None], len(estimates), axis=1))

    def _moves(self, state: State) -> Iterator[Move]:
        clues, step, head = self._clues, state.move.step, state.head
        if state.parent is None:
            anchors = [Move(Anchor(name), name.tokens, (name.charge,)) for name in clues.names]
            return iter([*anchors, Move(Anchor(None), 0, (clues.tariff.charge(unanchored=1),))])
        if head.stage == CLOSED:
            return finishes(clues, state)
        outlook = self._outlook(head)
        if isinstance(step, Consider):
            return attachments(clues, state, step.name, outlook)
        return chain(
            finishes(clues, state),
            self._growth.classes(state),
            self._growth.follows(state, outlook),
            considerations(clues, state),
            quantities(clues, state, outlook),
        )

    def _outlook(self, head: Head) -> Outlook:
        outlooks = self._clues.outlooks
        return outlooks.of_nodes(head.nodes) if head.nodes else outlooks.of_traits(head.traits)

    def _head(self, parent: State, move: Move) -> Head:
        head, step, links = parent.head, move.step, self._clues.links
        sizes = self._clues.schema.index.trait_sizes
        if not parent.spent and move.tokens:
            head = head._replace(pivot=positions(move.tokens & self._clues.content or move.tokens)[0])
        match step:
            case Anchor(name):
                return head._replace(anchor=name)
            case Follow(link, _, _, reach):
                arrival = links.arrival.item(link)
                size = min(head.size * reach, sizes.item(arrival)) if parent.spent else sizes.item(arrival)
                return Head(head.anchor, head.pivot, head.depth + 1, step, (arrival,), parent.spent, size=size)
            case Classify(kind, _):
                size = (
                    min(head.size, sizes.item(links.roles + kind)) if parent.spent else sizes.item(links.roles + kind)
                )
                return head._replace(traits=(*head.traits, links.roles + kind), stage=CLASSIFIED, size=size)
            case Attach(name, link, _, negated, _) if link is not None:
                traits = head.traits if negated else (*head.traits, links.arrival.item(link))
                return head._replace(traits=traits, stage=ATTACHED, last_name=name.tokens)
            case Attach() | Equate():
                return head._replace(stage=CLOSED)
            case Deny():
                return head._replace(stage=COMPARED)
            case Compare(_, gauge, _):
                return head._replace(traits=(*head.traits, links.first.item(gauge.link)), stage=COMPARED)
            case Rank(superlative, gauge):
                traits = (*head.traits, links.first.item(gauge.link))
                return head._replace(traits=traits, stage=RANKED, size=superlative.limit)
        return head


def _floors(clues: Clues) -> list[float]:
    """The least that each word costs as a name, a relation, a class or an operator, or unused."""
    floors, weights = [rest.charge.cost for rest in clues.unused], clues.tariff.weights
    offers = [(name.tokens & clues.content, name.charge.cost) for name in clues.names]
    offers += [(1 << word, charge.cost) for word, _, charge in clues.kinds]
    offers += zip(
        (1 << word for word in clues.words), clues.relations.costs.min(axis=1, initial=np.inf).tolist(), strict=True
    )
    offers += [(clues.quantifying, 0.0), (clues.aggregating, 0.0), (clues.operators.sharing, weights["sharing"])]
    offers += [(1 << position, 0.0) for position in clues.negations]
    for tokens, cost in offers:
        for position in positions(tokens):
            floors[position] = min(floors[position], cost / tokens.bit_count())
    return floors
