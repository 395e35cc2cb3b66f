"""Moves that constrain the head by a further name."""

from collections.abc import Iterator, Sequence

import numpy as np

from qga.full import order
from qga.full.clues import Clues
from qga.full.growing import IMPLICIT_LINKS, cheapest, stated_links
from qga.full.outlook import Outlook, surprise
from qga.full.pricing import Charge
from qga.full.steps import ATTACHED, Attach, Consider, Equate, Move, Name, State
from qga.full.words import SURE_NAME

LINK_AHEAD = 0.7
"""The link that joins a name seldom costs less, beyond its word."""


def considerations(clues: Clues, state: State, names: Sequence[Name]) -> Iterator[Move]:
    head = state.head
    if head.stage > ATTACHED or not state.spent:
        return
    if head.anchor is None and not clues.negating & ~state.spent:
        return  # A graph with a name in it grows from that name, unless the name is denied.
    for name in names:
        if not name.tokens & state.spent and name.tokens > head.last_name:
            place = order.on_head(clues, head, name.tokens.bit_length() - 1)
            yield Move(Consider(name), name.tokens, (name.charge, place), clues.tariff.weights["attach"] + LINK_AHEAD)


def repeats(clues: Clues, state: State) -> Iterator[Move]:
    """A second relation to the anchor, as in "directed by and starring"."""
    head = state.head
    is_stated = head.depth == 1 and head.came_by is not None and head.came_by.word is not None
    if head.anchor and is_stated and head.stage < ATTACHED and clues.open_rows(state.spent):
        twice = clues.tariff.charge(attach_twice=all(token.key != "and" for token in clues.tokens))
        yield Move(Consider(head.anchor), 0, (twice,), clues.tariff.weights["attach"])


def attachments(clues: Clues, state: State, name: Name, outlook: Outlook) -> Iterator[Move]:
    head, links, tariff = state.head, clues.links, clues.tariff
    is_anchor = name is head.anchor
    if head.anchor and not is_anchor and not head.last_name:
        if head.nodes:
            yield Move(Attach(name, None, None), 0, (tariff.charge(between=1 + bool(clues.operators.asked)),))
        elif clues.operators.asked == "whether" or (head.came_by and head.came_by.word is not None):
            yield Move(
                Equate(name),
                0,
                (tariff.charge(equate=1),),
                tariff.weights["boolean_unasked"] * (clues.operators.asked != "whether"),
            )
    around = clues.outlooks.of_nodes(name.nodes)
    shares = outlook.shares[links.arrival[around.links]]
    fit = tariff.prices(shares.shape, attach=1, attach_unlikely=surprise(shares), attach_to_name=bool(head.nodes))
    fit.costs[shares == 0] = np.inf
    came_by = links.same[head.came_by.link] if head.came_by else None
    options: list[tuple[int | None, int, int, tuple[Charge, ...]]] = []

    rows = clues.open_rows(state.spent)
    start = name.tokens.bit_length() - 1
    gaps = {
        row: tariff.charge(
            attach_gap=clues.gap(1 << clues.words[row], name.tokens) * (not is_anchor),
            attach_word_after=clues.words[row] > start,
        )
        for row in rows
    }
    if rows:
        extra = fit.costs + np.array([[gap.cost] for gap in gaps.values()], np.float32)
        for row, link, place in stated_links(clues, around, rows, extra):
            word = clues.words[row]
            if not (is_anchor and links.same[link] == came_by):
                charges = (
                    clues.relations.at(row, link),
                    around.stated.at(place),
                    gaps[row],
                    order.voice(clues, word, start, link),
                )
                options.append((word, link, place, (*charges, order.on_head(clues, head, word))))
    if not is_anchor:
        for place in cheapest(around.implicit.costs + fit.costs, IMPLICIT_LINKS):
            link = around.links.item(place)
            unstated = clues.unstated(name, link), tariff.charge(attach_unstated=1)
            options.append((None, link, place, (around.implicit.at(place), *unstated)))
        # "starring A and B": the relation is said once.
        if head.depth == 1 and head.came_by and head.anchor:
            for place in np.flatnonzero(around.links == head.came_by.link).tolist():
                again = tariff.charge(attach_again=1, attach_again_gap=clues.gap(head.anchor.tokens, name.tokens))
                options.append((None, head.came_by.link, place, (again,)))

    for said, link, place, paid in options:
        tokens = 0 if said is None else 1 << said
        negation = clues.denial(state.spent, tokens | name.tokens * (not is_anchor))
        is_sure = name.match.quality >= SURE_NAME or name.tokens & clues.proper
        if (is_sure and clues.is_near(said, link)) if negation else head.anchor:
            step = Attach(name, link, said, bool(negation), around.counts.item(place))
            yield Move(step, tokens | negation, (*paid, fit.at(place)))
