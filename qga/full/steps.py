"""The steps by which a query graph grows from its anchor towards its answer, and the state that they lead to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from qga.full.pricing import Charge
from qga.linking.names import Match
from qga.text.operators import Superlative, Threshold

Scale = Literal["number", "date", "count"]
Form = Literal["list", "count", "sum", "average", "boolean", "predicates"]


class Name(NamedTuple):
    """Tokens taken for an entity or a literal, or for any of several."""

    tokens: int
    nodes: tuple[int, ...]
    match: Match
    charge: Charge


class Gauge(NamedTuple):
    """What is measured, counted or denied of a vertex."""

    link: int
    scale: Scale
    word: int | None
    kind: int | None = None
    """The class of the things counted. If there is one, `word` names it rather than the link."""


# Every step works on the *head*, the vertex added last. A `word` is a token's position; None means unstated.


@dataclass(frozen=True, slots=True)
class Anchor:
    name: Name | None


@dataclass(frozen=True, slots=True)
class Follow:
    """Adds a vertex, which becomes the head."""

    link: int
    word: int | None
    returning: bool = False
    """It goes back along the link that led to the head, to any vertex but the one it came from."""
    reach: float = 0.0


@dataclass(frozen=True, slots=True)
class Classify:
    kind: int
    word: int
    alternative: int | None = None
    """The class after "or", which will do as well."""


@dataclass(frozen=True, slots=True)
class Exclude:
    """The head is not of this class."""

    kind: int
    word: int


@dataclass(frozen=True, slots=True)
class Consider:
    """Takes up a further name. The next step says how it joins the head."""

    name: Name


@dataclass(frozen=True, slots=True)
class Attach:
    name: Name
    link: int | None
    """From the name to the head. None asks for the predicates between them."""
    word: int | None
    negated: bool = False
    reach: float = 0.0


@dataclass(frozen=True, slots=True)
class Equate:
    """Asks whether the name is among the head's values."""

    name: Name


@dataclass(frozen=True, slots=True)
class Deny:
    gauge: Gauge


@dataclass(frozen=True, slots=True)
class Compare:
    threshold: Threshold
    gauge: Gauge
    name: Name | None = None


@dataclass(frozen=True, slots=True)
class Rank:
    superlative: Superlative
    gauge: Gauge


@dataclass(frozen=True, slots=True)
class Finish:
    form: Form


@dataclass(frozen=True, slots=True)
class Check:
    """The graph has been tried against the store."""


@dataclass(frozen=True, slots=True)
class Wait:
    """Holds the place of moves that are dear to work out, until they could be the cheapest."""


Step = Wait | Anchor | Follow | Classify | Exclude | Consider | Attach | Equate | Deny | Compare | Rank | Finish | Check

# Steps on one head come in this order, so that no graph is reached once for each order of its parts.
FRESH, CLASSIFIED, ATTACHED, COMPARED, RANKED, CLOSED = range(6)


class Move(NamedTuple):
    step: Step
    tokens: int
    charges: tuple[Charge, ...]
    ahead: float = 0.0
    """What the next step is known to cost beyond the floors of its words."""


class Head(NamedTuple):
    anchor: Name | None = None
    pivot: int = 0
    """The position of the first word used, from which word order is judged."""
    depth: int = 0
    came_by: Follow | None = None
    traits: tuple[int, ...] = ()
    earlier: int = 0
    """The tokens that were spent on earlier vertices."""
    stage: int = FRESH
    last_name: int = 0
    size: float = 1.0
    """How many values it is expected to have."""
    work: float = 1.0
    """How many ways to those the store is expected to try."""

    @property
    def nodes(self) -> tuple[int, ...]:
        return self.anchor.nodes if self.anchor and not self.depth else ()


class Rest(NamedTuple):
    """A word's part if the graph ends here. An unspent one restates a part of the graph at a cost, or is unused."""

    charge: Charge
    role: Literal["entity", "class", "relation", "operator", "unused"] = "unused"
    step: Step | None = None
    likeness: float = 0.0
    depth: int | None = None
    """Of the vertex that it speaks of."""
    naming: float = 0.0
    """How well it says what kind of thing that vertex is."""


@dataclass(slots=True)
class State:
    parent: "State | None"
    move: Move
    spent: int
    cost: float
    bound: float = 0.0
    siblings: Iterator[Move] | None = None
    """The parent's dearer moves of the same sort, which are made only once this one has been tried."""
    # Most states are never expanded, so the rest is worked out only then.
    head: Head = Head()  # noqa: RUF009
    rests: tuple[Rest, ...] = ()
    estimates: Sequence[float] = ()

    def moves(self) -> list[Move]:
        return [*self.parent.moves(), self.move] if self.parent else []
