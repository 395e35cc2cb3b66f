"""Indexes of small graphs written in Turtle."""

import pyoxigraph as ox

from qga.index import Index
from qga_loaders.indexing import build_index
from qga_loaders.reading.lines import parse_lines
from qga_loaders.reading.staging import StagedWriter
from qga_loaders.reporting.progress import Progress

EX = "http://example.org/"
PREFIXES = {
    "": EX,
    "dbo": "http://dbpedia.org/ontology/",
    "dbp": "http://dbpedia.org/property/",
    "dbr": "http://dbpedia.org/resource/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "ns": "http://rdf.freebase.com/ns/",
    "obo": "http://purl.obolibrary.org/obo/",
    "oio": "http://www.geneontology.org/formats/oboInOwl#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "wd": "http://www.wikidata.org/entity/",
    "wdt": "http://www.wikidata.org/prop/direct/",
    "xl": "http://www.w3.org/2008/05/skos-xl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}


def iri(name):
    prefix, _, rest = name.partition(":")
    return PREFIXES[prefix] + rest


def short(term):
    for prefix, namespace in PREFIXES.items():
        if term.startswith(namespace):
            return f"{prefix}:{term[len(namespace) :]}"
    return str(term)


def ntriples(turtle):
    header = "".join(f"PREFIX {prefix}: <{namespace}>\n" for prefix, namespace in PREFIXES.items())
    return ox.serialize(ox.parse(header + turtle, ox.RdfFormat.TURTLE), format=ox.RdfFormat.N_TRIPLES)


def build(folder, lines, profile=None, memory=1 << 30):
    folder.mkdir(parents=True, exist_ok=True)
    with StagedWriter(folder / "staged") as writer:
        writer.add(parse_lines(lines, "b").table)
    progress = Progress(quiet=True)
    build_index(folder / "staged", folder / "index", profile=profile, memory=memory, progress=progress, model="none")
    return Index(folder / "index")


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


class Graph:
    """An index, addressed by prefixed names."""

    def __init__(self, folder, turtle, profile=None):
        self.index = build(folder, ntriples(turtle), profile)
        self.nodes = [short(self.index.term(node)) for node in range(self.index.nodes)]
        self.predicates = {short(predicate.iri): predicate for predicate in self.index.predicates}
        self.classes = {short(kind.iri): kind for kind in self.index.classes}

    def named(self, key):
        return [(self.nodes[name.node], name.source) for name in self.index.names.exact(key, 20)]

    def label(self, name, language=None):
        return self.index.label(self.nodes.index(name), language)

    def traits(self, name):
        return self._spelled(*self.index.traits(self.nodes.index(name)))

    def beside(self, trait):
        return self._spelled(*self.index.cooccurrence(self._traits.index(trait)))

    @property
    def _traits(self):
        """Roles are written as in SPARQL's paths: `:p` for a subject and `^:p` for an object."""
        return [*(side + name for name in self.predicates for side in ("", "^")), *self.classes]

    def _spelled(self, traits, counts):
        return {self._traits[trait]: count for trait, count in zip(traits.tolist(), counts.tolist(), strict=True)}
