"""The label index: from words to the nodes that they name.

Names are numbered by the popularity of their nodes, so "most popular first" is "least number first" throughout.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise
from typing import Literal, NamedTuple, get_args

from rapidfuzz import process
from rapidfuzz.distance import OSA

from qga.index.files import Files, Ints, Ranks, Strings

Source = Literal[
    "label", "alias", "redirect", "short", "code", "iri", "literal", "acronym", "disambiguation", "deprecated"
]
SOURCES: tuple[Source, ...] = get_args(Source)
"""Best first: a key that names one node in several ways is kept under the first."""

SPELLED_LENGTHS = range(3, 31)
"""The lengths of the words that typos are corrected to."""

_TWO_TYPOS_FROM = 8
_ANCHOR = 4
_INNER_COMPLETION_FROM = 3
_SCAN_STEPS = (0, 256, 2048, 8192)
_COMPLETION_SCAN = 200
_CACHED_WORDS = 1024


class Name(NamedTuple):
    node: int
    key: str
    source: Source
    language: str | None


class Names:
    def __init__(self, files: Files) -> None:
        self._keys = Strings(files, "names.key")
        self._nodes = files.array("names.node").data
        self._sources = files.array("names.source").data
        self._tags = files.array("names.language").data
        self._languages: list[str | None] = files.catalogue["languages"]
        self._by_key = Ranks(files, "names.by_key")
        self._key_order = self._by_key.values.data
        self._words = Strings(files, "words.word")
        self._word_starts = files.array("words.first").data
        self._postings = Ranks(files, "words.names")
        self._forward = Strings(files, "spelling.forward")
        self._backward = Strings(files, "spelling.backward")
        self._reserved = _Reserved(files) if "reserved.node" in files else None
        # The stretches of one search ask about the same few words again and again.
        self._names_with = lru_cache(_CACHED_WORDS)(self._find_names_with)
        self.corrections = lru_cache(_CACHED_WORDS)(self._find_corrections)

    def __len__(self) -> int:
        return len(self._keys)

    def exact(self, key: str, limit: int) -> list[Name]:
        start, end = self._keys.equal(key, self._key_order)
        return [self._name(number) for number in self._key_order[start : min(end, start + limit)]]

    def reserved(self, key: str, limit: int) -> list[Name]:
        """The classes and properties of this name, as nodes. No other look-up finds them."""
        return self._reserved.exact(key, limit) if self._reserved else []

    def containing(self, words: Sequence[str], limit: int) -> list[Name]:
        """Names that hold all these words. They are sought among the 8,192 most popular that hold the rarest."""
        return [self._name(number) for number in islice(self._holding(words), limit)]

    def completing(self, key_prefix: str, limit: int) -> list[Name]:
        """Names that start so and, once three letters are typed, names that hold these words anywhere."""
        numbers = self._by_key.least(*self._keys.starting(key_prefix, self._key_order), limit)
        *finished, last = key_prefix.split(" ")
        if finished and len(numbers) < limit:
            begun = f" {last}".encode(errors="surrogatepass")
            scanned = islice(self._holding(finished), _COMPLETION_SCAN)
            numbers += [number for number in scanned if begun in b" " + self._keys[number]]
        elif not finished and len(last) >= _INNER_COMPLETION_FROM:
            first, end = self._words.starting(last)
            numbers += self._postings.least(self._word_starts[first], self._word_starts[end], limit)
        return [self._name(number) for number in sorted(set(numbers))[:limit]]

    def frequency(self, word: str) -> int:
        return len(self._names_with(word))

    def _find_corrections(self, word: str, limit: int) -> list[str]:
        """Words one typo away, commonest first, then for a long word those two away.

        A typo spoils one end of a word at most, so only words that share an end are compared.
        That misses two typos that fall one near each end.
        """
        if len(word) not in SPELLED_LENGTHS:
            return []
        typos = 2 if len(word) >= _TWO_TYPOS_FROM else 1
        middle = len(word) // 2
        head, tail = word[:middle][:_ANCHOR], word[middle:][::-1][:_ANCHOR]
        distances = dict(_near(self._forward, word, head, typos))
        distances |= {found[::-1]: distance for found, distance in _near(self._backward, word[::-1], tail, typos)}
        # The one typo that spoils both halves.
        distances[word[: middle - 1] + word[middle] + word[middle - 1] + word[middle + 1 :]] = 1
        distances.pop(word, None)
        ranked = sorted((distance, -self.frequency(found), found) for found, distance in distances.items())
        return [found for _, frequency, found in ranked if frequency][:limit]

    def _name(self, number: int) -> Name:
        source, language = SOURCES[self._sources[number]], self._languages[self._tags[number]]
        return Name(self._nodes[number], self._keys[number].decode(), source, language)

    def _find_names_with(self, word: str) -> Ints:
        first, end = self._words.equal(word)
        return self._postings.values[self._word_starts[first] : self._word_starts[end]]

    def _holding(self, words: Sequence[str]) -> Iterator[int]:
        if not words:
            return
        rarest, *others = sorted(map(self._names_with, set(words)), key=len)
        for start, end in pairwise(_SCAN_STEPS):
            numbers = rarest[start:end]
            for other in others:
                if len(numbers):
                    near = other[: other.searchsorted(numbers[-1]) + 1]
                    numbers = numbers[near.take(near.searchsorted(numbers), mode="clip") == numbers]
            yield from numbers.data


class _Reserved:
    def __init__(self, files: Files) -> None:
        self._keys = Strings(files, "reserved.key")
        self._nodes, self._sources = files.array("reserved.node").data, files.array("reserved.source").data

    def exact(self, key: str, limit: int) -> list[Name]:
        rows = range(*self._keys.equal(key))[:limit]
        return [Name(self._nodes[row], key, SOURCES[self._sources[row]], None) for row in rows]


def _near(spellings: Strings, word: str, anchor: str, typos: int) -> Iterator[tuple[str, int]]:
    """Each entry of `spellings` is a length in two digits, a word and a space."""
    for length in range(len(word) - typos, len(word) + typos + 1):
        entries = spellings.joined(*spellings.starting(f"{length:02}{anchor}")).decode().split()
        matches = process.extract(f"{length:02}{word}", entries, scorer=OSA.distance, score_cutoff=typos, limit=None)
        yield from ((entry[2:], int(distance)) for entry, distance, _ in matches)
