"""The words of a text search, as an expression for SQLite's FTS5. Nothing that is typed reaches it but as a term."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, product
from typing import NamedTuple

from qga.errors import KeywordError
from qga.index.stemming import CODE_LENGTH, folded, is_unspaced, term, word_spans
from qga.settings import MAX_CHARACTERS, MAX_WORDS

_MOST_SPELLINGS = 64
"""Of one phrase in one language."""
_PHRASE = re.compile(r'"([^"]*)"(\*?)')


class Word(NamedTuple):
    text: str
    is_prefix: bool


Forms = Callable[[Word], Iterable[str]]
"""The terms, in any language, of the indexed words that are spelled so, or that start so."""


class TextQuery:
    def __init__(self, words: str, codes: Sequence[str], forms: Forms) -> None:
        self._phrases = _phrases(words)
        self._codes = codes
        self._known = {word: set(forms(word)) for phrase in self._phrases for word in phrase}

    def __bool__(self) -> bool:
        return bool(self._phrases and self._codes)

    def expression(self) -> str:
        """All the phrases, in any one language."""
        return " OR ".join(
            "(" + " AND ".join(self._any_spelling(phrase, code) for phrase in self._phrases) + ")"
            for code in self._codes
        )

    def matcher(self, code: str) -> Callable[[str], Word | None]:
        """From a word of a text in this language to the typed word that it matches."""
        typed = {found: word for word in self._known for found in self._terms(word, code)}
        prefixes = [(folded(word.text), word) for word in self._known if word.is_prefix]

        def match(word: str) -> Word | None:
            return typed.get(term(word, code)) or next(
                (prefix for start, prefix in prefixes if folded(word).startswith(start)), None
            )

        return match

    def _any_spelling(self, phrase: tuple[Word, ...], code: str) -> str:
        spellings = islice(product(*(self._choices(word, code) for word in phrase)), _MOST_SPELLINGS)
        return "(" + " OR ".join(" + ".join(spelling) for spelling in spellings) + ")"

    def _choices(self, word: Word, code: str) -> list[str]:
        whole = [f'"{found}"' for found in self._terms(word, code)]
        return [f'"{code}{folded(word.text)}" *', *whole] if word.is_prefix else whole

    def _terms(self, word: Word, code: str) -> list[str]:
        known = sorted(found for found in self._known[word] if found[:CODE_LENGTH] == code)
        if word.is_prefix:
            return known
        # Accents, typed or not, can change a stem. So the word stands for the stems of all its spellings.
        as_typed = [code + folded(word.text)] if not word.text.isascii() else []
        return list(dict.fromkeys([term(word.text, code), *known, *as_typed]))


def _phrases(words: str) -> list[tuple[Word, ...]]:
    """A word outside quotes is a phrase of its own, but for a run of a script that has no spaces."""
    if len(words) > MAX_CHARACTERS:
        raise KeywordError(f"the words have {len(words):,} characters; the limit is {MAX_CHARACTERS:,}")
    if not words.strip():
        raise KeywordError('the words are empty; give a few, such as "air quality"')
    phrases: list[tuple[Word, ...]] = []
    parts = _PHRASE.split(words)
    for quoted, star in zip(parts[1::3], parts[2::3], strict=True):
        phrases.append(tuple(word for word, _ in _words(quoted + star)))
    for loose in parts[::3]:
        for word, continues in _words(loose):
            phrases.append((*phrases.pop(), word) if continues else (word,))
    total = sum(not is_unspaced(word.text) or not place for phrase in phrases for place, word in enumerate(phrase))
    if total > MAX_WORDS:
        raise KeywordError(f"there are {total} words; the limit is {MAX_WORDS}")
    return list(dict.fromkeys(filter(None, phrases)))


def _words(text: str) -> list[tuple[Word, bool]]:
    """Each word, and whether it is written right after the one before."""
    words, last_end = [], -1
    for start, end in word_spans(text):
        if folded(word := text[start:end]):
            is_prefix = text[end : end + 1] == "*" and not text[end + 1 : end + 2].isalnum()
            words.append((Word(word, is_prefix), start == last_end))
            last_end = end
    return words
