"""The steps that build a query graph, and which of them may come next.

A reading walks a tree. It starts at a named thing or a class, follows a link to each new vertex, says what it knows of
that vertex, and goes back. A step is an operation, or an element of the search's candidates, numbered after those.
"France ^country Singer age 30 GREATER BACK name SHOW STOP" is the names of French singers over thirty.
"""

from collections.abc import Sequence
from enum import IntEnum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qga.linking.candidates import Candidates
from qga.linking.links import Ids, Links
from qga.linking.schema_names import Floats
from qga.model.fit import FIT_FEATURES, PEERS, RETURNS, SHARE
from qga.model.inputs import Inputs
from qga.model.matches import FALLS, RISES, SPELLED
from qga.text import adjectives
from qga.text.english import is_word, word_set

MAX_STEPS = 40
MAX_LINKS = 10
MAX_COLUMNS = 8


class Op(IntEnum):
    STOP = 0
    REFUSE = auto()
    """The graph cannot answer, or some word is left that nothing expresses."""
    WHETHER = auto()
    """Stops, and asks for a yes or a no."""
    BACK = auto()
    NOT = auto()
    OR = auto()
    RELATED = auto()
    """Asks for the relations between the first name and the next."""
    LESS = auto()
    """This and the next four follow their bound: a quantity, THAN and a name, or THAN_AVERAGE."""
    AT_MOST = auto()
    EQUAL = auto()
    AT_LEAST = auto()
    GREATER = auto()
    THAN = auto()
    THAN_AVERAGE = auto()
    CONTAINS = auto()
    STARTS = auto()
    ENDS = auto()
    TRUE = auto()
    HIGHEST = auto()
    """A quantity after this or LOWEST says how many are kept, or which place."""
    LOWEST = auto()
    ASCENDING = auto()
    DESCENDING = auto()
    COUNT = auto()
    """This and the next two aggregate this vertex for each value of another, where PER is the step."""
    SUM = auto()
    AVERAGE = auto()
    PER = auto()
    SHOW = auto()
    SHOW_COUNT = auto()
    SHOW_SUM = auto()
    SHOW_AVERAGE = auto()
    SHOW_MINIMUM = auto()
    SHOW_MAXIMUM = auto()


OPS = len(Op)
LINK, CLASS, NAMED, QUANTITY, TEXT, START = range(OPS, OPS + 6)
"""The kinds of step: each operation is its own, then those of elements."""
STEP_KINDS = START + 1
ENDINGS = frozenset({Op.STOP, Op.REFUSE, Op.WHETHER})
COMPARATORS = (Op.LESS, Op.AT_MOST, Op.EQUAL, Op.AT_LEAST, Op.GREATER)
TEXT_TESTS = (Op.CONTAINS, Op.STARTS, Op.ENDS)
RANKS, SORTS = (Op.HIGHEST, Op.LOWEST), (Op.ASCENDING, Op.DESCENDING)
AGGREGATES = (Op.COUNT, Op.SUM, Op.AVERAGE)
SHOWS = tuple(op for op in Op if op >= Op.SHOW)
_CUES = {
    word_set("many much number count total amount sum quantity time often frequency tally each per"): [Op.SHOW_COUNT],
    word_set("average mean avg typical"): [Op.SHOW_AVERAGE, Op.THAN_AVERAGE],
}
STATE_FEATURES = 12
CHOICE_FEATURES = 2 * FIT_FEATURES + 1


class Place(NamedTuple):
    """A vertex between the root and the present one."""

    link: int = -1
    described: int = -1
    """Its name, or else its last class."""
    is_named: bool = False
    is_literal: bool = False
    is_numeric: bool = False
    is_sealed: bool = False
    """It lies in a negation or an alternative, so nothing here can be shown."""
    done: frozenset[int] = frozenset()
    """The steps taken here that cannot be taken twice."""


class State(NamedTuple):
    steps: tuple[int, ...] = ()
    kinds: tuple[int, int] = (START, START)
    """Of the last step but one, and the last."""
    path: tuple[Place, ...] = (Place(),)
    links: int = 0
    shown: int = 0
    pending: bool = False
    """An aggregate awaits its PER."""
    grouped: bool = False
    """Tests and rankings are now of that aggregate."""


class StepInputs(NamedTuple):
    """What the network reads of some states, and the steps that each allows."""

    kinds: Ids
    pointers: Ids
    """The last step's element, and the vertex's link and description; -1 for none."""
    state: Floats
    choices: Floats
    allowed: NDArray[np.bool_]


