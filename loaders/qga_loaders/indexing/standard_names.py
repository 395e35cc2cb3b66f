"""What people call the predicates of the standard vocabularies, whose IRIs say little or read the wrong way round."""

from typing import NamedTuple

from rdflib import OWL, RDFS, SKOS

from qga.derived import Derived, derived
from qga_loaders.indexing.deriving import PARENT, SYNONYMS


class StandardNames(NamedTuple):
    """Each reads "the subject has this", or for `inverse` "the object has this". The first is the label."""

    forward: tuple[str, ...]
    inverse: tuple[str, ...] = ()


_OBO_DEFINITION = "http://purl.obolibrary.org/obo/IAO_0000115"
_DEFINITIONS = (str(SKOS.definition), _OBO_DEFINITION)
_ANCESTORS = Derived("closure", (str(RDFS.subClassOf),)).iri
_ALL_BROADER = Derived("closure", (str(SKOS.broader),)).iri
_NAMES = {
    str(RDFS.subClassOf): StandardNames(("superclass", "parent class"), ("subclass", "child class", "subtype")),
    str(RDFS.subPropertyOf): StandardNames(("superproperty", "parent property"), ("subproperty", "child property")),
    str(RDFS.comment): StandardNames(("comment", "description", "definition")),
    str(OWL.inverseOf): StandardNames(("inverse",), ("inverse",)),
    str(OWL.disjointWith): StandardNames(("disjoint with",), ("disjoint with",)),
    str(OWL.equivalentClass): StandardNames(("equivalent class",), ("equivalent class",)),
    str(OWL.deprecated): StandardNames(("deprecated", "obsolete")),
    str(SKOS.broader): StandardNames(
        ("broader", "broader concept", "parent"), ("narrower", "narrower concept", "child")
    ),
    _OBO_DEFINITION: StandardNames(("definition",)),
    _ANCESTORS: StandardNames(("ancestor class",), ("descendant class",)),
    _ALL_BROADER: StandardNames(("ancestor",), ("descendant",)),
}
# Among data about people or products, these words would be about those.
_IN_AN_ONTOLOGY = {
    str(RDFS.subClassOf): StandardNames(("parent",), ("child", "kind", "type")),
    _ANCESTORS: StandardNames(("ancestor",), ("descendant",)),
}


def standard_names(iri: str, present: frozenset[str], is_ontology: bool) -> StandardNames | None:
    if iri == PARENT:
        iri = str(RDFS.subClassOf)
    if iri in SYNONYMS and len(present.intersection(SYNONYMS)) == 1:
        return StandardNames(("synonym", f"{iri.rpartition('#has')[2].removesuffix('Synonym').lower()} synonym"))
    if (found := derived(iri)) and found.form == "any":
        return StandardNames(("synonym",))
    if iri == str(RDFS.comment) and not present.isdisjoint(_DEFINITIONS):
        return StandardNames(("comment",))
    names = _NAMES.get(iri)
    if names and is_ontology and (more := _IN_AN_ONTOLOGY.get(iri)):
        return StandardNames(names.forward + more.forward, names.inverse + more.inverse)
    return names
