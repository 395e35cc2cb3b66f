"""Moves that measure the head: rankings, comparisons, and the denial of a relation ("without rivers")."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qga.full import order
from qga.full.clues import Clues
from qga.full.growing import cheapest, stated_links
from qga.full.outlook import Outlook
from qga.full.pricing import Charge
from qga.full.steps import COMPARED, RANKED, Compare, Deny, Gauge, Move, Name, Rank, Scale, State
from qga.linking.wording import Floats
from qga.text.adjectives import Degree
from qga.text.operators import Threshold, positions

Flags = NDArray[np.bool_]
Option = tuple[Gauge, tuple[Charge, ...]]

AMOUNTS = ("percentage", "amount", "quantity")
"""What "most" or "more than" measures when no word says."""
MOSTLY = 0.5
LEAST_LIKENESS = 0.3
GAUGES = 4
COMPARED_NAMES = 3


def quantities(clues: Clues, state: State, outlook: Outlook) -> Iterator[Move]:
    head = state.head
    if head.stage < RANKED and not head.nodes:
        yield from _rankings(clues, state, outlook)
    if head.stage <= COMPARED and (not head.nodes or clues.operators.asked == "whether"):
        for threshold in clues.operators.thresholds:
            if not threshold.tokens & state.spent:
                yield from _comparisons(clues, state, outlook, threshold)
        for position in positions(clues.negating):
            if state.spent and not state.spent >> position & 1:
                for gauge, charges in _things(clues, state, outlook, 1 << position):
                    if (negation := clues.denial(state.spent, _tokens(gauge))) and _can_deny(clues, gauge):
                        yield Move(Deny(gauge), negation | _tokens(gauge), (*charges, clues.tariff.charge(deny=1)))


def _can_deny(clues: Clues, gauge: Gauge) -> bool:
    """Not if a name follows: in "not born in Germany" it is not birth that is denied."""
    word = _tokens(gauge)
    after = positions(clues.content & -(word << 1))[:1]
    between = clues.tokens[word.bit_length() : after[0] + 1] if after else ()
    is_parted = any(token.after_break or token.key in ("and", "but") for token in between)
    has_object = bool(after) and clues.named[after[0]] > MOSTLY and not is_parted
    return not has_object and (gauge.kind is not None or clues.is_near(gauge.word, gauge.link))


def _rankings(clues: Clues, state: State, outlook: Outlook) -> Iterator[Move]:
    head, links = state.head, clues.links
    for superlative in clues.operators.superlatives:
        if superlative.tokens & state.spent:
            continue
        degree = superlative.degree
        numbers, dates = links.to_number[outlook.links] > MOSTLY, links.to_date[outlook.links] > MOSTLY
        options = list(_values(clues, state, outlook, superlative.tokens, degree, numbers & ~dates, dates))
        if superlative.can_count and state.spent:
            options += _things(clues, state, outlook, superlative.tokens)
        own = state.spent & ~head.earlier & clues.content
        cost = clues.tariff.charge(
            rank=1,
            rank_of_one=bool(head.came_by) and head.size <= 1,
            rank_apart=min(3, clues.gap(superlative.tokens, own)) if own else 1,
        )
        place = order.on_head(clues, head, superlative.position)
        for gauge, charges in options:
            yield Move(Rank(superlative, gauge), superlative.tokens | _tokens(gauge), (*charges, cost, place))


def _comparisons(clues: Clues, state: State, outlook: Outlook, threshold: Threshold) -> Iterator[Move]:
    links, test = clues.links, threshold.tests[0]
    numbers, dates = links.to_number[outlook.links] > MOSTLY, links.to_date[outlook.links] > MOSTLY
    cost = clues.tariff.charge(compare=1, compare_equal=test.order == "=")
    place = order.on_head(clues, state.head, threshold.position)
    if test.number is None and test.date is None:
        for name in _named_next(clues, state, threshold):
            has = clues.outlooks.of_nodes(name.nodes).shares[links.first[outlook.links]] > 0
            used = threshold.tokens | name.tokens
            for gauge, charges in _values(
                clues, state, outlook, used, threshold.degree, numbers & ~dates & has, dates & has
            ):
                yield Move(Compare(threshold, gauge, name), used | _tokens(gauge), (*charges, cost, place, name.charge))
        return
    dates &= all(test.date is not None for test in threshold.tests)
    numbers &= ~dates & all(test.number is not None for test in threshold.tests)
    degree = threshold.degree
    if not degree.nouns and test.date:
        degree = Degree(("year", "date"), True, of_time=True)
    options = list(_values(clues, state, outlook, threshold.tokens, degree, numbers, dates))
    if state.spent and not degree.nouns and all(test.number is not None for test in threshold.tests):
        options += _things(clues, state, outlook, threshold.tokens)
    for gauge, charges in options:
        yield Move(Compare(threshold, gauge), threshold.tokens | _tokens(gauge), (*charges, cost, place))


def _named_next(clues: Clues, state: State, threshold: Threshold) -> list[Name]:
    free = [name for name in clues.names if not name.tokens & (state.spent | threshold.tokens)]
    later = [name for name in free if name.tokens > threshold.tokens and clues.gap(threshold.tokens, name.tokens) <= 1]
    return later[:COMPARED_NAMES]


def _values(
    clues: Clues, state: State, outlook: Outlook, operator: int, degree: Degree, numbers: Flags, dates: Flags
) -> Iterator[Option]:
    """The numbers and dates that a word names, or that the adjective implies."""
    tariff, schema = clues.tariff, clues.schema
    misfit = tariff.prices(numbers.shape, gauge_wrong_scale=(numbers if degree.of_time else dates) * bool(degree.nouns))
    misfit.costs[~(numbers | dates)] = np.inf

    def scale(place: int) -> Scale:
        return "date" if dates[place] else "number"

    for row, link, place, gap in _stated(clues, state, outlook, operator, misfit.costs):
        charges = clues.relations.at(row, link), outlook.stated.at(place), misfit.at(place), gap
        yield Gauge(link, scale(place), clues.words[row]), (*charges, tariff.charge(gauge_stated=bool(degree.nouns)))
    if state.spent:
        word, name = schema.profile(schema.nouns(degree.nouns or AMOUNTS))[:2, outlook.links]
        if degree.of_time:
            word = np.maximum(word, dates * MOSTLY)
        implied = tariff.prices(
            word.shape, gauge_implied=1, gauge_unscaled=not degree.nouns, gauge_word=1 - word, gauge_name=1 - name
        )
        implied.costs[word < LEAST_LIKENESS] = np.inf
        for place in cheapest(implied.costs + outlook.stated.costs + misfit.costs, GAUGES):
            gauge = Gauge(outlook.links.item(place), scale(place), None)
            yield gauge, (implied.at(place), outlook.stated.at(place), misfit.at(place))


def _things(clues: Clues, state: State, outlook: Outlook, operator: int) -> Iterator[Option]:
    """What can be counted: the values of a stated relation, or the members of a class that the head is linked to."""
    links, tariff = clues.links, clues.tariff
    counted = tariff.prices(
        outlook.links.shape,
        gauge_count=1,
        gauge_count_single=(links.fan_out[outlook.links] < 1.01) * (not operator & clues.negating),
    )
    counted.costs[links.to_number[outlook.links] > MOSTLY] = np.inf
    for row, link, place, gap in _stated(clues, state, outlook, operator, counted.costs):
        charges = clues.relations.at(row, link), outlook.stated.at(place), counted.at(place), gap
        yield Gauge(link, "count", clues.words[row]), charges
    near = [
        clue
        for clue in clues.kinds
        if not (state.spent | operator) >> clue.word & 1 and not clues.gap(1 << clue.word, operator)
    ]
    for word, kind, charge in near[:GAUGES]:
        unlikely = clues.outlooks.leading_to(links.roles + kind)[outlook.links]
        fit = tariff.prices(
            unlikely.shape, kind_unlikely=unlikely, gauge_count_class=1, gauge_word_before=1 << word < operator
        )
        for place in cheapest(fit.costs + counted.costs + outlook.implicit.costs, 2):
            charges = charge, fit.at(place), counted.at(place), outlook.stated.at(place)
            yield Gauge(outlook.links.item(place), "count", word, kind), charges


def _stated(
    clues: Clues, state: State, outlook: Outlook, operator: int, extra: Floats
) -> Iterator[tuple[int, int, int, Charge]]:
    rows = clues.open_rows(state.spent | operator)
    gaps = {
        row: clues.tariff.charge(
            gauge_gap=clues.gap(1 << clues.words[row], operator),
            gauge_word_first=not clues.content & ((1 << clues.words[row]) - 1),
            gauge_word_before=1 << clues.words[row] < operator & -operator,
        )
        for row in rows
    }
    if rows:
        extra = extra + np.array([[gap.cost] for gap in gaps.values()], np.float32)
        for row, link, place in stated_links(clues, outlook, rows, extra):
            yield row, link, place, gaps[row]


def _tokens(gauge: Gauge) -> int:
    return 0 if gauge.word is None else 1 << gauge.word
