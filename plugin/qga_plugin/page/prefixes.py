"""A generated query with prefixed names, for people to read and edit."""

import re

from rdflib.namespace import DCTERMS, FOAF, OWL, RDF, RDFS, SKOS, XSD

_CUSTOMARY = {
    str(namespace): prefix
    for prefix, namespace in {
        "dbo": "http://dbpedia.org/ontology/",
        "dbp": "http://dbpedia.org/property/",
        "dbr": "http://dbpedia.org/resource/",
        "dcterms": DCTERMS,
        "foaf": FOAF,
        "owl": OWL,
        "rdf": RDF,
        "rdfs": RDFS,
        "skos": SKOS,
        "wd": "http://www.wikidata.org/entity/",
        "wdt": "http://www.wikidata.org/prop/direct/",
        "xsd": XSD,
    }.items()
}
# Strings are matched only to be passed over. Local names are those that every store takes with no escape.
_STRING_OR_IRI = re.compile(
    r'"(?:[^"\\]|\\.)*"|<(?P<namespace>https?://[^\s<>"]*[/#])(?P<local>[A-Za-z]\w*)>', re.ASCII
)


def with_prefixes(sparql: str) -> str:
    prefixes: dict[str, str] = {}

    def shortened(match: re.Match[str]) -> str:
        if not (namespace := match["namespace"]):
            return match[0]
        if namespace not in prefixes:
            prefix = _CUSTOMARY.get(namespace) or _last_word(namespace)
            prefixes[namespace] = f"{prefix}{len(prefixes) + 1}" if prefix in prefixes.values() else prefix
        return f"{prefixes[namespace]}:{match['local']}"

    body = _STRING_OR_IRI.sub(shortened, sparql)
    return "".join(f"PREFIX {prefix}: <{namespace}>\n" for namespace, prefix in prefixes.items()) + body


def _last_word(namespace: str) -> str:
    host, _, path = namespace.partition("//")[2].lower().partition("/")
    words = re.findall("[a-z]+", path) or re.findall("[a-z]+", host)[-2:-1]
    return words[-1] if words else "ns"
