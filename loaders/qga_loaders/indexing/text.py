"""The text index: every string literal, and its terms in SQLite's FTS5.

Literals are numbered from the shortest, which BM25 favours, so that the first matches of a common word are good ones.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise
from typing import Any

import numpy as np

from qga.index.stemming import CODE_LENGTH, folded, language_code, term, word_spans
from qga.index.text import LONGEST_TEXT, TERMS_FILE
from qga_loaders.errors import LoadError
from qga_loaders.indexing.encoding import XSD
from qga_loaders.indexing.tables import Tables, rows, upload_rows
from qga_loaders.indexing.writer import IndexWriter, fill
from qga_loaders.profiles import Profile
from qga_loaders.reading.staging import LITERAL
from qga_loaders.reporting.progress import Advance

_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_STRING_TYPES = ("", f"{XSD}normalizedString", f"{XSD}token", f"{_RDF}PlainLiteral", f"{_RDF}HTML", f"{_RDF}XMLLiteral")
_LENGTHS = (1, 300, 10_000, 2**31 - 1)
"""Literals are read in these ranges of length, so that a batch of long ones can have fewer rows."""
_BATCH_CHARACTERS = 16 << 20
_MOST_REMEMBERED = 200_000
_LONGEST_REMEMBERED = 40
_BETWEEN_LOOKS = 64
_TABLES = """
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -16000;
    CREATE VIRTUAL TABLE terms USING fts5(text, content = '', tokenize = 'ascii');
    INSERT INTO terms (terms, rank) VALUES ('hashsize', 16000000);
    CREATE TABLE forms (word TEXT, term TEXT, PRIMARY KEY (word, term)) WITHOUT ROWID;
"""


def write_text(
    tables: Tables, writer: IndexWriter, predicates: list[str], profile: Profile, advance: Advance
) -> dict[str, Any]:
    """Gives the text index's part of the catalogue."""
    upload_rows(tables, "searched", ((iri,) for iri in predicates if profile.searches_text_of(iri)), iri=str)
    upload_rows(tables, "string_types", zip(_STRING_TYPES), iri=str)
    tables.view(
        "strings",
        f"""SELECT s, p, o, coalesce(datatype, '') AS datatype, coalesce(lang, '') AS lang
        FROM staged JOIN searched ON p = searched.iri JOIN string_types t ON coalesce(datatype, '') = t.iri
        WHERE kind = {LITERAL}""",
    )
    kinds = rows(tables, "SELECT DISTINCT p, datatype, lang FROM strings")
    used, forms = sorted({kind[0] for kind in kinds}), sorted({kind[1:] for kind in kinds})
    upload_rows(tables, "text_predicates", enumerate(used), predicate=int, p=str)
    upload_rows(tables, "text_forms", ((n, *form) for n, form in enumerate(forms)), form=int, datatype=str, lang=str)
    literals = _filed(tables, writer, len(used), len(forms), advance)
    try:
        with closing(sqlite3.connect(writer.path(TERMS_FILE))) as connection:
            _write_terms(connection, literals, [language_code(tag) for _, tag in forms])
    except sqlite3.Error as error:
        raise LoadError(f"cannot build the text index: {error}") from error
    writer.adopt(TERMS_FILE)
    return {"predicates": used, "literal_forms": [(datatype or None, tag or None) for datatype, tag in forms]}


def _filed(
    tables: Tables, writer: IndexWriter, predicates: int, forms: int, advance: Advance
) -> Iterator[tuple[str, int]]:
    """Each literal and its form, as it goes into its file."""
    columns = (
        writer.strings("text.subject"),
        writer.column("text.predicate", np.min_scalar_type(predicates)),
        writer.column("text.form", np.min_scalar_type(forms)),
        writer.strings("text.literal"),
    )
    for shortest, longest in pairwise(_LENGTHS):
        for batch in tables.stream(
            f"""SELECT * FROM (
                SELECT DISTINCT s, predicate, form, substr(o, 1, {LONGEST_TEXT}) AS text
                FROM strings JOIN text_predicates USING (p) JOIN text_forms USING (datatype, lang)
                WHERE length(o) >= {shortest} AND length(o) < {longest}
            ) found ORDER BY length(text), s, predicate, form, md5(text)""",
            _BATCH_CHARACTERS // min(longest, LONGEST_TEXT),
        ):
            fill([batch], *columns)
            yield from zip(batch["text"].to_pylist(), batch["form"].to_pylist(), strict=True)
            advance(len(batch))


def _write_terms(connection: sqlite3.Connection, literals: Iterator[tuple[str, int]], codes: list[str]) -> None:
    connection.executescript(_TABLES)
    forms: set[tuple[str, str]] = set()
    stemmed = {code: _Stemmed(code, forms) for code in codes}
    numbered = enumerate(literals)

    def until_full() -> Iterator[tuple[int, str]]:
        for number, (text, form) in numbered:
            yield number, " ".join(map(stemmed[codes[form]].__getitem__, text.split()))
            if not number % _BETWEEN_LOOKS and sum(map(len, stemmed.values())) > _MOST_REMEMBERED:
                return

    while connection.executemany("INSERT INTO terms (rowid, text) VALUES (?, ?)", until_full()).rowcount > 0:
        connection.executemany("INSERT OR IGNORE INTO forms VALUES (?, ?)", sorted(forms))
        forms.clear()
        for remembered in stemmed.values():
            remembered.clear()
    connection.execute("INSERT INTO terms (terms) VALUES ('optimize')")
    connection.commit()


class _Stemmed(dict[str, str]):
    """The terms of each stretch of text between spaces. `forms` gets each word whose term does not spell it."""

    def __init__(self, code: str, forms: set[tuple[str, str]]) -> None:
        self._code = code
        self._forms = forms

    def __missing__(self, text: str) -> str:
        is_one_word = text.isascii() and text.isalnum()
        terms = []
        for word in [text] if is_one_word else [text[start:end] for start, end in word_spans(text)]:
            if plain := folded(word):
                terms.append(term(word, self._code))
                if terms[-1][CODE_LENGTH:] != plain:
                    self._forms.add((plain, terms[-1]))
        joined = " ".join(terms)
        if len(text) <= _LONGEST_REMEMBERED:
            self[text] = joined
        return joined
