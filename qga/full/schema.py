"""All that the full method works out once for a graph."""

import math
from functools import lru_cache

import numpy as np

from qga.full.links import Links, class_likeness
from qga.full.outlook import CACHE_BYTES, Outlooks
from qga.full.pricing import Tariff
from qga.linking.lexicon import Lexicon
from qga.linking.senses import SAME_STEM, Sense
from qga.linking.wording import Floats

QUESTION_NOUNS = {"who": ("person", "organisation"), "where": ("place", "location"), "when": ("date", "year")}
QUESTION_RELATIONS = QUESTION_NOUNS | {"who": ("occupation", "profession")}
"""What a question word asks of a name when no other word does."""
LATER_NOUN = 0.94
"""Each noun of a list counts for this much of the one before."""
FEW_NAMES, MANY_NAMES = 10_000, 500_000
AGENT = 0.8
RIVALS = 2
MAIN_ROLE = 0.3


class Schema:
    def __init__(self, lexicon: Lexicon, tariff: Tariff) -> None:
        self.index, self.senses, self.tariff = lexicon.index, lexicon.senses, tariff
        self.wording = self.senses.wording
        self.links = Links(self.index, self.wording)
        self.outlooks = Outlooks(self.index, self.links, tariff)
        kept = [self.index.classes[number] for number in self.wording.classes.ids]
        most = math.log1p(max((kind.instances for kind in kept), default=1)) or 1
        self.class_noise = np.array([*(kind.noise for kind in kept), 1], np.float32)
        self.class_rare = np.array([*(1 - math.log1p(kind.instances) / most for kind in kept), 1], np.float32)
        self.most_popular = math.log1p(self.index.degree(0)) if self.index.nodes else 0.0
        self.crowding = min(
            1, max(0, math.log(1 + len(self.index.names) / FEW_NAMES) / math.log(MANY_NAMES / FEW_NAMES))
        )
        """From 0 to 1: the chance that an ordinary word is one of the graph's names by accident."""
        self.pinned = self.senses.nothing * 1
        """The sense of a predicate's IRI, which is no word."""
        self.nouns = lru_cache(64)(self._nouns)
        self.profile = lru_cache(max(16, CACHE_BYTES // (24 * len(self.links) + 1)))(self._profile)
        self.answers_to = {asked: self._answers_to(asked) for asked in QUESTION_NOUNS}
        """For who, where and when: how well each link leads to such an answer."""

    def _nouns(self, nouns: tuple[str, ...]) -> Sense:
        sense = self.senses.nothing
        for place, noun in enumerate(nouns):
            sense |= self.senses.of(noun) * LATER_NOUN**place
        return sense

    def _profile(self, sense: Sense) -> Floats:
        """A word against every link: its nearest word, whole name, gloss, range, head word, and rivalry."""
        word, name, gloss = self.links.by_name(
            np.array([sense.predicate_word, sense.predicate_name, sense.predicate_gloss])
        )
        head = self.links.by_name(sense.predicate_head)
        return np.array([word, name, gloss, self.links.by_range(sense), head, self._rivalry(word, name)])

    def _rivalry(self, word: Floats, name: Floats) -> Floats:
        """Two predicates that the same subjects have are no synonyms: where "director" exists, it is not "starring"."""
        sizes, links = self.index.trait_sizes, self.links
        spelled = sorted(2 * np.flatnonzero(name[: links.roles : 2] >= SAME_STEM), key=lambda role: -sizes[role])
        shared = np.zeros(links.roles, np.float32)
        for role in spelled[:RIVALS]:
            shared = np.maximum(shared, self.outlooks.beside(int(role)))
        subjects = links.natural
        return np.asarray(shared[subjects] / np.maximum(sizes[subjects], 1) * (word < SAME_STEM), np.float32)

    def _answers_to(self, asked: str) -> Floats:
        sense, links = self.nouns(QUESTION_NOUNS[asked]), self.links
        named = links.by_name(sense.predicate_word) * ~links.backward
        if asked == "when":
            return np.asarray(np.maximum(links.to_date, named * named), np.float32)
        if asked == "who":
            named = np.maximum(named, AGENT * (links.agent > 0))
        is_thing = 1 - np.maximum(links.to_number, links.to_date)
        return np.asarray(np.maximum(named, links.by_range(sense)) * is_thing, np.float32)

    def describes(self, node: int, senses: list[Sense]) -> list[tuple[float, float]]:
        """How well each word says what a node is: by its classes, and by a relation that it is the value of."""
        (traits, counts), roles = self.index.traits(node), self.links.roles
        split = traits.searchsorted(roles)
        classes = self.wording.classes.slots[traits[split:] - roles]
        as_value = counts[:split] * (traits[:split] % 2)
        valued = self.wording.predicates.slots[traits[:split][as_value > MAIN_ROLE * as_value.max(initial=0)] // 2]
        return [
            (class_likeness(s, classes).max(initial=0).item(), s.predicate_name[valued].max(initial=0).item())
            for s in senses
        ]
