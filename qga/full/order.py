"""Word order as evidence. A chain tends to be worded outwards from its anchor, on either side."""

from qga.full.clues import Clues
from qga.full.pricing import FREE, Charge
from qga.full.steps import Head, State
from qga.text.english import is_participle
from qga.text.operators import positions

EXPLAINED = 0.7
"""A word this like a part of the graph is taken to restate it, and may be passed over."""


def on_new_vertex(clues: Clues, state: State, word: int) -> Charge:
    head = state.head
    if not state.spent or clues.tokens[word].is_function:
        return FREE
    low, high = sorted((word, head.pivot))
    between = clues.content & ~state.spent & ((1 << high) - (2 << low))
    skipped = sum(state.rests[position].likeness < EXPLAINED for position in positions(between))
    earlier = _earlier(clues, head, state.spent)
    is_left = word < head.pivot
    other_side = earlier >> head.pivot if is_left else earlier & ((1 << head.pivot) - 1)
    return clues.tariff.charge(
        order_inverted=_further_out(earlier, word, head).bit_count(),
        order_skipped=skipped,
        order_left_after_right=is_left and other_side > 0,
        order_right_after_left=not is_left and other_side > 0,
    )


def on_head(clues: Clues, head: Head, word: int) -> Charge:
    inverted = _further_out(_earlier(clues, head, head.earlier), word, head)
    return clues.tariff.charge(order_misplaced=inverted.bit_count()) if inverted else FREE


def voice(clues: Clues, word: int, start: int, link: int) -> Charge:
    """In "influenced Plato" the vertex sought acts; in "influenced by Plato" and "Plato influenced" it does not."""
    tokens, links = clues.tokens, clues.links
    if not (links.among_peers[link] and links.agent[link] and is_participle(tokens[word].key)):
        return FREE
    passive = word + 1 < len(tokens) and tokens[word + 1].key == "by"
    if (links.agent[link] > 0) == ((word < start) != passive):
        return FREE
    return clues.tariff.charge(voice=1, voice_stated=passive)


def _earlier(clues: Clues, head: Head, spent: int) -> int:
    return spent & clues.content & ~(head.anchor.tokens if head.anchor else 0)


def _further_out(tokens: int, word: int, head: Head) -> int:
    return tokens & ((1 << word) - 1) if word < head.pivot else tokens >> (word + 1)
