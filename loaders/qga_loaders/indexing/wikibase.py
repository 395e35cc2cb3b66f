"""Reading what a Wikibase declares of its properties, before a profile is chosen."""

import re
from collections import defaultdict

from rdflib import OWL, RDF, RDFS, SKOS

from qga_loaders.indexing.tables import Tables, rows, upload_rows
from qga_loaders.profiles.wikibase import ONTOLOGY, Wikibase
from qga_loaders.reading.staging import IRI, LITERAL

_DIRECT_CLAIM = f"{ONTOLOGY}directClaim"
_INDIRECT = [
    "claim",
    "directClaimNormalized",
    "statementProperty",
    "qualifier",
    "reference",
    *(f"{part}Value{form}" for part in ("statement", "qualifier", "reference") for form in ("", "Normalized")),
]
_LABELLED = {
    "types": re.compile(r"(is )?(an )?instance ?of|is an?"),
    "subclasses": re.compile(r"(is )?(a )?sub[- ]?class ?of"),
    "inverses": re.compile(r"inverse (property( of)?|of)"),
}
_SAME_AS = {
    "types": ("P31", str(RDF.type)),
    "subclasses": ("P279", str(RDFS.subClassOf)),
    "inverses": ("P1696", str(OWL.inverseOf)),
}
_EQUATING = [str(iri) for iri in (OWL.equivalentProperty, OWL.sameAs, SKOS.exactMatch)]
# A Wikibase cannot state OWL, so it makes properties of its own for that.
_EQUATING_LABEL = re.compile(r"equivalent( property)?( to)?|exact match|same as|.*\bwikidata\b.*")
_WIKIDATAS_OWN = "http://www.wikidata.org/prop/"
_AT_WIKIDATA = re.compile(r"https?://(www\.)?wikidata\.org/(entity/|prop/direct/|wiki/Property:)")


def find_wikibase(tables: Tables, predicates: list[str]) -> Wikibase | None:
    """Wikidata's own declarations are passed over, since its profile knows them."""
    if _DIRECT_CLAIM not in predicates:
        return None
    upload_rows(tables, "property_forms", zip([_DIRECT_CLAIM, *(ONTOLOGY + name for name in _INDIRECT)]), iri=str)
    found = rows(tables, f"SELECT DISTINCT s, p, o FROM staged JOIN property_forms ON p = iri WHERE kind = {IRI}")
    declared = sorted(triple for triple in found if not triple[2].startswith(_WIKIDATAS_OWN))
    properties = {predicate: entity for entity, form, predicate in declared if form == _DIRECT_CLAIM}
    if not properties:
        return None
    indirect = {predicate for _, _, predicate in declared} - set(properties)
    return Wikibase(properties, indirect, _parts(tables, properties))


def _parts(tables: Tables, properties: dict[str, str]) -> dict[str, tuple[str, ...]]:
    """The properties that do the work of Wikidata's P31, P279 and P1696."""
    spellings = {(term, predicate) for predicate, entity in properties.items() for term in (predicate, entity)}
    upload_rows(tables, "own_properties", sorted(spellings), term=str, predicate=str)
    labels = _english_labels(tables)
    equals = _equals(tables, [iri for iri, names in labels.items() if any(map(_EQUATING_LABEL.fullmatch, names))])
    return {
        part: tuple(
            iri
            for iri in sorted(properties)
            if any(map(_LABELLED[part].fullmatch, labels[iri])) or not equals[iri].isdisjoint(_SAME_AS[part])
        )
        for part in _LABELLED
    }


def _english_labels(tables: Tables) -> dict[str, list[str]]:
    labels = defaultdict(list)
    for predicate, text in rows(
        tables,
        f"""SELECT DISTINCT predicate, o FROM staged JOIN own_properties ON s = term
        WHERE p = '{RDFS.label}' AND kind = {LITERAL}
            AND (coalesce(lang, 'en') IN ('en', 'mul') OR lang LIKE 'en-%')""",
    ):
        labels[predicate].append(" ".join(text.lower().split()))
    return labels


def _equals(tables: Tables, own_equating: list[str]) -> dict[str, set[str]]:
    """What each property is declared the same as. One of Wikidata's is given by its id, however it was written."""
    upload_rows(tables, "equating", zip({*_EQUATING, *own_equating}), iri=str)
    equals = defaultdict(set)
    for predicate, other in rows(
        tables,
        """SELECT predicate, o AS other FROM staged JOIN equating ON p = iri JOIN own_properties ON s = term
        UNION SELECT predicate, s FROM staged JOIN equating ON p = iri JOIN own_properties ON o = term""",
    ):
        equals[predicate].add(_AT_WIKIDATA.sub("", other))
    return equals
