"""The search space of the full method: trees that grow from an anchor, and are checked against the store when done."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from itertools import chain

import numpy as np

from qga.full.attaching import attachments, considerations, repeats
from qga.full.bonds import Bonds
from qga.full.checking import Checker
from qga.full.clues import Clues
from qga.full.finishing import finishes
from qga.full.floors import word_floors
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
    Exclude,
    Finish,
    Follow,
    Head,
    Move,
    Rank,
    State,
    Wait,
)
from qga.paper.bounds import BOUNDS
from qga.paper.search import Successor
from qga.text.operators import positions

CAUTION = 0.12
"""How far a word's estimate lies from its floor towards what it costs if the graph ends as it is."""
MAX_CAUTION = 5.0
MAX_ALIKE = 8
"""Of the states that have used the same words for a chain of one length, only so many grow."""
MAX_ABREAST = 24
"""The same, for as many words."""
BEAM = 9.0
"""A state this much dearer than the cheapest finished graph cannot win, whatever the check finds."""


class TreeSpace:
    def __init__(self, clues: Clues, checker: Checker, bound: str, max_growths: int) -> None:
        self._clues, self._checker, self._bound = clues, checker, bound
        self._bonds = Bonds(clues)
        self._floors = floors = word_floors(clues, self._bonds)
        self._grown: Counter[Hashable] = Counter()
        self._growth, self._restating = Growth(clues, floors.anchored), Restating(clues, self._bonds)
        self._names = sorted(
            clues.names,
            key=lambda name: name.charge.cost - sum(floors.anchored[word] for word in positions(name.tokens)),
        )
        self._cheapest_finish = math.inf
        self._max_growths = max_growths
        self.growths = 0
        self.cut_at = math.inf
        """The bound of the first state that the limit kept from growing."""

    def start(self) -> State:
        return State(None, Move(Check(), 0, ()), 0, 0.0, rests=self._clues.unused)

    def successors(self, state: State, ceiling: float) -> Iterator[Successor[State]]:
        step = state.move.step
        if isinstance(step, Finish):
            if move := self._checker.check(state):
                cost = state.cost + sum(charge.cost for charge in move.charges)
                yield cost, True, State(state, move, state.spent, cost)
        elif self.growths >= self._max_growths:
            self.cut_at = min(self.cut_at, state.bound)
        else:
            if state.parent and state.siblings:
                yield from self._first(state.parent, state.siblings, ceiling)
            if not isinstance(step, Wait):
                yield from self._grow(state, ceiling)

    def _grow(self, state: State, ceiling: float) -> Iterator[Successor[State]]:
        floors = self._floors.start
        if state.parent:
            state.head = head = self._head(state.parent, state.move)
            if self._is_crowded(state):
                return
            state.rests = self._restating.rests(state, state.parent.rests)
            floors = self._floors.anchored if head.anchor else self._floors.unanchored
        self.growths += 1
        state.estimates = [
            min(rest.charge.cost, floor + CAUTION * min(rest.charge.cost - floor, MAX_CAUTION))
            for floor, rest in zip(floors, state.rests, strict=True)
        ]
        for move in () if isinstance(state.move.step, Consider) else finishes(self._clues, self._bonds, state):
            cost = state.cost + sum(charge.cost for charge in move.charges)
            if cost < min(ceiling, self._cheapest_finish + BEAM):
                finished = State(state, move, state.spent | move.tokens, cost)
                self._cheapest_finish = min(self._cheapest_finish, cost)
                self._checker.expect(finished)
                yield cost, False, finished
        for moves in self._moves(state):
            yield from self._first(state, moves, ceiling)

    def _is_crowded(self, state: State) -> bool:
        """Hard searches have countless poor beginnings. Capping them leaves the budget for the graphs that get on."""
        head, pending = state.head, isinstance(state.move.step, Consider)
        alike = "words", state.spent, head.depth, head.stage, pending
        abreast = "count", (state.spent & self._clues.content).bit_count(), head.depth, pending
        if self._grown[alike] >= MAX_ALIKE or self._grown[abreast] >= MAX_ABREAST:
            return True
        self._grown.update((alike, abreast))
        return False

    def _first(self, state: State, moves: Iterator[Move], ceiling: float) -> Iterator[Successor[State]]:
        """The state after the next of some moves, which come cheapest first."""
        if (move := next(moves, None)) is not None:
            bound = self._after(state, move)
            if bound < min(ceiling, self._cheapest_finish + BEAM):
                cost = state.cost + sum([charge.cost for charge in move.charges])
                yield bound, False, State(state, move, state.spent | move.tokens, cost, bound, moves)

    def _after(self, state: State, move: Move) -> float:
        spent = state.spent | move.tokens
        remaining = [estimate for word, estimate in enumerate(state.estimates) if not spent >> word & 1]
        return state.cost + sum([charge.cost for charge in move.charges]) + move.ahead + self._lower_bound(remaining)

    def _lower_bound(self, estimates: list[float]) -> float:
        if self._bound == "minima" or not estimates:
            return sum(estimates)
        # Words never compete for a place here, so the matrix repeats one place for each of them.
        return BOUNDS[self._bound](np.repeat(np.array(estimates)[:, None], len(estimates), axis=1))

    def _moves(self, state: State) -> Iterator[Iterator[Move]]:
        """Each sort of move that the state allows."""
        clues, step, head, growth = self._clues, state.move.step, state.head, self._growth

        def in_order(moves: Iterable[Move]) -> Iterator[Move]:
            return iter(sorted(moves, key=partial(self._after, state)))

        if state.parent is None:
            anchors = [Move(Anchor(name), name.tokens, (name.charge,)) for name in clues.names]
            yield in_order([*anchors, Move(Anchor(None), 0, (clues.tariff.charge(unanchored=1),))])
        elif isinstance(step, Consider):
            yield in_order(attachments(clues, state, step.name, self._outlook(head)))
        elif head.stage != CLOSED and (clues.content & ~state.spent or not head.depth):
            outlook = self._outlook(head)
            yield from growth.follows(state, outlook)
            yield in_order(chain(growth.classes(state), growth.returns(state), growth.absent(state, outlook)))
            yield considerations(clues, state, self._names)
            yield repeats(clues, state)
            if (clues.quantifying | clues.negating) & ~state.spent:
                yield in_order(quantities(clues, state, outlook))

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
                work = head.work * reach if parent.spent else sizes.item(arrival) * links.fan_out.item(arrival)
                size = min(head.size * reach, sizes.item(arrival)) if parent.spent else sizes.item(arrival)
                return Head(
                    head.anchor, head.pivot, head.depth + 1, step, (arrival,), parent.spent, size=size, work=work
                )
            case Classify(kind, _):
                size = (
                    min(head.size, sizes.item(links.roles + kind)) if parent.spent else sizes.item(links.roles + kind)
                )
                return head._replace(
                    traits=(*head.traits, links.roles + kind), stage=CLASSIFIED, size=size, work=max(size, head.work)
                )
            case Exclude():
                return head._replace(stage=CLASSIFIED)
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
                return head._replace(traits=traits, stage=RANKED, size=superlative.limit, work=superlative.limit)
        return head
