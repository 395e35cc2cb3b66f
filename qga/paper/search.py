"""The QGA Algorithm (Algorithm 1): best-first search for the cheapest n complete matchings."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

State = TypeVar("State")

Successor = tuple[float, bool, State]
"""A state's lower bound, whether it is complete (the bound is then its cost), and the state."""


class Space(Protocol[State]):
    """The partial matchings of one assembly problem."""

    def start(self) -> State: ...

    def successors(self, state: State, ceiling: float) -> Iterable[Successor[State]]:
        """The states one crossing edge further on. Those with a bound above `ceiling` may be left out."""
        ...


@dataclass(frozen=True)
class Outcome(Generic[State]):
    best: list[tuple[float, State]]
    """Complete states with their costs, cheapest first."""
    states: int
    """How many were expanded."""
    proven: bool


def best_first(
    space: Space[State],
    *,
    n: int,
    max_states: int,
    margin: float = math.inf,
    finish: Callable[[], tuple[float, State] | None] | None = None,
) -> Outcome[State]:
    """The `n` cheapest complete states within `margin` of the best, or the best so far after `max_states`.

    If there is none so far, `finish` supplies one. By default the most promising state is completed greedily.
    """
    order = itertools.count()
    frontier: list[tuple[float, int, State]] = [(0.0, next(order), space.start())]
    found: list[tuple[float, int, State]] = []  # A heap with the dearest on top.
    cheapest = ceiling = math.inf
    states = 0
    while frontier and frontier[0][0] < ceiling and states < max_states:
        state = heapq.heappop(frontier)[2]
        states += 1
        for bound, complete, successor in space.successors(state, ceiling):
            if bound >= ceiling:
                continue
            if not complete:
                heapq.heappush(frontier, (bound, next(order), successor))
                continue
            heapq.heappush(found, (-bound, -next(order), successor))
            if len(found) > n:
                heapq.heappop(found)
            cheapest = min(cheapest, bound)
            ceiling = min(cheapest + margin, -found[0][0] if len(found) == n else math.inf)
    best = [(-cost, state) for cost, _, state in sorted(found, reverse=True) if -cost <= cheapest + margin]
    proven = not frontier or frontier[0][0] >= cheapest
    if frontier and not best:
        last_resort = finish() if finish else _dive(space, frontier[0][2])
        best = [last_resort] if last_resort else []
    return Outcome(best, states, proven)


def _dive(space: Space[State], state: State) -> tuple[float, State] | None:
    while successors := [successor for successor in space.successors(state, math.inf) if successor[0] < math.inf]:
        bound, complete, state = min(successors, key=lambda successor: (not successor[1], successor[0]))
        if complete:
            return bound, state
    return None
