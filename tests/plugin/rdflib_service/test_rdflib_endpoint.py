"""A registered graph behind rdflib-endpoint, over HTTP."""

import importlib.util
import socket
import threading

import pytest
import rdflib
import urllib3

from tests.requirements import require
from tests.upstreams import wait_until

QUERY = (
    f"PREFIX rdfs: <{rdflib.RDFS}> "
    'SELECT ?name { SERVICE <qga:> { ?x keyword:search "Canada capital" } ?x rdfs:label ?name }'
)
ACCEPT = {"Accept": "application/sparql-results+json"}


@pytest.fixture
def url(graph):
    require(importlib.util.find_spec("rdflib_endpoint"), "rdflib-endpoint is absent: pip install '.[endpoint]'")
    import uvicorn
    from rdflib_endpoint import SparqlEndpoint

    server = uvicorn.Server(uvicorn.Config(SparqlEndpoint(graph=graph), log_config=None, ws="none"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            wait_until(lambda: server.started, "uvicorn")
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        finally:
            server.should_exit = True
            thread.join()


def test_each_way_of_sending_a_query(url):
    http = urllib3.PoolManager(headers=ACCEPT)
    responses = [
        http.request("GET", url, fields={"query": QUERY}),
        http.request("POST", url, fields={"query": QUERY}, encode_multipart=False),
        http.request("POST", url, body=QUERY, headers={**ACCEPT, "Content-Type": "application/sparql-query"}),
    ]
    for response in responses:
        assert [row["name"]["value"] for row in response.json()["results"]["bindings"]] == ["Ottawa"]


def test_a_faulty_option_is_a_400_that_names_it(url):
    response = urllib3.request("GET", url, fields={"query": 'ASK { ?x keyword:search "a" ; keyword:limt 1 }'})
    assert response.status == 400
    assert "line 1: keyword:limt" in response.json()["message"]
