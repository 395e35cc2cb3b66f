"""Dates that lie behind a time-span, as in CIDOC CRM: a person has a birth, which has a time-span, which has a date."""

import re
from collections.abc import Iterator

from rdflib import XSD

from qga.derived import Derived, Form
from qga.text.keys import name_key, split_iri
from qga_loaders.indexing.glossary import without_code
from qga_loaders.indexing.tables import Tables, rows, upload_rows
from qga_loaders.profiles import Profile
from qga_loaders.reading.staging import LITERAL

MAX_CHAINS = 40
"""For one way to a time-span, and one direction."""

_TO_A_SPAN = re.compile(r"time ?span$|^(has )?time$|temporal( coverage| extent)?$|interval$")
_DATE_TYPES = ", ".join(f"'{iri}'" for iri in (XSD.date, XSD.dateTime, XSD.gYear, XSD.gYearMonth))
_IS_DATE = f"kind = {LITERAL} AND (datatype IN ({_DATE_TYPES}) OR regexp_like(o, '^-?[0-9]{{4}}(-[0-9][0-9])*$'))"
_DATE = "d.o, d.kind, d.datatype, d.lang"

Synonyms = dict[str, tuple[str, ...]]


def event_dates(tables: Tables, predicates: list[str], profile: Profile) -> Iterator[tuple[str, Synonyms]]:
    """Queries for derived triples that lead straight to such a date, with more names for their predicates."""
    spans = [iri for iri in sorted(predicates) if _TO_A_SPAN.search(_words(iri)) and iri not in profile.ignore]
    upload_rows(tables, "typing", zip(profile.types), iri=str)
    for number, to_span in enumerate(spans):
        dated = f"dated{number}"
        upload_rows(tables, "to_span", [(to_span,)], iri=str)
        tables.store(
            dated,
            f"""SELECT e.s, d.p, {_DATE}
            FROM (SELECT s, o FROM staged JOIN to_span ON p = iri WHERE kind <> {LITERAL}) e
            JOIN (SELECT * FROM staged WHERE {_IS_DATE}) d ON e.o = d.s""",
        )
        # Of a span's several bounds, the commonest stands for it.
        for (to_date,) in rows(tables, f"SELECT p FROM {dated} GROUP BY p ORDER BY count(*) DESC, p LIMIT 1"):
            own = Derived("chain", (to_span, to_date))
            upload_rows(tables, "to_date", [(to_date, own.iri)], base=str, iri=str)
            tables.store(dated, f"SELECT s, iri AS p, {_DATE} FROM {dated} d JOIN to_date ON p = base")
            yield f"SELECT * FROM {dated}", {}
            yield _of_participants(tables, dated, own, "chain", profile)
            yield _of_participants(tables, dated, own, "back", profile)


def _of_participants(tables: Tables, dated: str, own: Derived, form: Form, profile: Profile) -> tuple[str, Synonyms]:
    """A thing that leads to the event, or to which the event leads back, has the event's date."""
    thing, event = ("s", "o") if form == "chain" else ("o", "s")
    joined, chains = f"{dated}_{form}", f"{dated}_{form}_chains"
    tables.store(
        joined,
        f"""SELECT t.{thing} AS s, t.p, d.s AS event, {_DATE}
        FROM (SELECT * FROM staged WHERE kind <> {LITERAL}) t JOIN {dated} d ON t.{event} = d.s""",
    )
    skipped = profile.structural.union(own.predicates)
    used = rows(tables, f"SELECT p FROM {joined} GROUP BY p ORDER BY count(*) DESC, p")
    bases = [iri for (iri,) in used if iri not in skipped and iri not in profile.ignore][:MAX_CHAINS]
    iris = {base: Derived(form, (base, *own.predicates)).iri for base in bases}
    upload_rows(tables, chains, iris.items(), base=str, iri=str)
    kinds = rows(
        tables,
        f"""SELECT j.p, k.o FROM {joined} j JOIN (SELECT s, o FROM staged JOIN typing ON p = iri) k ON event = k.s
        GROUP BY j.p, k.o ORDER BY count(*), k.o""",
    )
    return (
        f"SELECT s, iri AS p, {_DATE} FROM {joined} d JOIN {chains} ON p = base",
        {iris[base]: (f"{_words(kind)} date",) for base, kind in kinds if base in iris},
    )


def _words(iri: str) -> str:
    return name_key(without_code(split_iri(iri)))
