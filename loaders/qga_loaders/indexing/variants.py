"""The keys under which one name is found. Pure functions, which run wherever the rows are."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from qga.index.names import SOURCES, SPELLED_LENGTHS
from qga.text.keys import local_name, name_key, split_iri
from qga_loaders.indexing.tables import Batches

LABEL, ALIAS, REDIRECT, SHORT, CODE, IRI, LITERAL, ACRONYM, DISAMBIGUATION, DEPRECATED = range(len(SOURCES))

KEYS = pa.schema([("node", pa.int32()), ("name", pa.string()), ("source", pa.int32()), ("language", pa.int32())])
SPELLINGS = pa.schema([("forward", pa.string()), ("backward", pa.string())])

ACRONYM_LENGTHS = range(2, 7)
_QUALIFIER = re.compile(r" (?:\([^()]*\)|<[^<>]*>)$")
_TRANSCRIBED = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_WORD_BREAK = re.compile(r"[\s-]+")


def name_keys(batches: Batches) -> Batches:
    """From rows of node, text, source, language, whether the text is an IRI, and whether the node is popular."""
    for batch in batches:
        names = batch["text"].to_pylist()
        variants: list[tuple[int, str, int]] = []
        sources, popular = batch["source"].to_numpy(), np.asarray(batch["popular"])
        for row in np.flatnonzero(batch["is_iri"]).tolist():
            if sources[row] == IRI and names[row][-1] in "0123456789/" and (number := local_name(names[row])).isdigit():
                variants.append((row, number, SHORT))
            names[row] = split_iri(names[row])
        for row in np.flatnonzero(sources == DISAMBIGUATION).tolist():
            names[row] = _QUALIFIER.sub("", names[row])
        yield _keyed(batch, names, sources)

        for row in np.flatnonzero((sources == LABEL) | (sources == IRI)).tolist():
            name = names[row]
            if ", " in name or name.endswith((")", ">")) or popular[row]:
                variants += [(row, *variant) for variant in _variants(name, popular[row])]
        variants += [(row, plain, sources[row]) for row, name in enumerate(names) if (plain := _transcribed(name))]
        if variants:
            rows, texts, kinds = zip(*variants, strict=True)
            yield _keyed(batch.take(list(rows)), texts, kinds)


def _keyed(batch: pa.RecordBatch, names: Sequence[str], sources: ArrayLike) -> pa.RecordBatch:
    return pa.record_batch([batch["node"], list(map(name_key, names)), sources, batch["language"]], schema=KEYS)


def _transcribed(name: str) -> str | None:
    """As it is typed where the keyboard lacks its letters, if that is more than dropping the accents.

    >>> _transcribed("Übermaß"), _transcribed("Café")
    ('uebermaß', None)
    """
    if name.isascii():
        return None
    lower = unicodedata.normalize("NFC", name).lower()
    plain = lower.translate(_TRANSCRIBED)
    return None if plain == lower else plain


def _variants(name: str, popular: bool) -> Iterator[tuple[str, int]]:
    bare = _QUALIFIER.sub("", name)
    if bare != name:
        yield bare, SHORT
    if bare.count(", ") in (1, 2) and _is_qualified(bare):
        yield bare.partition(", ")[0], SHORT
    elif popular:
        yield from ((letters, ACRONYM) for letters in _acronyms(bare))


def _is_qualified(name: str) -> bool:
    """Whether what follows the first comma only says which one is meant.

    >>> _is_qualified("Paris, Texas"), _is_qualified("Guns, Germs and Steel"), _is_qualified("Yes, we can")
    (True, False, False)
    """
    rest = name.partition(", ")[2]
    return " and " not in rest and " & " not in rest and (name.islower() or not rest[:1].islower())


def _acronyms(name: str) -> set[str]:
    """The initials of a proper name, with its minor words and without.

    >>> sorted(_acronyms("Museum of Modern Art"))
    ['MMA', 'MoMA']
    """
    words = _WORD_BREAK.split(name.strip().removeprefix("The "))
    initials = "".join(word[:1] for word in words)
    if not initials.isalpha() or not initials[0].isupper() or not initials[-1].isupper():
        return set()
    return {
        letters for letters in (initials, "".join(filter(str.isupper, initials))) if len(letters) in ACRONYM_LENGTHS
    }


def spellings(batches: Batches) -> Batches:
    """Each word that a typo may be corrected to, forwards and backwards, in the form that `Names` searches."""
    for batch in batches:
        words = batch["word"].cast(pa.string())
        lengths = pc.utf8_length(words)
        fits = pc.and_(pc.greater_equal(lengths, SPELLED_LENGTHS.start), pc.less(lengths, SPELLED_LENGTHS.stop))
        wanted = pc.and_not(fits, pc.match_substring_regex(words, "[0-9]"))
        words, lengths = words.filter(wanted), pc.utf8_lpad(lengths.filter(wanted).cast(pa.string()), 2, "0")
        both = [pc.binary_join_element_wise(lengths, text, " ", "") for text in (words, pc.utf8_reverse(words))]
        yield pa.record_batch(both, schema=SPELLINGS)