def _against_time(found: Candidates, matches: Floats) -> dict[int, tuple[Op, ...]]:
    """For each link, the rankings that would turn "oldest" or "youngest" round, if that is the only superlative."""
    tokens = found.phrase.tokens
    graded = [
        p for p, token in enumerate(tokens) if token.key in ("most", "least") or adjectives.superlative(token.key)
    ]
    degree = adjectives.superlative(tokens[graded[0]].key) if len(graded) == 1 else None
    if degree is None or not degree.of_time or not tokens[graded[0]].key.endswith("est"):
        return {}
    rises, falls = (np.flatnonzero(matches[graded[0], :, way] > 0.5).tolist() for way in (RISES, FALLS))
    return dict.fromkeys(rises, (Op.LOWEST, Op.ASCENDING)) | dict.fromkeys(falls, (Op.HIGHEST, Op.DESCENDING))


def _uncued(found: Candidates) -> list[Op]:
    """The aggregates that no word asks for. A word that is not English might ask for any."""
    tokens = found.phrase.tokens
    named = {position for each in found.named for position in range(each.start, each.end)}
    if any(not (is_word(token.key) or token.is_number or token.iri or p in named) for p, token in enumerate(tokens)):
        return []
    typed = {word for token in tokens for word in (token.key, token.lemma)}
    typed |= {"per" for token, after in pairwise(tokens) if token.key == "by" and not after.is_capitalised}
    return [op for cues, ops in _CUES.items() if typed.isdisjoint(cues) for op in ops]


