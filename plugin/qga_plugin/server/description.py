"""The SPARQL 1.1 Service Description of the embedded store."""

import pyoxigraph

from qga_plugin.server.formats import GRAPH_TYPES

_DESCRIPTION = """
@prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
@prefix format: <http://www.w3.org/ns/formats/> .
<> a sd:Service ;
    sd:endpoint <> ;
    sd:supportedLanguage sd:SPARQL11Query ;
    sd:feature sd:UnionDefaultGraph ;
    sd:propertyFeature <keyword:search> ;
    sd:resultFormat format:SPARQL_Results_JSON, format:SPARQL_Results_XML, format:SPARQL_Results_CSV,
        format:SPARQL_Results_TSV, format:Turtle, format:N-Triples, format:RDF_XML, format:JSON-LD .
"""


def service_description(endpoint: str, media_type: str) -> bytes:
    triples = pyoxigraph.parse(_DESCRIPTION, pyoxigraph.RdfFormat.TURTLE, base_iri=endpoint)
    return pyoxigraph.serialize(triples, format=pyoxigraph.RdfFormat.from_media_type(GRAPH_TYPES[media_type])) or b""
