"""Keys: the one spelling under which names are indexed and keywords are looked up."""

import re
import unicodedata
from urllib.parse import unquote

# Letters that Unicode does not decompose, though people type them as these.
_PLAIN_LETTERS = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "ħ": "h"}
_APOSTROPHES = "'’‘ʼʻ`´"
# Accents, and the optional vowel points of Hebrew and Arabic. The marks of other scripts are part of the spelling.
_OPTIONAL_MARKS = (range(0x300, 0x370), range(0x591, 0x5C8), range(0x64B, 0x660), range(0xFE00, 0xFE10))
_DOTTED_INITIALS = re.compile(r"(?<![\w.])[^\W\d_](?:\.[^\W\d_])+(?!\w)")
_CAMEL_JOINT = re.compile(r"(?<=[a-zß-ÿ])(?=[A-ZÀ-Þ])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[a-z]{3})(?=\d)")

# A bare number says little, so ".../order/1042" reads "order 1042".
_NUMBERED_KIND = re.compile(r"[^/]/(?!(?:resource|entity|id|thing|data|wiki)/)([A-Za-z_]+)/\d+/?$")


class _Folding(dict[int, str]):
    """A table for `str.translate` that works out each character when it is first met."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        # Symbols come first, or "™" would decompose into letters and stick to its word.
        if character not in _APOSTROPHES and unicodedata.category(character)[0] not in "LMN":
            folded = "" if character == "\N{SOFT HYPHEN}" else " "
        else:
            parts = character if character in _APOSTROPHES else _decomposed(character)
            folded = "".join(map(_fold_part, parts))
        self[code] = folded
        return folded


def _decomposed(character: str) -> str:
    return unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold())


def _fold_part(part: str) -> str:
    category = unicodedata.category(part)[0]
    if part in _APOSTROPHES or (category == "M" and any(ord(part) in marks for marks in _OPTIONAL_MARKS)):
        return ""
    return _PLAIN_LETTERS.get(part, part) if category in "LMN" else " "


_FOLDING = _Folding()
_ASCII_FOLDING = bytes(ord(_FOLDING[code] or " ") for code in range(128)).ljust(256)


def key_words(text: str) -> list[str]:
    """The words of a text, without case, accents or punctuation.

    >>> key_words("L'Haÿ-les-Roses, U.S.")
    ['lhay', 'les', 'roses', 'us']
    """
    if "." in text:
        text = _DOTTED_INITIALS.sub(lambda initials: initials[0].replace(".", ""), text)
    if text.isascii():
        return text.encode().translate(_ASCII_FOLDING, b"'`").decode().split()
    return unicodedata.normalize("NFC", text.translate(_FOLDING)).split()


def name_key(text: str) -> str:
    return " ".join(key_words(text))


def local_name(iri: str) -> str:
    """What follows the namespace, with its percent-escapes undone."""
    iri = iri.rstrip("/#")
    cut = max(iri.rfind("#"), iri.rfind("/"))
    return unquote(iri[(cut if cut >= 0 else iri.rfind(":")) + 1 :])


def split_iri(iri: str) -> str:
    """The words that an IRI spells, in their own case.

    >>> split_iri("http://example.org/birthPlace"), split_iri("http://example.org/S%C3%A3o_Paulo")
    ('birth Place', 'São Paulo')
    """
    name = local_name(iri)
    if numbered := name.isdigit() and _NUMBERED_KIND.search(iri):
        name = f"{numbered[1]}_{name}"
    # Where underscores part the words, a capital within one is its spelling: "Paul_McCartney".
    words = name.replace("_", " ") if "_" in name else _CAMEL_JOINT.sub(" ", name)
    return " ".join(words.split()) or iri