class Grammar:
    """Of one search."""

    def __init__(self, found: Candidates, inputs: Inputs, links: Links) -> None:
        self._found, self._fit, self._starts = found, inputs.fit, found.starts
        starts, roles = found.starts, list(found.links)
        self.kind_of: list[int] = [*Op, *np.repeat(np.arange(LINK, START), np.diff(starts)).tolist()]
        self._is = {kind: np.array(self.kind_of[OPS:]) == kind for kind in range(LINK, START)}
        self._to_literal = (links.to_literal[roles] > 0.5).tolist()
        self._may_be_literal = (links.to_literal[roles] > 0.1).tolist()
        self._to_boolean = (links.to_boolean[roles] > 0.1).tolist()
        self._to_number = (np.maximum(links.to_number[roles], links.to_date[roles]) > 0.1).tolist()
        self.follows = inputs.fit[..., [SHARE, PEERS, RETURNS]].max(axis=2) > 0
        # A relation that is spelled out may be asked of anything: the answer is then that there is none.
        self._spelled = inputs.matches[..., SPELLED].max(axis=0) > 0
        self._uncued = _uncued(found)
        self._against = _against_time(found, inputs.matches)
        spans = np.array(found.spans, np.intp).reshape(-1, 2)
        self._overlaps = np.zeros((starts[-1], starts[-1]), np.bool_)
        self._overlaps[starts[2] :, starts[2] :] = (spans[:, :1] < spans[:, 1]) & (spans[:, 1:] > spans[:, 0])
        again = np.arange(starts[2], starts[3])
        self._overlaps[again, again] = False  # "directed by and starring" one person

    def after(self, state: State, step: int) -> State:
        kind, element = self.kind_of[step], step - OPS
        last, path, here = state.kinds[1], state.path, state.path[-1]
        _, _, _, links, shown, pending, grouped = state
        if kind == LINK:
            sealed = here.is_sealed or last in (Op.NOT, Op.OR)
            path += (Place(element, -1, False, self._to_literal[element], self._to_number[element], sealed),)
            links, grouped = links + 1, False
        elif kind == Op.BACK:
            path, grouped = path[:-1], False
        elif kind == NAMED and last not in (Op.THAN, Op.RELATED):
            is_literal = self._found.named[element - self._starts[2]].match.source == "literal"
            described = here.described if here.is_named else element
            path = (
                *path[:-1],
                Place(here.link, described, True, is_literal, False, here.is_sealed, here.done | {step}),
            )
        elif kind == CLASS:
            described = here.described if here.is_named or last == Op.NOT else element
            path = (*path[:-1], here._replace(described=described, done=here.done | {step}))
        elif kind >= Op.TRUE and kind < OPS:
            path = (*path[:-1], here._replace(done=here.done | {step}))
            shown += kind >= Op.SHOW
            pending = kind in AGGREGATES or (pending and kind != Op.PER)
            grouped = kind == Op.PER or (grouped and kind < Op.SHOW)
        return State((*state.steps, step), (last, kind), path, links, shown, pending, grouped)

    def inputs(self, states: Sequence[State]) -> StepInputs:
        count = self._starts[-1]
        allowed, taken = np.zeros((len(states), OPS + count), np.bool_), np.zeros((len(states), count), np.float32)
        pointers, features = [], []
        for state, row, times in zip(states, allowed, taken, strict=True):
            here, elements = state.path[-1], [step - OPS for step in state.steps if step >= OPS]
            for element in elements:
                times[element] += 0.25
            self._allow(state, row, [element for element in elements if element >= self._starts[2]])
            pointers.append((max(state.steps[-1] - OPS, -1) if state.steps else -1, here.link, here.described))
            features.append(
                (
                    len(state.path) == 1,
                    len(state.path) / 7,
                    state.links / MAX_LINKS,
                    state.shown > 0,
                    state.shown > 1,
                    state.pending,
                    state.grouped,
                    here.is_named,
                    here.is_literal,
                    here.is_numeric,
                    here.is_sealed,
                    Op.SHOW in here.done,
                )
            )
        at = np.array(pointers, np.intp)
        choices = np.concatenate((self._fit[at[:, 1]], self._fit[at[:, 2]], np.minimum(taken, 1)[..., None]), axis=2)
        kinds = np.array([state.kinds[1] for state in states], np.intp)
        return StepInputs(kinds, at, np.array(features, np.float32), choices, allowed)

    def _allow(self, state: State, row: NDArray[np.bool_], spanned: list[int]) -> None:
        kinds, here = self._next_kinds(state), state.path[-1]
        row[[kind for kind in kinds if kind < OPS]] = True
        elements, starts = row[OPS:], self._starts
        for kind in kinds:
            if kind >= OPS:
                elements[starts[kind - OPS] : starts[kind - OPS + 1]] = True
        if max(here.link, here.described) >= 0 and state.kinds[1] not in (Op.THAN, Op.RELATED):
            fits = self.follows[here.link] | self.follows[here.described] | self._spelled
            elements[: starts[2]] &= fits[: starts[2]]
        for element in spanned:
            elements &= ~self._overlaps[element]
        for step in (*self._uncued, *here.done, *(() if state.grouped else self._against.get(here.link, ()))):
            row[step] = False

    def _next_kinds(self, state: State) -> Sequence[int]:
        (before, last), here = state.kinds, state.path[-1]
        if last == START:
            return NAMED, CLASS, LINK, Op.REFUSE
        if last in (Op.THAN, Op.RELATED):
            return (NAMED,)
        if before == Op.RELATED:
            return Op.STOP, Op.REFUSE
        if last in TEXT_TESTS:
            return (TEXT,)
        if last == Op.THAN_AVERAGE or before == Op.THAN or (last == QUANTITY and before not in RANKS):
            return COMPARATORS
        if last == Op.NOT:
            return (LINK,) if here.is_named or len(state.steps) == 1 else (LINK, CLASS)
        if last == Op.OR:
            return {NAMED: (NAMED,), CLASS: (CLASS,), Op.BACK: (LINK,), TEXT: TEXT_TESTS}.get(before, (QUANTITY,))
        if last == Op.PER:
            return QUANTITY, *RANKS, *SORTS
        return self._free_kinds(state)

    def _free_kinds(self, state: State) -> list[int]:
        last, here = state.kinds[1], state.path[-1]
        has_value = here.link >= 0 and self._may_be_literal[here.link] and not here.is_named
        kinds: list[int] = [Op.REFUSE]
        if state.links < MAX_LINKS:
            kinds += [LINK, Op.NOT]
        if len(state.path) > 1:
            kinds.append(Op.BACK)
        if last == LINK:
            kinds += [NAMED, Op.TRUE] if self._to_boolean[here.link] else [NAMED]
        if last in (LINK, NAMED, CLASS) and not here.is_literal:
            kinds.append(CLASS)
        if last in (NAMED, CLASS, Op.BACK, TEXT, *COMPARATORS) and state.kinds[0] != Op.NOT:
            kinds.append(Op.OR)
        if has_value or state.grouped or last in RANKS:
            kinds.append(QUANTITY)
        if has_value and here.is_numeric and not state.grouped:
            kinds += [Op.THAN, Op.THAN_AVERAGE]
        if not here.is_named and self._found.texts:
            kinds += TEXT_TESTS
        if last == NAMED and len(state.steps) == 1:
            kinds.append(Op.RELATED)
        if state.pending:
            kinds += [Op.PER] * (not here.is_named and here.done.isdisjoint(AGGREGATES))
        elif not here.is_named:
            kinds += AGGREGATES if here.is_numeric else [Op.COUNT]
        if not here.is_sealed:
            if has_value and not state.grouped and here.done.isdisjoint(RANKS + SORTS):
                kinds += RANKS + SORTS
            if state.shown < MAX_COLUMNS:
                kinds += SHOWS if here.is_numeric else SHOWS[:2]
        if not state.pending:
            kinds += [Op.STOP] * (last != LINK) if state.shown else [Op.WHETHER]
        return kinds
