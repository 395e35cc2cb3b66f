"""From a text to the terms under which the text index holds it.

A term is the code of a language, then a word's stem in that language without case or accents: "enrun" for "Running"@en.
The code keeps the stems of one language from matching the words of another.
"""

import re
import threading
import unicodedata
from collections.abc import Iterator
from functools import cache

import Stemmer

from qga.text.keys import key_words

UNSTEMMED = "zz"
CODE_LENGTH = len(UNSTEMMED)

_SAME_STEMS = {"": "en", "nb": "no", "nn": "no"}
# Scripts that put no spaces between words: Thai and Lao, Myanmar, Khmer, kana, and Han. Each character is a word.
_UNSPACED = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]")
_WORD = re.compile("w+|u")
_POSSESSIVE = re.compile(r"(?<=\w['’])[sS]")
_stemmers = threading.local()  # a stemmer keeps state while it works


class _Kinds(dict[int, str]):
    """A table for `str.translate`: "w" for a character of a word, "u" for one that is a word, else a space."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        is_letter = unicodedata.category(character)[0] in "LMN" or character == "\N{SOFT HYPHEN}"
        self[code] = " " if not is_letter else "u" if _UNSPACED.match(character) else "w"
        return self[code]


_KINDS = _Kinds()


@cache
def language_code(tag: str | None) -> str:
    """Text with no tag is taken for English."""
    primary = (tag or "").partition("-")[0].lower()
    code = _SAME_STEMS.get(primary, primary)
    try:
        return code if len(code) == CODE_LENGTH and Stemmer.Stemmer(code) else UNSTEMMED
    except KeyError:
        return UNSTEMMED


def word_spans(text: str) -> Iterator[tuple[int, int]]:
    """
    >>> [text[start:end] for text in ["Ida's l'école, 東京"] for start, end in word_spans(text)]
    ['Ida', 'l', 'école', '東', '京']
    """
    for word in _WORD.finditer(text.translate(_KINDS)):
        start, end = word.span()
        if end - start > 1 or not _POSSESSIVE.match(text, start):
            yield start, end


def is_unspaced(word: str) -> bool:
    return bool(_UNSPACED.match(word))


def folded(word: str) -> str:
    return word.lower() if word.isascii() else "".join(key_words(word))


def term(word: str, code: str) -> str:
    """Accents go only after stemming, since many endings have them.

    >>> term("Running", "en"), term("Häuser", "de")
    ('enrun', 'dehaus')
    """
    if code == UNSTEMMED:
        return code + folded(word)
    stemmers = _stemmers.__dict__
    if code not in stemmers:
        stemmers[code] = Stemmer.Stemmer(code, 0)
    plain = word if word.isascii() else unicodedata.normalize("NFKC", word).replace("\N{SOFT HYPHEN}", "")
    return code + folded(stemmers[code].stemWord(plain.casefold()) or plain)
