"""The words in which a graph names its predicates and classes, as tables that one query word is compared with."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qga.index import Index
from qga.index.schema import Text
from qga.text.english import (
    COUNTING_NOUNS,
    FUNCTION_WORDS,
    PREPOSITIONS,
    american,
    is_participle,
    lemma,
    stem,
    unglued,
)
from qga.text.keys import key_words

MAX_ENTRIES = 20_000
"""Of predicates, and of classes. Rarer ones are reached only by pinning them."""
MAX_EMBEDDED_ENTRIES = 3_000
MAX_NAMES = 24
MAX_NAME_WORDS = 5
MAX_GLOSS_WORDS = 14
BOILERPLATE_SHARE, MANY_ENTRIES = 0.15, 500
"""A word that so many names have, such as the prefix of a generated class, tells nothing about any."""
POPULAR_VALUES = 1_000
"""So many of the most popular nodes are matched by meaning too, which finds Denmark for "Danish"."""

FOREIGN = "@"
"""Marks the words of labels in other languages, so that the French "pays" is not the English one."""

LIGHT = 0.1
NO_TEXT = -1
Floats = NDArray[np.float32]


class Entry(NamedTuple):
    names: Sequence[Text]
    gloss: str
    uses: int
    noise: bool
    commented: bool = False


class SchemaNames:
    def __init__(self, index: Index) -> None:
        self._rows: dict[str, int] = {}
        self._word_ids: dict[str, int] = {}
        self._alone: set[str] = set()
        self.by_lemma: dict[str, list[int]] = defaultdict(list)
        """Also the pairs of words that a name has side by side, under their spelling as one word."""
        self.by_stem: dict[str, list[int]] = defaultdict(list)
        self.reversed = [p for p, entry in enumerate(index.predicates) if entry.inverse_names and entry.inverse is None]
        """Predicates whose inverse is named but has no triples. Those names follow the predicates in their table."""
        self.predicates = Table(self, _predicate_entries(index, self.reversed))
        self.classes = Table(self, [Entry(c.names, "", c.instances, c.noise) for c in index.classes])
        self.words = list(self._word_ids)
        self.modifies = np.array([word not in self._alone for word in self.words], np.bool_)
        self.word_rows = np.array([self._rows.get(word, NO_TEXT) for word in self.words], np.intp)
        labels = {node: " ".join(key_words(index.label(node))) for node in range(min(index.nodes, POPULAR_VALUES))}
        self.values = [node for node, label in labels.items() if label.count(" ") < 2 and label[:1].isalpha()]
        self.value_rows = np.array([self.row(labels[node]) for node in self.values], np.intp)
        self.texts = list(self._rows)
        """All that is to be embedded."""

    def row(self, text: str) -> int:
        return self._rows.setdefault(text, len(self._rows))

    def word_ids(self, words: Sequence[str], embedded: bool) -> list[int]:
        for word in words:
            if word not in self._word_ids:
                for form in {word, lemma(word), american(lemma(word))}:
                    self.by_lemma[form].append(len(self._word_ids))
                self.by_stem[stem(word)].append(len(self._word_ids))
                self._word_ids[word] = len(self._word_ids)
            if embedded:
                self.row(word)
        if len(words) == 1:
            self._alone.add(words[0])
        for first, second in pairwise(words):
            self.by_lemma[first + lemma(second)] += [self._word_ids[first], self._word_ids[second]]
        return [self._word_ids[word] for word in words]


class Table:
    """The names of all predicates, or of all classes. Each has a *slot*; the last slot stands for those left out."""

    def __init__(self, schema_names: SchemaNames, entries: Sequence[Entry]) -> None:
        kept = sorted(range(len(entries)), key=lambda n: (entries[n].noise, -entries[n].uses))[:MAX_ENTRIES]
        self.ids = np.array(kept, np.intp)
        self.slots = np.full(len(entries), len(kept), np.intp)
        self.slots[self.ids] = np.arange(len(kept))
        listed = [*(entries[number] for number in kept), Entry((), "", 0, True)]
        self.commented = np.array([entry.commented for entry in listed], np.bool_)
        spelled = [_spelled(entry.names) for entry in listed]
        uses = Counter(word for own in spelled for word in {word for words in own for word in words})
        boilerplate = {
            word for word, count in uses.items() if count > BOILERPLATE_SHARE * max(len(listed), MANY_ENTRIES)
        }
        names: list[list[int]] = []
        name_rows, gloss_rows, firsts, heads, weights = [], [], [], [], []
        for slot, (entry, own) in enumerate(zip(listed, spelled, strict=True)):
            firsts.append(len(names))
            for words, is_english in own.items():
                telling = [word for word in words if word not in FUNCTION_WORDS and word not in boilerplate]
                content = (telling or list(words))[-MAX_NAME_WORDS:]
                embedded = is_english and slot < MAX_EMBEDDED_ENTRIES and any(map(str.isalpha, content))
                names.append(schema_names.word_ids(content, embedded))
                heads.append([names[-1][place] for place in _heads(words, content)] or [-1, -1])
                weights.append([LIGHT if word in COUNTING_NOUNS else 1 for word in content])
                # Long texts take most of the time, and noise is reached well enough by its words.
                in_full = embedded and (len(content) == 1 or not entry.noise)
                name_rows.append(schema_names.row(" ".join(content)) if in_full else NO_TEXT)
            gloss = " ".join(key_words(entry.gloss)[:MAX_GLOSS_WORDS])
            in_full = bool(gloss) and slot < MAX_EMBEDDED_ENTRIES and not entry.noise
            gloss_rows.append(schema_names.row(gloss) if in_full else name_rows[firsts[-1]])
        width = max(map(len, names)) or 1
        self._words = np.array([ids + [-1] * (width - len(ids)) for ids in names], np.intp).T.copy()
        self._heads = np.array(heads, np.intp).T.copy()
        self._weights = np.array([own + [0] * (width - len(own)) for own in weights], np.float32).T.copy()
        self._lengths = np.array([sum(own) or 1 for own in weights], np.float32)
        self._name_rows, self._gloss_rows = np.array(name_rows, np.intp), np.array(gloss_rows, np.intp)
        self._firsts = np.array(firsts, np.intp)
        self.text_rows = self._name_rows[self._firsts]
        """For each slot, where its first name stands in `SchemaNames.texts`."""

    # In each argument below, the last element is 0 and stands for no word or no text.

    def best_word(self, word_matches: Floats) -> Floats:
        return self._best_name(word_matches[self._words].max(axis=0))

    def coverage(self, word_matches: Floats) -> Floats:
        """How much of a name the words match."""
        return self._best_name((word_matches[self._words] * self._weights).sum(axis=0) / self._lengths)

    def head_word(self, word_matches: Floats) -> Floats:
        return self._best_name(word_matches[self._heads].max(axis=0))

    def whole_name(self, cosines: Floats) -> Floats:
        return self._best_name(cosines[self._name_rows])

    def gloss(self, cosines: Floats) -> Floats:
        return cosines[self._gloss_rows]

    def _best_name(self, by_name: Floats) -> Floats:
        return by_name if len(by_name) == len(self._firsts) else np.maximum.reduceat(by_name, self._firsts)


def name_words(name: str) -> tuple[str, ...]:
    """Long numbers in a name are identifiers, not words."""
    return tuple(part for word in key_words(name) if not (word.isdigit() and len(word) > 4) for part in unglued(word))


def _heads(words: Sequence[str], content: list[str]) -> list[int]:
    """The places of two words that may say what a name stands for: "date" and "birth", not "film" in "film star"."""
    nouns = [place for place, word in enumerate(content) if word not in COUNTING_NOUNS and not is_participle(word)]
    nouns = nouns or list(range(len(content)))
    before = next((words[:place] for place, word in enumerate(words) if word in PREPOSITIONS), words)
    return nouns and [next((place for place in reversed(nouns) if content[place] in before), nouns[-1]), nouns[-1]]


def _spelled(names: Sequence[Text]) -> dict[tuple[str, ...], bool]:
    """The words of each name, and whether they are for the model, which knows English best."""
    english = [text for text, language in names if (language or "en").partition("-")[0] == "en"]
    spelled = dict.fromkeys(map(name_words, english or [text for text, _ in names[:1]]), True)
    for text, _ in names:
        if text not in english:
            spelled.setdefault(tuple(FOREIGN + word for word in key_words(text)), False)
    return dict(islice(spelled.items(), MAX_NAMES)) or {(): False}


def _predicate_entries(index: Index, reversed_ids: Sequence[int]) -> list[Entry]:
    predicates = index.predicates
    own = [
        Entry(p.names, p.comment or (p.context and f"{p.context} {p.label}"), p.triples, p.noise, bool(p.comment))
        for p in predicates
    ]
    return own + [
        Entry([(name, None) for name in predicates[p].inverse_names], "", own[p].uses, own[p].noise)
        for p in reversed_ids
    ]
