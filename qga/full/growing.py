"""Moves that add a vertex or give it a class.

A relation's k candidates are chosen here, among the links that touch the head, rather than among all predicates.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from qga.full import order
from qga.full.clues import Clues
from qga.full.links import SEVERAL
from qga.full.outlook import SURPRISE_UNIT, Outlook
from qga.full.pricing import FREE, Charge
from qga.full.steps import CLASSIFIED, FRESH, Classify, Exclude, Follow, Head, Move, State, Wait
from qga.linking.senses import SAME_STEM
from qga.linking.wording import Floats
from qga.text.english import MUTUAL_NOUNS, is_plural
from qga.text.operators import positions

MAX_DEPTH = 4
MAX_WORK = 20_000
"""A chain that already has this many matches is not made longer, as its query would seldom end in good time."""
LIGHT_WORK = 100
IMPLICIT_LINKS = 5
GUIDES = 4
"""Unstated links are chosen for what they lead to: this many classes, and as many relations and names."""
MARGIN = 6.0
USUAL = 0.02
"""The share of its peers that must have a relation, for an entity to be asked about it."""


def cheapest(costs: Floats, count: int) -> list[int]:
    """Flat positions of the `count` least costs, in order, leaving out those far dearer than the first."""
    flat = costs.ravel()
    near = (flat < np.minimum.reduce(flat, initial=np.inf) + MARGIN).nonzero()[0]
    return list(near[flat[near].argsort(kind="stable")[:count]].tolist())


def stated_links(clues: Clues, outlook: Outlook, rows: Sequence[int], extra: Floats) -> Iterator[tuple[int, int, int]]:
    """Each word's best links: its row, the link, and the link's place in the outlook. `extra` is added to the costs."""
    costs = clues.relations.costs.take(outlook.links, axis=1)[rows] + outlook.stated.costs + extra
    width, seen = len(outlook.links), set()
    taken = dict.fromkeys(rows, 0)
    for cell in cheapest(costs, clues.k * len(rows)):
        row, place = rows[cell // width], cell % width
        link = outlook.links.item(place)
        if taken[row] < clues.k and (row, clues.links.same[link]) not in seen:
            seen.add((row, clues.links.same[link]))
            taken[row] += 1
            yield row, link, place


def _can_grow(head: Head) -> bool:
    return head.depth < MAX_DEPTH and (not head.depth or head.work <= MAX_WORK)


def _is_bridge(head: Head) -> bool:
    """Whether no word speaks of the vertex, as none does of the city in "born in Germany"."""
    return head.came_by is not None and head.came_by.word is None and head.stage < CLASSIFIED


class Growth:
    def __init__(self, clues: Clues, floors: Sequence[float]) -> None:
        self._clues, self._floors = clues, floors
        self._constraints = [name.tokens for name in clues.names[:GUIDES]]
        self._constraints += [1 << position for position in positions(clues.quantifying | clues.aggregating)]

    def follows(self, state: State, outlook: Outlook) -> Iterator[Iterator[Move]]:
        """The stated links and the unstated ones, each cheapest first."""
        head, links = state.head, self._clues.links
        if _can_grow(head) and not (head.came_by and links.to_literal[head.came_by.link] > 0.8):
            back = links.reverse(head.came_by.link) if head.came_by else None
            leaving = self._leaving(head)
            if head.came_by and links.to_mediator[head.came_by.link] and head.stage == FRESH:
                # One link crosses a mediator of which nothing is said. Only a second mediator needs a step of its own.
                if head.came_by.word is not None:
                    yield (move for move in self._stated(state, outlook, back, leaving) if self._goes_deeper(move))
                return
            yield self._stated(state, outlook, back, leaving)
            if state.spent and (not _is_bridge(head) or (head.depth == 1 and self._is_within(head))):
                yield self._implicit(state, outlook, back, leaving)

    def _goes_deeper(self, move: Move) -> bool:
        return isinstance(move.step, Follow) and bool(self._clues.links.mediated[move.step.link])

    def returns(self, state: State) -> Iterator[Move]:
        """ "Same", "share" and their like lead back along the last link."""
        head, clues = state.head, self._clues
        for word in positions(clues.operators.sharing & ~state.spent):
            if _can_grow(head) and head.came_by and not head.came_by.returning:
                back = clues.links.reverse(head.came_by.link)
                if back is not None:
                    step = Follow(back, word, True, clues.links.fan_out.item(back))
                    yield Move(step, 1 << word, (clues.tariff.charge(sharing=1), self._leaving(head)))

    def classes(self, state: State) -> Iterator[Move]:
        head, clues = state.head, self._clues
        if head.stage > CLASSIFIED or (head.nodes and clues.operators.asked != "whether"):
            return
        for word, kind, charge in clues.kinds:
            if state.spent >> word & 1 or clues.links.roles + kind in head.traits:
                continue
            share = clues.outlooks.share(clues.links.roles + kind, head.traits)
            if share > 0 and state.spent and (negation := clues.denial(state.spent, 1 << word)):
                yield Move(Exclude(kind, word), negation | 1 << word, (charge,))
            if share > 0 or charge.cost <= clues.kinds[0].charge.cost:
                unstated = head.came_by is not None and head.came_by.word is None
                fit = clues.tariff.charge(
                    kind_unlikely=-math.log(min(1, share)) / SURPRISE_UNIT if share else 1,
                    kind_unseen=not share,
                    kind_compound=self._is_compound(head, word),
                    kind_second=head.stage == CLASSIFIED,
                    kind_after_stated=head.came_by is not None and not unstated,
                    kind_plural_of_one=is_plural(clues.tokens[word].key) and bool(head.came_by) and head.size <= 1,
                )
                charges = charge, fit, order.on_head(clues, head, word)
                yield Move(Classify(kind, word), 1 << word, charges)
                other = next((clue for clue in clues.kinds if clue.word == word + 2), None)
                if other and clues.tokens[word + 1].key == "or" and not state.spent >> other.word & 1:
                    yield Move(Classify(kind, word, other.kind), 0b111 << word, (*charges, other.charge))

    def _is_compound(self, head: Head, word: int) -> bool:
        token = self._clues.tokens[word]
        follows_name = head.anchor is not None and head.anchor.tokens.bit_length() == word
        return follows_name and not token.after_break and not is_plural(token.key)

    def _leaving(self, head: Head) -> Charge:
        work = math.log(max(1, head.work / LIGHT_WORK)) / SURPRISE_UNIT
        bridge = _is_bridge(head)
        return self._clues.tariff.charge(
            bridge=bridge, bridge_loose=bridge and not self._is_within(head), link_work=work
        )

    def _is_within(self, head: Head) -> bool:
        """Whether the head's values each belong to one value of the last vertex, as countries do to a continent."""
        links = self._clues.links
        return (
            head.came_by is not None and links.fan_in[head.came_by.link] < SEVERAL <= links.fan_out[head.came_by.link]
        )

    def _stated(self, state: State, outlook: Outlook, back: int | None, leaving: Charge) -> Iterator[Move]:
        clues, links = self._clues, self._clues.links
        rows = clues.open_rows(state.spent)
        if not rows:
            return
        orders = {row: order.on_new_vertex(clues, state, clues.words[row]) for row in rows}
        extra = np.array([[orders[row].cost - state.estimates[clues.words[row]]] for row in rows], np.float32)
        for row, link, place in stated_links(clues, outlook, rows, extra):
            word, returning = clues.words[row], links.same[link] == back
            if state.head.nodes and self._is_reversed(state.head.nodes[0], row, link):
                continue
            charges = (
                clues.relations.at(row, link),
                outlook.stated.at(place),
                orders[row],
                leaving,
            )
            turn = self._turn(state, link, returning, word)
            step = Follow(link, word, returning, outlook.counts.item(place))
            yield Move(step, 1 << word, (*charges, turn, order.voice(clues, word, state.head.pivot, link)))

    def _is_reversed(self, node: int, row: int, link: int) -> bool:
        """ "X child" never asks for X's parents, even if X has no child. "director Varda" may ask for her films."""
        clues, word = self._clues, self._clues.words[row]
        token, role = clues.tokens[word], clues.links.first.item(link)
        if not clues.links.backward[link] or clues.links.mediated[link] or clues.word.item(row, link) < 1:
            return False
        # An earlier word that is no part of the relation's name may say what is sought: "students advisor Church".
        is_led = any(clues.word.item(other, link) < 1 for other, earlier in enumerate(clues.words) if earlier < word)
        if clues.verbs[word] or (is_led and clues.is_inner(word)) or token.lemma in MUTUAL_NOUNS:
            return False
        # Its last trait is its rarest class, if it has one.
        return clues.outlooks.share(role ^ 1, (int(clues.schema.index.traits(node)[0][-1]),)) >= USUAL

    def _turn(self, state: State, link: int, returning: bool, word: int | None) -> Charge:
        tariff, head = self._clues.tariff, state.head
        if returning:
            # Going back along a link that gives each vertex one value can only reach the start again.
            futile = self._clues.links.fan_out[link] < 1.01
            return tariff.charge(returning=word is not None, returning_unstated=word is None, returning_futile=futile)
        if head.came_by and word is not None and state.rests[word].likeness >= SAME_STEM:
            return tariff.charge(relation_redundant=1)
        return FREE

    def _implicit(self, state: State, outlook: Outlook, back: int | None, leaving: Charge) -> Iterator[Move]:
        head, clues = state.head, self._clues
        weights = clues.tariff.weights
        yield Move(Wait(), 0, (leaving,), 0 if head.nodes else weights["implicit"] + weights["implicit_onward"])
        guides = [ahead for tokens, ahead in self._guides if not tokens & state.spent]
        ahead = np.min(guides, axis=0)[outlook.links] if guides else np.zeros(len(outlook.links), np.float32)
        if not head.depth:
            np.minimum(ahead, weights["bare_answer"], out=ahead)
        # A mediator is worth a vertex only if a name or a quantity has something to say of it.
        if not any(tokens & ~state.spent == tokens for tokens in self._constraints):
            ahead[clues.links.to_mediator[outlook.links]] = np.inf
        seen: set[int] = set()
        for place in cheapest(outlook.implicit.costs + ahead, 2 * IMPLICIT_LINKS):
            link = outlook.links.item(place)
            same = clues.links.same[link]
            if same not in seen and len(seen) < IMPLICIT_LINKS:
                seen.add(same)
                turn = self._turn(state, link, same == back, None)
                charges = (
                    outlook.implicit.at(place),
                    clues.unstated(None if head.depth else head.anchor, link),
                    turn,
                    leaving,
                )
                yield Move(Follow(link, None, same == back, outlook.counts.item(place)), 0, charges, ahead.item(place))

    @cached_property
    def _guides(self) -> list[tuple[int, Floats]]:
        """For each of some next steps: its tokens, and what it would cost after each link."""
        clues, weights, floors = self._clues, self._clues.tariff.weights, self._floors
        leading_to, links = clues.outlooks.leading_to, clues.links
        wanted = [
            (1 << word, charge.cost - floors[word], weights["kind_unlikely"], links.roles + kind)
            for word, kind, charge in clues.kinds[: 3 * GUIDES]
        ]
        for row, word in enumerate(clues.words):
            for link in cheapest(clues.relations.costs[row] + weights["link_rare"] * links.rare, 2):
                excess = clues.relations.costs.item(row, link) - floors[word] + weights["bridge"]
                wanted.append((1 << word, excess, weights["link_unlikely"], links.first.item(link)))
        for name in clues.names[:GUIDES]:
            outlook = clues.outlooks.of_nodes(name.nodes)
            for place in cheapest(outlook.implicit.costs, 2):
                arrival = links.arrival.item(outlook.links[place])
                wanted.append((name.tokens, weights["attach"], weights["attach_unlikely"], arrival))
        by_tokens: dict[int, Floats] = {}
        for tokens, excess, weight, trait in wanted:
            ahead = np.float32(weight) * leading_to(trait) + np.float32(max(excess, 0))
            by_tokens[tokens] = np.minimum(ahead, by_tokens.get(tokens, ahead))
        return list(by_tokens.items())

    def absent(self, state: State, outlook: Outlook) -> Iterator[Move]:
        """A relation that a word spells out and that the entity's peers have is understood, though it leads nowhere."""
        clues, links = self._clues, self._clues.links
        for row, link in self._spelled if state.head.nodes else ():
            word, role = clues.words[row], links.first.item(link)
            if state.spent >> word & 1 or outlook.shares[role]:
                continue
            share = 1 if clues.tokens[word].iri else clues.outlooks.among_peers(state.head.nodes[0], role)
            if share:
                lack = clues.tariff.charge(
                    link_absent=1,
                    link_absent_unlikely=-math.log(share) / SURPRISE_UNIT,
                    link_rare=links.rare.item(link),
                    link_undeclared=links.undeclared.item(link),
                )
                charges = clues.relations.at(row, link), order.on_new_vertex(clues, state, word)
                yield Move(Follow(link, word), 1 << word, (*charges, lack))

    @cached_property
    def _spelled(self) -> list[tuple[int, int]]:
        clues, links = self._clues, self._clues.links
        spelled = (clues.word[:, : links.roles] >= SAME_STEM) & (clues.typed[: links.roles] >= SAME_STEM)
        return [
            (row, link)
            for row in range(len(clues.words))
            for link in np.flatnonzero(spelled[row])[:4].tolist()
            if not links.noise[link]
        ]
