"""Words that add nothing to the graph but say a part of it again: "time" beside "zone", "film" beside a title."""

from collections.abc import Iterator
from functools import cache

from qga.full.bonds import Bonds
from qga.full.clues import LEAST_CLASS_LIKENESS, Clues
from qga.full.links import RANGE_LENIENCE, SEVERAL
from qga.full.pricing import FREE
from qga.full.schema import LATER_NOUN
from qga.full.steps import Anchor, Attach, Classify, Compare, Deny, Equate, Follow, Head, Rank, Rest, State, Step
from qga.linking.senses import MISSPELT
from qga.text.english import is_plural, stem
from qga.text.keys import key_words
from qga.text.operators import positions

LEAST_LIKENESS = 0.4
SIBLING = 0.7

Offer = tuple[int, Rest]


class Restating:
    def __init__(self, clues: Clues, bonds: Bonds) -> None:
        self._clues, self._bonds = clues, bonds
        self._of_name = cache(self._name_offers)

    def rests(self, state: State, before: tuple[Rest, ...]) -> tuple[Rest, ...]:
        """Each word's cheapest excuse, now that the state's step is part of the graph."""
        rests = list(before)
        for word in positions(state.move.tokens):
            rests[word] = self._spent(state, word)
        for word, offer in self._offers(state):
            if not state.spent >> word & 1 and offer.charge.cost < rests[word].charge.cost:
                rests[word] = self._placed(state, word, offer)
        return tuple(rests)

    def _spent(self, state: State, word: int) -> Rest:
        step = state.move.step
        name = getattr(step, "name", None)
        if name and name.tokens >> word & 1:
            if name.match.way == "inflected":  # "comedies" says what the vertex beside it is.
                return Rest(FREE, "entity", step, 1, max(state.head.depth, 1), 1)
            return Rest(FREE, "entity", step, 1)
        return self._placed(state, word, Rest(FREE, "class" if isinstance(step, Classify) else "relation", step, 1))

    def _placed(self, state: State, word: int, rest: Rest) -> Rest:
        clues, step, depth = self._clues, rest.step, state.head.depth
        if rest.role == "entity":
            return rest
        if isinstance(step, Classify):
            return rest._replace(depth=depth, naming=rest.likeness)
        if not isinstance(step, Follow | Attach) or step.link is None or word not in clues.words:
            return rest._replace(depth=depth)
        row = clues.words.index(word)
        if state.spent >> word & 1:
            rest = rest._replace(likeness=clues.word.item(row, step.link))
        by_name, by_range = clues.head.item(row, step.link), clues.range.item(row, step.link)
        if not clues.links.backward[step.link]:
            return rest._replace(depth=depth, naming=max(by_name, by_range))
        # Against the direction of its predicate, a noun names the vertex that the link leaves.
        names_start = isinstance(step, Follow) and by_name > by_range and not clues.verbs[word]
        return rest._replace(depth=depth - names_start, naming=0 if names_start else by_range)

    def _offers(self, state: State) -> Iterator[Offer]:
        step, clues = state.move.step, self._clues
        rows = [row for row in clues.open_rows(state.spent) if not clues.tokens[clues.words[row]].iri]
        if isinstance(step, Anchor | Attach | Equate | Compare) and step.name:
            for word, rest in self._of_name(step.name.tokens, step.name.nodes[0], step.name.match.source == "code"):
                yield word, rest._replace(step=step)
        if isinstance(step, Follow | Attach) and step.link is not None and step.word is not None:
            yield from self._link_offers(rows, step, step.link, step.word, state.head)
        if isinstance(step, Follow):
            yield from self._range_offers(rows, step, step.link, state.move.tokens or state.spent)
            for word in positions(clues.operators.sharing * (step.returning or clues.links.returns(step.link))):
                yield word, Rest(clues.tariff.charge(restate_sharing=1), "relation", step, 1)
        if isinstance(step, Attach) and state.head.came_by and step.link == state.head.came_by.link:
            for word in positions(clues.operators.sharing):
                yield word, Rest(clues.tariff.charge(restate_sharing=1), "relation", step, 1)
        if isinstance(step, Classify):
            yield from self._class_offers(rows, step, step.kind, step.word)
        if isinstance(step, Rank | Compare | Deny):
            gauge = step.gauge
            near = state.move.tokens.bit_length() - 1 if gauge.word is None else gauge.word
            yield from self._link_offers(rows, step, gauge.link, near, state.head)
            if gauge.scale == "count":
                yield from self._range_offers(rows, step, gauge.link, state.move.tokens)

    def _link_offers(self, rows: list[int], step: Step, link: int, said: int, head: Head) -> Iterator[Offer]:
        clues, anchor = self._clues, head.anchor.tokens if head.anchor else 0
        for row in rows:
            word = clues.words[row]
            token, own = clues.tokens[word], clues.word.item(row, link)
            likeness = max(own, clues.gloss.item(row, link))
            if self._is_sibling(link, word, said):
                continue
            if likeness >= (MISSPELT if token.is_negation else LEAST_LIKENESS) and not token.is_function:
                charge = clues.tariff.charge(
                    restate_link=1,
                    restate_listed=clues.listed[word] and own < MISSPELT,
                    restate_link_unlike=1 - likeness,
                    restate_link_inexact=own < MISSPELT,
                    restate_outdone=max(0, clues.nearest[row] - likeness),
                    restate_link_rival=clues.rival.item(row, link),
                    restate_unbonded=not self._bonds.compound(word, said),
                    restate_link_apart=min(2, clues.gap(1 << word, 1 << said, anchor)),
                    restate_echo=stem(token.key) == stem(clues.tokens[said].key),
                    restate_repeat=token.lemma == clues.tokens[said].lemma,
                    restate_marked=token.is_capitalised and own < MISSPELT,
                    restate_operator=clues.quantifying >> word & 1,
                    restate_operator_of_many=clues.quantifying >> word & 1 and head.size > 1.5 and step is head.came_by,
                    restate_named=clues.named[word] * (own < MISSPELT),
                )
                yield word, Rest(charge, "relation", step, likeness)

    def _is_sibling(self, link: int, *words: int) -> bool:
        """Whether two words spell a name, and this link has its own word in place of one: death date, birth date."""
        clues = self._clues
        if clues.typed.item(link) >= SIBLING or not all(word in clues.words for word in words):
            return False
        spelled = clues.word[[clues.words.index(word) for word in words]] >= MISSPELT
        return bool(spelled[:, link].sum() == 1 and (spelled.all(axis=0) & (clues.typed >= MISSPELT)).any())

    def _range_offers(self, rows: list[int], step: Step, link: int, said: int) -> Iterator[Offer]:
        clues = self._clues
        for row in rows:
            word, likeness = clues.words[row], clues.range.item(row, link)
            token = clues.tokens[word]
            if likeness >= LEAST_LIKENESS and not (
                token.is_function or token.is_negation or clues.quantifying >> word & 1
            ):
                charge = clues.tariff.charge(
                    restate_range=1,
                    restate_listed=clues.listed[word] and likeness < SIBLING,
                    restate_range_unlike=1 - likeness,
                    restate_outdone=max(0, clues.nearest[row] - likeness),
                    restate_range_class=clues.names_class[row],
                    restate_range_wider=clues.names_class[row] * (1 - likeness ** (1 / RANGE_LENIENCE)),
                    restate_range_apart=min(2, clues.gap(1 << word, said)),
                    restate_verb=clues.verbs[word],
                    restate_marked=token.is_capitalised,
                    restate_named=clues.named[word] * (likeness < MISSPELT),
                )
                yield word, Rest(charge, "class", step, likeness)

    def _class_offers(self, rows: list[int], step: Step, kind: int, said: int) -> Iterator[Offer]:
        clues = self._clues
        slot = clues.schema.wording.classes.slots[kind]
        for row in rows:
            word, likeness = clues.words[row], clues.senses[row].class_word.item(slot)
            token = clues.tokens[word]
            if likeness >= (MISSPELT if token.is_negation else LEAST_CLASS_LIKENESS) and not token.is_function:
                charge = clues.tariff.charge(
                    restate_class=1,
                    restate_class_unlike=1 - likeness,
                    restate_class_apart=min(2, clues.gap(1 << word, 1 << said)),
                    restate_outdone=max(0, clues.nearest[row] - likeness),
                    restate_class_rival=likeness < MISSPELT and clues.schema.senses.is_spelled(token.key),
                    restate_unbonded=not self._bonds.compound(word, said),
                    restate_repeat=token.lemma == clues.tokens[said].lemma,
                    restate_verb=clues.verbs[word] and likeness < MISSPELT,
                    restate_named=clues.named[word] * (likeness < MISSPELT),
                    restate_marked=token.is_capitalised and likeness < MISSPELT,
                )
                yield word, Rest(charge, "class", step, likeness)

    def _labels_code(self, word: int, code: int, node: int) -> bool:
        """Whether the word says what kind of code follows, as in "department with cost centre CC-4320"."""
        clues, bit = self._clues, 1 << word
        is_asked = not clues.content & (bit - 1) and clues.tokens[0].key not in ("who", "whose")
        if is_asked or bit > code or clues.gap(bit, code) > 1 or word not in clues.words:
            return False
        links = clues.outlooks.of_nodes((node,)).links
        unique = links[(clues.links.to_literal[links] > 0.5) & (clues.links.fan_in[links] < SEVERAL)]
        return bool((clues.word[clues.words.index(word), unique] >= MISSPELT).any())

    def _name_offers(self, tokens: int, node: int, is_code: bool) -> list[Offer]:
        clues, offers = self._clues, []
        label = key_words(clues.schema.index.label(node))
        described = dict(zip(clues.words, clues.schema.describes(node, clues.senses), strict=True))
        nearest = dict(zip(clues.words, clues.nearest, strict=True))
        for word in positions(clues.content & ~tokens):
            token = clues.tokens[word]
            as_class, as_value = described.get(word, (0.0, 0.0))
            if is_code and self._labels_code(word, tokens, node):
                offers.append((word, Rest(clues.tariff.charge(restate_code=1), "entity", None, 1, None, 1)))
                continue
            likeness = 1.0 if token.key in label else max(as_class, LATER_NOUN * as_value)
            if likeness >= LEAST_CLASS_LIKENESS and not (token.is_negation or token.iri):
                charge = clues.tariff.charge(
                    restate_name=1,
                    restate_listed=clues.listed[word],
                    restate_name_unlike=1 - likeness,
                    restate_outdone=max(0, nearest.get(word, 0) - likeness),
                    restate_name_apart=min(2, clues.gap(1 << word, tokens)),
                    restate_name_first=not clues.content & ((1 << word) - 1),
                    restate_name_as_value=likeness > as_class and token.key not in label,
                    restate_name_plural=is_plural(token.key),
                    restate_verb=clues.verbs[word],
                    restate_operator=clues.quantifying >> word & 1,
                )
                offers.append(
                    (word, Rest(charge, "entity", None, likeness * (not is_plural(token.key)), None, as_class))
                )
        return offers
