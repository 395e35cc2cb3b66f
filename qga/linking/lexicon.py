"""Item mapping: from words to the entities, classes and predicates that they may stand for."""

import numpy as np

from qga.index import Index
from qga.linking.names import Matches, find_names
from qga.linking.senses import Senses
from qga.linking.vocabulary import Vocabulary
from qga.linking.wording import Floats, Table
from qga.terms import Candidate, Term
from qga.text.english import FUNCTION_WORDS
from qga.text.keys import key_words
from qga.text.phrase import Phrase
from qga.text.sentence_model import sentence_model

MAX_CLASS_TOKENS = 4
LEAST_CLASS_QUALITY = 0.7
NOISE_QUALITY = 0.9


class Lexicon:
    def __init__(self, index: Index, model: str | None) -> None:
        self.index = index
        self.senses = Senses(index, sentence_model(model))
        self._vocabulary = Vocabulary(index)
        self._class_worth = np.array([NOISE_QUALITY if kind.noise else 1 for kind in index.classes], np.float32)

    def names(self, phrase: Phrase, k: int) -> Matches:
        return self._vocabulary.complete(phrase, find_names(phrase, self.index, self.senses, k), k)

    def entity_terms(self, phrase: Phrase, k: int) -> list[Term]:
        return name_terms(phrase, self.names(phrase, k))

    def class_terms(self, phrase: Phrase, k: int) -> list[Term]:
        terms = []
        for start, first in enumerate(phrase.tokens):
            if first.iri in self.index.class_ids:
                terms.append(
                    Term(start, start + 1, first.text, "class", (Candidate(self.index.class_ids[first.iri], 1),))
                )
            if first.is_function:
                continue
            for end, last in enumerate(phrase.tokens[start : start + MAX_CLASS_TOKENS], start + 1):
                if last.iri or (last.after_break and last is not first):
                    break
                if not last.is_function and (candidates := self._classes(phrase.words(start, end), k)):
                    terms.append(Term(start, end, phrase.words(start, end), "class", candidates))
        return terms

    def predicate_qualities(self, words: str) -> Floats:
        """From 0 to 1, for each predicate."""
        senses = [self.senses.of(word) for word in _content(words)] or [self.senses.nothing]
        table = self.senses.wording.predicates
        spelled = _mutual(table, [sense.words for sense in senses], [sense.predicate_word for sense in senses])
        meant = np.mean([np.maximum(sense.predicate_name, sense.predicate_gloss) for sense in senses], axis=0)
        return np.asarray(np.maximum(spelled, meant)[table.slots[: len(self.index.predicates)]], np.float32)

    def _classes(self, words: str, k: int) -> tuple[Candidate, ...]:
        senses = [self.senses.of(word) for word in _content(words)] or [self.senses.nothing]
        table = self.senses.wording.classes
        by_slot = _mutual(table, [sense.words for sense in senses], [sense.class_word for sense in senses])
        qualities = by_slot[:-1] * self._class_worth[table.ids]
        good = np.flatnonzero(qualities >= LEAST_CLASS_QUALITY)
        best = good[np.argsort(-qualities[good], kind="stable")[:k]]
        return tuple(Candidate(int(table.ids[slot]), float(qualities[slot])) for slot in best)


def name_terms(phrase: Phrase, names: Matches) -> list[Term]:
    return [
        Term(start, end, phrase.words(start, end), "entity", tuple(Candidate(m.node, m.quality) for m in matches))
        for (start, end), matches in names.items()
    ]


def _content(words: str) -> list[str]:
    keys = key_words(words)
    return [key for key in keys if key not in FUNCTION_WORDS] or keys


def _mutual(table: Table, word_matches: list[Floats], best_words: list[Floats]) -> Floats:
    """A name must account for every word typed, and the words for all of the name."""
    return np.asarray(np.minimum(np.min(best_words, axis=0), table.coverage(np.max(word_matches, axis=0))), np.float32)
