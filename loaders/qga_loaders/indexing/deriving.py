"""Triples that the graph states in a roundabout way, under the predicates of `qga.derived`.

stated(s, p, o, kind, datatype, lang)    the staged triples and these; a link to a list gives way to its members
"""

from dataclasses import replace

from rdflib import OWL, RDF, RDFS, SKOS

from qga.derived import Derived, Form, derived
from qga_loaders.indexing.events import event_dates
from qga_loaders.indexing.tables import Tables, count, rows, upload_rows
from qga_loaders.profiles import Profile
from qga_loaders.reading.staging import IRI, LITERAL

MAX_CLOSURE = 1_000_000
"""Past so many pairs, farther ancestors are left out of the statistics. Queries still reach them."""
_MOST_ROUNDS = 24
_XL = "http://www.w3.org/2008/05/skos-xl#"
_OBO = "http://www.geneontology.org/formats/oboInOwl#"
SYNONYMS = tuple(f"{_OBO}has{scope}Synonym" for scope in ("Exact", "Related", "Broad", "Narrow"))
PARENT = Derived("any", (str(RDFS.subClassOf), Derived("intersection", (str(RDFS.subClassOf),)).iri)).iri
"""Takes the place of rdfs:subClassOf where intersections name more parents. Two predicates would be rival readings."""
_XL_NAMES = ("prefLabel", "altLabel", "hiddenLabel")
_COLUMNS = "s, p, o, kind, datatype, lang"
_NAMED = "substr({}, 1, 2) <> '_:'"


def derive(tables: Tables, predicates: list[str], profile: Profile) -> tuple[list[str], Profile]:
    """Gives the derived predicates that have triples, and the profile with those among them that name things."""
    has, parts = set(predicates), []
    listed = f"SELECT {_COLUMNS} FROM staged"
    labels, aliases = [], []
    if f"{_XL}literalForm" in has:
        chains = {name: Derived("chain", (_XL + name, f"{_XL}literalForm")) for name in _XL_NAMES}
        labels, aliases = [chains["prefLabel"].iri], [chains[name].iri for name in _XL_NAMES[1:]]
        parts.append(_xl_labels(tables, list(chains.values())))
    if len(synonyms := tuple(iri for iri in SYNONYMS if iri in has)) > 1:
        upload_rows(tables, "scopes", ((iri, Derived("any", synonyms).iri) for iri in synonyms), base=str, iri=str)
        parts.append("SELECT s, iri AS p, o, kind, datatype, lang FROM staged JOIN scopes ON p = base")
    if has_lists := str(RDF.first) in has:
        parts.append(_list_members(tables, profile))
        listed += " ANTI JOIN list_links USING (s, p, o)"
    if has_lists and str(OWL.intersectionOf) in has and (parents := _parents(tables, profile)):
        parts += parents
        listed += f" WHERE p <> '{RDFS.subClassOf}'"
    if str(OWL.onProperty) in has:
        parts += _restrictions(tables, profile, has_lists)
    names = {PARENT: profile.synonyms.get(str(RDFS.subClassOf), ())}
    if profile.find_names:
        for dates, own in event_dates(tables, predicates, profile):
            parts.append(dates)
            names |= own
        hierarchies = [str(iri) for iri in (RDFS.subClassOf, SKOS.broader) if str(iri) in has]
        parts += [part for number, iri in enumerate(hierarchies) if (part := _closure(tables, iri, number))]
    if not parts:
        tables.view("stated", "SELECT * FROM staged")
        return [], profile
    tables.store("derived", " UNION ALL ".join(parts))
    tables.view("stated", f"{listed} UNION ALL SELECT {_COLUMNS} FROM derived")
    found = sorted(iri for (iri,) in rows(tables, "SELECT DISTINCT p FROM derived"))
    return found, replace(
        profile,
        labels=(*profile.labels, *labels),
        aliases=(*profile.aliases, *aliases),
        subclasses=(*profile.subclasses, *(iri for iri in found if iri == PARENT)),
        other_names=(*profile.other_names, *(iri for iri in found if _form(iri) == "any" and iri != PARENT)),
        synonyms={**names, **profile.synonyms},
        axioms=(*profile.axioms, *(iri for iri in found if _is_axiom(iri, profile))),
    )


def _form(iri: str) -> Form | None:
    return found.form if (found := derived(iri)) else None


def _is_axiom(iri: str, profile: Profile) -> bool:
    found = derived(iri)
    return found is not None and (found.form in ("restriction", "definition") or found.predicates[0] in profile.axioms)


def _of(*iris: str) -> str:
    """The staged triples of these standard predicates."""
    return f"""(SELECT * FROM staged WHERE p IN ({", ".join(f"'{iri}'" for iri in iris)}))"""


def _name_after(tables: Tables, name: str, form: Form, sql: str, profile: Profile) -> None:
    """name(base, iri), for those predicates that a query gives and the profile does not leave out."""
    bases = [iri for (iri,) in rows(tables, sql) if iri not in profile.ignore and iri not in profile.structural]
    upload_rows(tables, name, ((iri, Derived(form, (iri,)).iri) for iri in bases), base=str, iri=str)


