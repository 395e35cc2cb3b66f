"""The tree that a reading's steps walk."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

from qga.assembly.steps import (
    AGGREGATES,
    CLASS,
    COMPARATORS,
    LINK,
    NAMED,
    OPS,
    QUANTITY,
    RANKS,
    SHOWS,
    SORTS,
    START,
    TEXT,
    TEXT_TESTS,
    Op,
)


@dataclass(eq=False)
class Operation:
    """A test, a ranking or an order. Here and below, a step is its place in the reading."""

    step: int
    op: Op
    bound: int | None = None
    """The step of its quantity, name or text."""
    over: "tuple[Node, Op] | None" = None
    either: int = 0


@dataclass(eq=False)
class Node:
    parent: "Node | None" = None
    step: int = -1
    """That of the link that reached it."""
    negated: bool = False
    either: int = 0
    children: list["Node"] = field(default_factory=list)
    names: list[int] = field(default_factory=list)
    classes: list[list[int]] = field(default_factory=list)
    """It belongs to one of each list."""
    excluded: list[int] = field(default_factory=list)
    within: list[int] = field(default_factory=list)
    """For a named place, the links that lead down to all that it holds."""
    is_true: bool = False
    tests: list[Operation] = field(default_factory=list)
    sortings: list[Operation] = field(default_factory=list)
    is_needed: bool = False
    """Something is shown of it, or aggregated over it or for it."""

    @property
    def is_bare(self) -> bool:
        return not (self.names or self.classes or self.excluded or self.is_true or self.is_needed)

    def lineage(self) -> list["Node"]:
        return [self, *(self.parent.lineage() if self.parent else ())]


@dataclass
class Tree:
    nodes: list[Node]
    shows: list[tuple[Node, Op, int]]
    related: int | None = None
    """The step of the name whose relations to the root are asked for."""


def walk(steps: Sequence[int], kind_of: Sequence[int]) -> Tree:
    here = Node()
    tree, groups = Tree([here], []), count(1)
    kinds = [kind_of[step] for step in steps]
    pending = over = None
    bound: int | None = None
    is_alternative = False
    for place, (last, kind) in enumerate(zip([START, *kinds], kinds, strict=False)):
        if kind == LINK:
            child = Node(here, place, negated=last == Op.NOT)
            if last == Op.OR and not here.children[-1].negated:
                child.either = here.children[-1].either = here.children[-1].either or next(groups)
            here.children.append(child)
            tree.nodes.append(here := child)
        elif kind == Op.BACK and here.parent:
            here = here.parent
        elif kind == CLASS and last == Op.NOT:
            here.excluded.append(place)
        elif kind == CLASS:
            here.classes.append([*(here.classes.pop() if last == Op.OR else ()), place])
        elif kind == NAMED and last == Op.RELATED:
            tree.related = place
        elif kind == NAMED and last != Op.THAN:
            here.names.append(place)
        elif kind == QUANTITY and last in RANKS:
            here.sortings[-1].bound = place
        elif kind in (NAMED, QUANTITY, Op.THAN_AVERAGE):
            bound, is_alternative = (None if kind < OPS else place), last == Op.OR
        elif kind in TEXT_TESTS:
            bound, is_alternative = place + 1, last == Op.OR
        elif kind in COMPARATORS or kind == TEXT:
            test = Operation(place, Op(last if kind == TEXT else kind), bound, over)
            if is_alternative:
                test.either = here.tests[-1].either = here.tests[-1].either or next(groups)
            here.tests.append(test)
        elif kind in RANKS + SORTS:
            here.sortings.append(Operation(place, Op(kind), over=over))
        elif kind in AGGREGATES:
            pending, here.is_needed = (here, Op(kind)), True
        elif kind == Op.PER:
            over, here.is_needed = pending, True
        elif kind in SHOWS:
            tree.shows.append((here, Op(kind), place))
            here.is_needed = True
        elif kind == Op.TRUE:
            here.is_true = True
        if kind in (LINK, Op.BACK, *SHOWS):
            over = None
    return tree
