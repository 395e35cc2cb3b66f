"""Real clients, as they come."""

import shutil
import subprocess

import pytest
import SPARQLWrapper
from rdflib import Graph, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from tests.plugin.server.running import CAPITAL, OTTAWA, Client
from tests.requirements import require
from tests.upstreams import Oxigraph


@pytest.mark.parametrize("method", [SPARQLWrapper.GET, SPARQLWrapper.POST])
@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::DeprecationWarning")
def test_sparqlwrapper(server, method):
    def convert(query, format):
        wrapper = SPARQLWrapper.SPARQLWrapper(server.endpoint, returnFormat=format)
        wrapper.setMethod(method)
        wrapper.setQuery(query)
        return wrapper.queryAndConvert()

    assert convert(CAPITAL, SPARQLWrapper.JSON)["results"]["bindings"] == [{"x": {"type": "uri", "value": OTTAWA}}]
    assert convert(CAPITAL, SPARQLWrapper.XML).getElementsByTagName("uri")[0].firstChild.data == OTTAWA
    assert convert(CAPITAL, SPARQLWrapper.CSV).split() == [b"x", OTTAWA.encode()]
    for format in (SPARQLWrapper.XML, SPARQLWrapper.RDFXML, SPARQLWrapper.JSONLD):
        assert URIRef(OTTAWA) in convert(CAPITAL.replace("SELECT", "DESCRIBE"), format).subjects()


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflib_sparql_store(server, method):
    store = SPARQLStore(server.endpoint, method=method)
    assert [row.x for row in store.query(CAPITAL)] == [URIRef(OTTAWA)]
    graph = Graph(store, identifier=URIRef("urn:x-rdflib:default"))
    capitals = graph.objects(URIRef("http://example.org/thing/Canada"), URIRef("http://example.org/vocabulary/capital"))
    assert list(capitals) == [URIRef(OTTAWA)]


def test_curl(server):
    require(shutil.which("curl"), "curl is absent")
    command = ["curl", "-fsS", "--noproxy", "*", "-H", "Accept: text/csv", "--data-urlencode", f"query={CAPITAL}"]
    done = subprocess.run([*command, server.endpoint], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["x", OTTAWA]


def test_an_oxigraph_server_federates_to_us(server, tmp_path):
    data = tmp_path / "rivers.nt"
    data.write_text(f'<{OTTAWA}> <urn:river> "Rideau" .\n<urn:Paris> <urn:river> "Seine" .\n')
    query = f"""PREFIX keyword: <keyword:>
        SELECT ?river ?rank WHERE {{
            SERVICE <{server.endpoint}> {{ ?x keyword:search "Canada capital" ; keyword:rank ?rank }}
            ?x <urn:river> ?river }}"""
    with Oxigraph(tmp_path, [data]) as oxigraph:
        reply = Client(oxigraph.port, oxigraph.path).query(query)
    assert (reply.values("river"), reply.values("rank")) == (["Rideau"], ["1"])
