"""The label index: every name of every node under its key, the words of those keys, and their spellings."""

import numpy as np

from qga_loaders.indexing import variants
from qga_loaders.indexing.encoding import Encoding
from qga_loaders.indexing.tables import Tables, count, upload_rows
from qga_loaders.indexing.variants import ALIAS, CODE, DEPRECATED, DISAMBIGUATION, IRI, LABEL, LITERAL, REDIRECT
from qga_loaders.indexing.writer import IndexWriter, fill
from qga_loaders.profiles import Profile

ACRONYM_NODES = 20_000
ACRONYM_DEGREE = 5
"""Only so many of the most popular nodes, with at least so many triples, are known by their initials."""


def write_names(tables: Tables, writer: IndexWriter, encoding: Encoding, profile: Profile) -> int:
    """Gives the number of names."""
    synonyms = ((iri, text) for iri, texts in profile.synonyms.items() for text in texts)
    upload_rows(tables, "synonyms", synonyms, iri=str, text=str)
    tables.transform("keyed", _texts(encoding), variants.name_keys, variants.KEYS)
    tables.view(
        "ranked_keys",
        f"""SELECT node, name, language, is_reserved,
            CASE WHEN is_deprecated THEN {DEPRECATED} ELSE source END AS source
        FROM keyed JOIN nodes USING (node) WHERE name <> '' """,
    )
    fill(
        tables.stream(
            "SELECT name, node, min(source) FROM ranked_keys WHERE is_reserved GROUP BY name, node ORDER BY name, node"
        ),
        writer.strings("reserved.key"),
        writer.column("reserved.node"),
        writer.column("reserved.source", np.uint8),
    )
    languages = len(encoding.languages)
    # Where languages spell a name alike, English stands for them all.
    english = encoding.languages.index("en") if "en" in encoding.languages else 0
    tables.number(
        "names",
        f"""SELECT node, name, min(source * {languages} + (language + {languages - english}) % {languages}) AS origin
        FROM ranked_keys WHERE NOT is_reserved GROUP BY node, name""",
        order="node, origin, name",
    )
    fill(
        tables.stream(
            f"""SELECT name, node, CAST(floor(origin / {languages}) AS INT) AS source,
                (origin + {english}) % {languages} AS language FROM names ORDER BY id"""
        ),
        writer.strings("names.key"),
        writer.column("names.node"),
        writer.column("names.source", np.uint8),
        writer.column("names.language", np.min_scalar_type(languages)),
    )
    fill(tables.stream("SELECT id FROM names ORDER BY name, id"), writer.column("names.by_key"))
    writer.add_minima("names.by_key")
    _write_words(tables, writer)
    names = count(tables, "names")
    tables.drop("names", "words")
    return names


def _texts(encoding: Encoding) -> str:
    pointed = f"CASE WHEN redirect THEN {REDIRECT} ELSE {DISAMBIGUATION} END"
    return f"""
        SELECT node, text, source, coalesce(language, 0) AS language, form = -1 AS is_iri,
            node < {ACRONYM_NODES} AND degree >= {ACRONYM_DEGREE} AND NOT is_reserved AS popular
        FROM (
            SELECT term, text, form, {LABEL} AS source FROM labels
            UNION ALL SELECT term, text, form, CASE WHEN code THEN {CODE} ELSE {ALIAS} END FROM aliases
            UNION ALL SELECT id, text, -2, {ALIAS} FROM synonyms JOIN terms ON iri = term
            UNION ALL SELECT id + {encoding.terms}, text, form, {LITERAL} FROM texts
            UNION ALL SELECT id, t.term, -1, {IRI} FROM terms t JOIN nodes n ON id = n.term WHERE spelled
            UNION ALL SELECT id, t.term, -1, {ALIAS} FROM terms t JOIN vocabulary v ON id = v.term
                SEMI JOIN labels l ON id = l.term WHERE regexp_like(t.term, '[/#][A-Za-z_-]+$')
            UNION ALL SELECT target, text, form, {pointed} FROM pointers JOIN labels USING (term)
            UNION ALL SELECT target, t.term, -1, {pointed}
                FROM pointers p JOIN terms t ON p.term = t.id JOIN vertices v ON p.term = v.term WHERE spelled
        ) named JOIN nodes USING (term) LEFT JOIN forms USING (form)"""


def _write_words(tables: Tables, writer: IndexWriter) -> None:
    tables.view("postings", "SELECT id, explode(array_distinct(split(name, ' '))) AS word FROM names")
    tables.store("words", "SELECT word, count(*) AS uses FROM postings GROUP BY word")
    words, first, total = writer.strings("words.word"), writer.column("words.first", np.int64), 0
    first.add([0])
    for batch in tables.stream("SELECT word, uses FROM words ORDER BY word"):
        words.add(batch["word"])
        first.add(total + np.cumsum(batch["uses"]))
        total += int(np.sum(batch["uses"].to_numpy()))
    fill(tables.stream("SELECT id FROM postings ORDER BY word, id"), writer.column("words.names"))
    writer.add_minima("words.names")

    tables.transform("spellings", "SELECT word FROM words", variants.spellings, variants.SPELLINGS)
    for way in variants.SPELLINGS.names:
        fill(tables.stream(f"SELECT {way} FROM spellings ORDER BY {way}"), writer.strings(f"spelling.{way}"))
