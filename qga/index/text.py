"""The text index: from words to the string literals that hold them all, ranked by BM25."""

import sqlite3
import threading
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from rdflib.term import BNode, Literal, URIRef

from qga.errors import DatabaseError
from qga.index.files import Files, Strings
from qga.index.stemming import CODE_LENGTH, folded, language_code, word_spans
from qga.index.text_query import TextQuery, Word

TERMS_FILE = "text.sqlite"
LONGEST_TEXT = 1_000_000
"""In characters. The rest of a literal is not indexed."""
SNIPPET_LENGTH = 160
QUICK_SCAN = 2_000

_FIRST_PAGE = 64
_PAGE_GROWTH = 32
_MOST_FORMS = 256
_RANKED = """SELECT * FROM (SELECT rowid AS number, -bm25(terms) AS score FROM terms WHERE terms MATCH ? LIMIT ?)
    ORDER BY score DESC, number LIMIT ? OFFSET ?"""
_UNRANKED = "SELECT rowid FROM terms WHERE terms MATCH ? ORDER BY rowid LIMIT ?"
_FORMS = "SELECT term FROM forms WHERE word = ?"
# FTS5 finds the terms that start with a prefix. These are the stems that are shorter than it, or spelled otherwise.
_PREFIX_FORMS = f"""SELECT DISTINCT term FROM forms WHERE word >= ?1 AND word < ?1 || char(1114111)
    AND substr(term, {CODE_LENGTH + 1}, length(?1)) <> ?1 LIMIT {_MOST_FORMS}"""


@dataclass(frozen=True)
class TextMatch:
    subject: URIRef | BNode
    """A blank node's label is the loader's, which a store does not know."""
    predicate: str
    literal: Literal
    score: float
    """Above 0, and higher for a better match. It compares the matches of one search only."""
    query: TextQuery = field(repr=False, compare=False)

    @property
    def snippet(self) -> str:
        """The literal on one line; if it is long, the stretch that holds most of the words."""
        text = " ".join(self.literal.split())
        if len(text) <= SNIPPET_LENGTH:
            return text
        match = self.query.matcher(language_code(self.literal.language))
        found = [(start, end, word) for start, end in word_spans(text) if (word := match(text[start:end]))]
        return _excerpt(text, *_densest(found))


class Holder(NamedTuple):
    """A literal that holds some words."""

    subject: str
    predicate: str
    words: int
    """How many it has in all, or at its start if it is very long."""


class TextIndex:
    """Safe to share between threads."""

    def __init__(self, folder: Path, files: Files) -> None:
        catalogue = files.catalogue["text"]
        self._folder = folder
        self._predicates: list[str] = catalogue["predicates"]
        self._literal_forms: list[tuple[str | None, str | None]] = catalogue["literal_forms"]
        self._codes = sorted({language_code(tag) for _, tag in self._literal_forms})
        self._subjects, self._literals = Strings(files, "text.subject"), Strings(files, "text.literal")
        self._predicate_numbers, self._forms = files.array("text.predicate").data, files.array("text.form").data
        self._lock = threading.Lock()
        # Immutable, so it takes no lock on the disk. Opened now, so it outlives the removal of its folder.
        address = f"{(folder / TERMS_FILE).absolute().as_uri()}?immutable=1"
        self._connection = sqlite3.connect(address, uri=True, check_same_thread=False)

    def __len__(self) -> int:
        return len(self._literals)

    def search(self, words: str, limit: int) -> list[TextMatch]:
        """The best literal of each of the best subjects. It ranks only the shortest `QUICK_SCAN` that match."""
        best: dict[URIRef | BNode, TextMatch] = {}
        for match in self.matches(words, scan=QUICK_SCAN):
            if len(best) == limit:
                break
            best.setdefault(match.subject, match)
        return list(best.values())

    def holders(self, words: str, limit: int) -> list[Holder]:
        """The shortest literals that hold all the words, shortest first."""
        query = TextQuery(words, self._codes, self._forms_of)
        return [
            Holder(
                self._subjects[number].decode(),
                self._predicates[self._predicate_numbers[number]],
                len(self._literals[number][:SNIPPET_LENGTH].split()),
            )
            for (number,) in (self._rows(_UNRANKED, query.expression(), limit) if query else ())
        ]

    def share_longer(self, characters: int) -> float:
        shorter = bisect_left(range(len(self)), characters, key=lambda number: len(self._literals[number].decode()))
        return 1 - shorter / max(len(self), 1)

    def matches(self, words: str, *, scan: int = -1) -> Iterator[TextMatch]:
        """Each literal that holds all the words, best first. Double quotes make a phrase, and a final * a prefix."""
        query = TextQuery(words, self._codes, self._forms_of)
        if not query:
            return
        expression, start, size = query.expression(), 0, _FIRST_PAGE
        while True:
            page = self._rows(_RANKED, expression, scan, size, start)
            yield from (self._match(number, score, query) for number, score in page)
            if len(page) < size:
                return
            start, size = start + size, size * _PAGE_GROWTH

    def _forms_of(self, word: Word) -> list[str]:
        return [term for (term,) in self._rows(_PREFIX_FORMS if word.is_prefix else _FORMS, folded(word.text))]

    def _rows(self, sql: str, *arguments: str | int) -> list[Any]:
        try:
            with self._lock:
                return self._connection.execute(sql, arguments).fetchall()
        except sqlite3.Error as error:
            raise DatabaseError(
                f"cannot read the text index in {self._folder} ({error}); run qga-load --reindex"
            ) from error

    def _match(self, number: int, score: float, query: TextQuery) -> TextMatch:
        subject = self._subjects[number].decode()
        datatype, language = self._literal_forms[self._forms[number]]
        return TextMatch(
            BNode(subject[2:]) if subject.startswith("_:") else URIRef(subject),
            self._predicates[self._predicate_numbers[number]],
            Literal(self._literals[number].decode(), lang=language, datatype=datatype, normalize=False),
            score,
            query,
        )


def _densest(found: list[tuple[int, int, Word]]) -> tuple[int, int]:
    """The tightest stretch that fits a snippet and holds the most different words."""
    best, stretch, first = (0, 0), (0, 0), 0
    held: Counter[Word] = Counter()
    for last, (_, end, word) in enumerate(found):
        held[word] += 1
        while first < last and (end - found[first][0] > SNIPPET_LENGTH or held[found[first][2]] > 1):
            held[found[first][2]] -= 1
            first += 1
        if (merit := (len(+held), found[first][0] - end)) > best:
            best, stretch = merit, (found[first][0], end)
    return stretch


def _excerpt(text: str, first: int, last: int) -> str:
    """The stretch with some text on each side, cut between words."""
    start = max(0, min(first - max(0, SNIPPET_LENGTH - last + first) // 2, len(text) - SNIPPET_LENGTH))
    end = start + SNIPPET_LENGTH
    if start:
        start = text.find(" ", start - 1, first) + 1 or start
    if end < len(text) and (space := text.rfind(" ", last, end + 1)) > 0:
        end = space
    return "…" * (start > 0) + text[start:end] + "…" * (end < len(text))
