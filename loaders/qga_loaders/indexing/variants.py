"""The keys under which one name is found. Pure functions, which run wherever the rows are."""

import re
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from qga.index.names import SOURCES, SPELLED_LENGTHS
from qga.language.keys import name_key, split_iri
from qga_loaders.indexing.tables import Batches, batch_of, rows_of

LABEL, ALIAS, REDIRECT, SHORT, CODE, IRI, LITERAL, ACRONYM, DISAMBIGUATION = range(len(SOURCES))

KEYS = pa.schema([("node", pa.int32()), ("name", pa.string()), ("source", pa.int32()), ("language", pa.int32())])
SPELLINGS = pa.schema([("forward", pa.string()), ("backward", pa.string())])

ACRONYM_LENGTHS = range(2, 7)
_QUALIFIER = re.compile(r" \([^()]*\)$")
_WORD_BREAK = re.compile(r"[\s-]+")


def name_keys(batches: Batches) -> Batches:
    """From rows of node, text, source, language, whether the text is an IRI, and whether the node is popular."""
    for batch in batches:
        keys = []
        for node, text, source, language, is_iri, popular in rows_of(batch):
            name = split_iri(text) if is_iri else text
            if source == DISAMBIGUATION:
                name = _QUALIFIER.sub("", name)
            keys.append((node, name_key(name), source, language))
            if source in (LABEL, IRI) and (popular or ", " in name or name[-1] == ")"):
                keys += [(node, name_key(variant), kind, language) for variant, kind in _variants(name, popular)]
        yield batch_of(keys, KEYS)


def _variants(name: str, popular: bool) -> Iterator[tuple[str, int]]:
    bare = _QUALIFIER.sub("", name)
    if bare != name:
        yield bare, SHORT
    if bare.count(", ") in (1, 2) and is_qualified(bare):
        yield bare.partition(", ")[0], SHORT
    elif popular:
        yield from ((letters, ACRONYM) for letters in acronyms(bare))


def is_qualified(name: str) -> bool:
    """Whether what follows the first comma only says which one is meant.

    >>> is_qualified("Paris, Texas"), is_qualified("Guns, Germs and Steel"), is_qualified("Yes, we can")
    (True, False, False)
    """
    rest = name.partition(", ")[2]
    return " and " not in rest and " & " not in rest and (name.islower() or not rest[:1].islower())


def acronyms(name: str) -> set[str]:
    """The initials of a proper name, with its minor words and without.

    >>> sorted(acronyms("Museum of Modern Art"))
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
