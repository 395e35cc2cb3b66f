"""Words that belong together. A reading pays for each such pair that it pulls apart."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from qga.full.clues import Clues
from qga.full.pricing import Charge
from qga.full.steps import Rest
from qga.linking.senses import MISSPELT
from qga.text.english import is_plural
from qga.text.operators import positions

NAMES_TRIED = 8

Bond = tuple[int, int, str]
"""Two positions, and the feature that parting them raises."""


class Bonds:
    def __init__(self, clues: Clues) -> None:
        self._clues = clues
        self._neighbours = list(pairwise(positions(clues.content)))
        self._compounds = {pair for pair in self._neighbours if self._is_compound(*pair)}
        self._bonds = [*self._of_words(), *set(self._of_names())]
        self._superlatives = [
            (one, other)
            for one, other in self._neighbours
            for found in clues.operators.superlatives
            if found.tokens.bit_length() == one + 1 and not clues.tokens[other].after_break
        ]

    def compound(self, one: int, other: int) -> bool:
        return (min(one, other), max(one, other)) in self._compounds

    def charge(self, rests: Sequence[Rest], pivot: int) -> Charge:
        features = Counter(feature for one, other, feature in self._bonds if _are_parted(rests[one], rests[other]))
        for one, other in self._superlatives:
            features["split_superlative"] += rests[other].role != "entity" and rests[one].depth != rests[other].depth
        for one, other in self._neighbours:
            first, second = rests[one], rests[other]
            if first.step and second.step:
                features["joined_across_comma"] += self._clues.tokens[other].after_break and first.step is second.step
            if first.depth is not None and second.depth is not None and (first.charge.cost or second.charge.cost):
                features["restate_misplaced"] += (
                    first.depth < second.depth if other < pivot else (one > pivot and first.depth > second.depth)
                )
        return self._clues.tariff.charge(**features)

    def _is_compound(self, one: int, other: int) -> bool:
        clues = self._clues
        first, second = clues.tokens[one], clues.tokens[other]
        return not second.after_break and bool(
            (first.lemma, second.lemma) in clues.schema.wording.pairs or clues.abbreviation(one)
        )

    def _of_words(self) -> Iterator[Bond]:
        tokens = self._clues.tokens
        for one, other in self._neighbours:
            if (one, other) in self._compounds:
                yield one, other, "split_compound"
            if self._clues.has_commas and other == one + 1 and not tokens[other].after_break:
                yield one, other, "split_between_commas"

    def _of_names(self) -> Iterator[Bond]:
        """A name beside its own class: "Colorado river", "river Colorado"."""
        clues = self._clues
        for name in clues.names[:NAMES_TRIED]:
            own = positions(name.tokens & clues.content)
            for one, other in self._neighbours if own else ():
                word = other if one == own[-1] else one if other == own[0] else None
                if word not in clues.words or clues.tokens[other].after_break or is_plural(clues.tokens[word].key):
                    continue
                sense = clues.senses[clues.words.index(word)]
                if clues.schema.describes(name.nodes[0], [sense])[0][0] >= MISSPELT:
                    yield one, other, "split_name_class" if word == other else "split_class_name"


def _are_parted(one: Rest, other: Rest) -> bool:
    if one.step is None or other.step is None:
        return False
    if one.role == "entity" and other.role == "entity":
        return getattr(one.step, "name", None) is not getattr(other.step, "name", None)
    return one.step is not other.step or "entity" in (one.role, other.role)