def _xl_labels(tables: Tables, chains: list[Derived]) -> str:
    upload_rows(tables, "chains", ((chain.predicates[0], chain.iri) for chain in chains), base=str, iri=str)
    return f"""SELECT a.s, iri AS p, b.o, b.kind, b.datatype, b.lang
        FROM staged a JOIN chains ON a.p = base JOIN {_of(f"{_XL}literalForm")} b ON a.o = b.s"""


def _list_members(tables: Tables, profile: Profile) -> str:
    """Also makes members(head, o, kind, datatype, lang) and list_links(s, p, o)."""
    tables.store(
        "cells",
        f"""SELECT a.s AS cell, coalesce(min(b.s), a.s) AS head
        FROM {_of(RDF.first)} a LEFT JOIN {_of(RDF.rest)} b ON a.s = b.o GROUP BY a.s""",
    )
    onward = "cells a JOIN cells b ON a.head = b.cell"
    for _ in range(_MOST_ROUNDS):  # each doubles the distance covered
        if not count(tables, f"{onward} WHERE b.head <> b.cell"):
            break
        tables.store("cells", f"SELECT a.cell, b.head FROM {onward}")
    tables.store("members", f"SELECT head, o, kind, datatype, lang FROM cells JOIN {_of(RDF.first)} f ON cell = s")
    linking = f"staged SEMI JOIN members ON staged.o = head WHERE kind <> {LITERAL}"
    _name_after(tables, "listing", "members", f"SELECT DISTINCT p FROM {linking}", profile)
    tables.store("list_links", f"SELECT s, p, o FROM (SELECT * FROM {linking}) linking JOIN listing ON p = base")
    return """SELECT s, iri AS p, m.o, kind, datatype, lang
        FROM list_links l JOIN listing ON p = base JOIN members m ON l.o = head"""


def _above() -> str:
    return f"(SELECT s, o FROM {_of(RDFS.subClassOf, OWL.equivalentClass)} x WHERE {_NAMED.format('s')})"


def _intersected() -> str:
    """Each named class, with the members of the intersections that it is below or the same as."""
    return f"""(SELECT a.s, m.o, m.kind FROM {_above()} a
        JOIN {_of(OWL.intersectionOf)} i ON a.o = i.s JOIN members m ON i.o = head)"""


def _parents(tables: Tables, profile: Profile) -> list[str]:
    """Nothing if rdfs:subClassOf states them all, as it does once a reasoner has run."""
    if str(RDFS.subClassOf) not in profile.subclasses:
        return []
    tables.store("defined_parents", f"SELECT s, o FROM {_intersected()} x WHERE kind = {IRI} AND o <> '{OWL.Thing}'")
    if not count(tables, f"defined_parents ANTI JOIN {_of(RDFS.subClassOf)} x USING (s, o)"):
        return []
    stated = f"SELECT s, '{PARENT}' AS p, o, kind, datatype, lang FROM {_of(RDFS.subClassOf)} x"
    return [stated, _links("defined_parents", PARENT)]


def _restrictions(tables: Tables, profile: Profile, has_lists: bool) -> list[str]:
    tables.store(
        "restrictions",
        f"""SELECT a.s AS restriction, a.o AS property, b.o, b.kind, b.datatype, b.lang
        FROM {_of(OWL.onProperty)} a JOIN {_of(OWL.someValuesFrom, OWL.hasValue)} b ON a.s = b.s
        WHERE a.kind = {IRI} AND b.kind IN ({IRI}, {LITERAL})""",
    )
    holders: dict[Form, str] = {"restriction": _above()}
    if has_lists:
        holders["definition"] = _intersected()
    for form in holders:
        _name_after(tables, f"{form}_names", form, "SELECT DISTINCT property FROM restrictions", profile)
    return [
        f"""SELECT h.s, iri AS p, r.o, r.kind, datatype, lang
        FROM {holder} h JOIN restrictions r ON h.o = restriction JOIN {form}_names ON property = base"""
        for form, holder in holders.items()
    ]


def _closure(tables: Tables, iri: str, number: int) -> str | None:
    """None for a hierarchy of one level."""
    steps, reached = f"steps{number}", f"reached{number}"
    named = f"kind = {IRI} AND {_NAMED.format('s')} AND s <> o AND o <> '{OWL.Thing}'"
    tables.store(steps, f"SELECT DISTINCT s, o FROM {_of(iri)} x WHERE {named}")
    tables.store(reached, f"SELECT * FROM {steps}")
    direct = size = count(tables, steps)
    for _ in range(_MOST_ROUNDS):
        tables.store(
            reached, f"SELECT * FROM {reached} UNION SELECT a.s, b.o FROM {reached} a JOIN {steps} b ON a.o = b.s"
        )
        before, size = size, count(tables, reached)
        if size == before or size > MAX_CLOSURE:
            break
    if size == direct:
        return None
    return _links(reached, Derived("closure", (iri,)).iri)


def _links(pairs: str, predicate: str) -> str:
    """A table of subjects and objects, as triples of a predicate of our own."""
    none = "CAST(NULL AS STRING)"
    return f"""SELECT s, '{predicate}' AS p, o, CAST({IRI} AS TINYINT) AS kind,
        {none} AS datatype, {none} AS lang FROM {pairs}"""
