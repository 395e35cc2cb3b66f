"""The stated triples as a set, over numbers. Terms are numbered in the order of their text.

terms(id, term, blank)
links(s, p, o)                           the object is an IRI or a blank node
literals(s, p, text, form, shape)        the object is a literal; a long one is cut down to a digest
forms(form, datatype, lang, language)    '' stands for none
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from qga_loaders.indexing.tables import Tables, among, count, rows, upload_rows
from qga_loaders.profiles import Profile
from qga_loaders.reading.staging import LITERAL

XSD = "http://www.w3.org/2001/XMLSchema#"
LONGEST_NAME = 300
LONGEST_VALUE = 80
"""In characters. Nobody types a longer literal to pick out its subjects."""

_DATE_TYPES = ", ".join(f"'{XSD}{name}'" for name in ("date", "dateTime", "dateTimeStamp", "gYear", "gYearMonth"))
# Spark's "$" would also match before a last line break.
_NUMBER = r"^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?\z"
_DATE = r"^-?[0-9]{4}-(0[1-9]|1[0-2])(-[0-3][0-9]([T ][0-9][0-9:.Z+-]*|Z|[-+][0-9:]+)?)?\z"


class Shape(IntEnum):
    """What a literal looks like, whatever its datatype says."""

    SHORT_TEXT = 0
    TEXT = 1
    LONG_TEXT = 2
    NUMBER = 3
    YEAR = 4
    DATE = 5
    BOOLEAN = 6


# A string with a leading zero is a code, such as a postcode.
_SHAPE = f"""CASE
    WHEN length(o) > {LONGEST_NAME} THEN {Shape.LONG_TEXT}
    WHEN f.datatype IN ({_DATE_TYPES}) THEN {Shape.DATE}
    WHEN f.datatype = '{XSD}boolean' OR o IN ('true', 'false') THEN {Shape.BOOLEAN}
    WHEN o < ':' AND regexp_like(o, '{_NUMBER}') THEN CASE
        WHEN regexp_like(o, '^(1[0-9]|20)[0-9][0-9]$') THEN {Shape.YEAR}
        WHEN f.datatype = '' AND regexp_like(o, '^0[0-9]') THEN {Shape.SHORT_TEXT}
        ELSE {Shape.NUMBER} END
    WHEN o < ':' AND regexp_like(o, '{_DATE}') THEN {Shape.DATE}
    WHEN length(o) > {LONGEST_VALUE} OR f.datatype LIKE '%#wktLiteral' THEN {Shape.TEXT}
    ELSE {Shape.SHORT_TEXT} END"""


@dataclass(frozen=True)
class Encoding:
    predicates: dict[str, int]
    """Those that are not ignored."""
    terms: int
    forms: list[tuple[str | None, str | None]]
    """Datatype and language."""
    languages: list[str | None]

    def numbers(self, iris: Iterable[str]) -> str:
        """An SQL list of those of the predicates that the graph has."""
        return among(self.predicates[iri] for iri in iris if iri in self.predicates)

    def present(self, iris: Iterable[str]) -> list[str]:
        return [iri for iri in iris if iri in self.predicates]


def encode(tables: Tables, predicates: list[str], profile: Profile) -> Encoding:
    wanted = profile.structural.union(profile.other_names, profile.codes, profile.axioms)
    kept = sorted(iri for iri in predicates if iri in wanted or iri not in profile.ignore)
    upload_rows(tables, "kept", enumerate(kept), p=int, iri=str)
    tables.view("triples", "SELECT t.s, k.p, t.o, t.kind, t.datatype, t.lang FROM stated t JOIN kept k ON t.p = k.iri")

    spelled = sorted(rows(tables, "SELECT DISTINCT coalesce(datatype, ''), coalesce(lang, '') FROM triples"))
    tags = {tag: number for number, tag in enumerate(sorted({"", *(tag for _, tag in spelled)}))}
    forms = ((form, datatype, tag, tags[tag]) for form, (datatype, tag) in enumerate(spelled))
    upload_rows(tables, "forms", forms, form=int, datatype=str, lang=str, language=int)

    tables.number(
        "terms",
        f"""SELECT term, substr(term, 1, 2) = '_:' AS blank
        FROM (SELECT s AS term FROM triples UNION SELECT o FROM triples WHERE kind <> {LITERAL}) found""",
        order="term",
    )
    tables.store(
        "links",
        f"""SELECT DISTINCT a.id AS s, t.p, b.id AS o
        FROM triples t JOIN terms a ON t.s = a.term JOIN terms b ON t.o = b.term WHERE t.kind <> {LITERAL}""",
    )
    tables.store(
        "literals",
        f"""SELECT DISTINCT a.id AS s, t.p, CASE WHEN length(o) > {LONGEST_NAME} THEN md5(o) ELSE o END AS text,
            f.form, CAST({_SHAPE} AS TINYINT) AS shape
        FROM triples t JOIN terms a ON t.s = a.term
        JOIN forms f ON coalesce(t.datatype, '') = f.datatype AND coalesce(t.lang, '') = f.lang
        WHERE t.kind = {LITERAL}""",
    )
    return Encoding(
        {iri: number for number, iri in enumerate(kept)},
        count(tables, "terms"),
        [(datatype or None, tag or None) for datatype, tag in spelled],
        [tag or None for tag in tags],
    )
