"""How near one word is to each predicate and class, by spelling and by the sentence model."""

import math
from dataclasses import dataclass, fields
from functools import lru_cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from qga.index import Index
from qga.linking.name_vectors import read_name_vectors
from qga.linking.schema_names import FOREIGN, Floats, SchemaNames
from qga.text.english import KIND_NOUNS, VAGUE_KINDS, american, compound_head, is_common, is_word, lemma, stem
from qga.text.sentence_model import SentenceModel

SAME_STEM = 0.92
MISSPELT = 0.9
BY_MEANING = 0.85
"""The most that the model can give, so that a match by spelling always beats it."""
ABBREVIATED = 0.7
"""For the start of the word, where names only put it beside others: "pop" in "pop density"."""
SHORTEST_ABBREVIATION, LONGEST_ABBREVIATION = 2, 4
SHORTEST_MISSPELT = 5
RELATED = 0.8
"""For "writer" in "screenwriter"."""
CACHE_BYTES = 48 << 20
COMMONEST_RANK, RAREST_RANK = 2_000, 30_000


@dataclass(frozen=True, slots=True, eq=False)
class Similarity:
    """Similarities from 0 to 1. Those to predicates and classes go by their slots."""

    words: Floats
    predicate_word: Floats
    """To the nearest word in its names."""
    predicate_head: Floats
    """To the word that says what a name stands for."""
    predicate_name: Floats
    predicate_gloss: Floats
    """To its comment if that is nearer than its name, or else to its name in the context that its IRI gives."""
    class_word: Floats
    class_name: Floats
    values: Floats
    """To the labels of `SchemaNames.values`."""

    def __or__(self, other: "Similarity") -> "Similarity":
        return Similarity(*(np.maximum(getattr(self, part.name), getattr(other, part.name)) for part in fields(self)))

    def __mul__(self, factor: float) -> "Similarity":
        return Similarity(*(getattr(self, part.name) * np.float32(factor) for part in fields(self)))


class Similarities:
    def __init__(self, index: Index, model: SentenceModel | None) -> None:
        self.schema_names = schema_names = SchemaNames(index)
        self.model = model
        self.vectors = read_name_vectors(index, model, schema_names.texts) if model else None
        """For each of `SchemaNames.texts`."""
        self._rows = {text: row for row, text in enumerate(schema_names.texts)}
        self.nothing = self._similarity(np.zeros(len(schema_names.words) + 1, np.float32), self._cosines(None))
        size = sum(getattr(self.nothing, part.name).nbytes for part in fields(Similarity))
        self._cached = lru_cache(max(16, min(4096, CACHE_BYTES // size)))(self._look_up)

    def of(self, word: str, by_meaning: bool = True, foreign: bool = False) -> Similarity:
        return self._cached(word, by_meaning, foreign)

    def vector(self, text: str) -> Floats:
        assert self.model is not None and self.vectors is not None
        # Embedded alone: in a batch, the quantised model lets the other texts sway a vector.
        return self.vectors[self._rows[text]] if text in self._rows else self.model.embed_one(text)

    def is_spelled(self, word: str) -> bool:
        """Whether a predicate or class has this word in its name."""
        return lemma(word) in self.schema_names.by_lemma

    def commonness(self, word: str) -> float:
        """From 0 for a rare word to 1 for the commonest."""
        if self.model is None:
            return 0.5 * is_word(word)
        rank = self.model.rank(word) or self.model.rank(lemma(word)) or RAREST_RANK
        return min(1.0, max(0.0, math.log(RAREST_RANK / rank) / math.log(RAREST_RANK / COMMONEST_RANK)))

    def is_meaningful(self, word: str) -> bool:
        """The model has a vector for any string, but that of a non-word is noise."""
        return is_word(word) or (self.model is not None and len(word) > 1 and self.model.rank(word) is not None)

    def _look_up(self, word: str, by_meaning: bool, foreign: bool) -> Similarity:
        schema_names = self.schema_names
        cosines = self._cosines(word if by_meaning and all(map(self.is_meaningful, word.split())) else None)
        matches = np.append(np.minimum(cosines[schema_names.word_rows], BY_MEANING), np.float32(0))
        if len(word) >= SHORTEST_MISSPELT and by_meaning and not is_word(word):
            for form in {word, lemma(word)}:
                near = process.extract(form, schema_names.words, scorer=OSA.distance, score_cutoff=1, limit=None)
                matches[[number for _, _, number in near]] = MISSPELT
        related = [stem(head)] if by_meaning and (head := compound_head(word)) else []
        # A long start that is no word can only be an abbreviation, as "headq" is.
        related += [stem(word[:end]) for end in range(LONGEST_ABBREVIATION + 1, len(word)) if not is_word(word[:end])]
        for root in related:
            kin = schema_names.by_stem.get(root, [])
            matches[kin] = np.maximum(matches[kin], RELATED)
        for length in range(SHORTEST_ABBREVIATION, min(len(word) - 1, LONGEST_ABBREVIATION + 1)):
            short = schema_names.by_lemma.get(word[:length], [])
            matches[short] = np.maximum(matches[short], ABBREVIATED * schema_names.modifies[short])
        for noun in KIND_NOUNS if lemma(word) in VAGUE_KINDS else ():
            matches[schema_names.by_lemma.get(noun, [])] = MISSPELT
        matches[schema_names.by_stem.get(stem(word), [])] = SAME_STEM
        matches[schema_names.by_lemma.get(american(lemma(word)), [])] = 1
        if foreign or not is_common(word):
            matches[schema_names.by_lemma.get(FOREIGN + word, [])] = 1
        return self._similarity(matches, cosines) if matches.any() else self.nothing

    def _similarity(self, matches: Floats, cosines: Floats) -> Similarity:
        predicates, classes = self.schema_names.predicates, self.schema_names.classes
        # A name that the word spells out in full is as near as can be, with or without a model.
        spelled = np.where(matches >= MISSPELT, matches, 0)
        predicate_name = np.maximum(predicates.whole_name(cosines), predicates.coverage(spelled))
        return Similarity(
            matches,
            predicates.best_word(matches),
            predicates.head_word(matches),
            predicate_name,
            np.maximum(predicates.gloss(cosines), predicate_name * (predicates.commented | ~cosines.any())),
            classes.best_word(matches),
            np.maximum(classes.whole_name(cosines), classes.coverage(spelled)),
            cosines[self.schema_names.value_rows],
        )

    def _cosines(self, text: str | None) -> Floats:
        cosines = np.zeros(len(self.schema_names.texts) + 1, np.float32)
        if text is not None and self.model is not None and self.vectors is not None:
            vector = self.vector(text)
            # Row by row: a whole product wakes BLAS's threads, which then spin on every core.
            np.clip((self.vectors[:, None] @ vector)[:, 0], 0, 1, out=cosines[:-1])
        return cosines
