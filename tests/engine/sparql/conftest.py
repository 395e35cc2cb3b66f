import pytest
from rdflib import Graph

from qga.backends.endpoint import EndpointBackend
from qga.backends.graph import GraphBackend
from tests.engine.sparql.ships import DATA
from tests.upstreams import Oxigraph, Virtuoso


@pytest.fixture(scope="session", params=[Graph, Oxigraph, Virtuoso])
def store(request, tmp_path_factory):
    if request.param is Graph:
        yield GraphBackend(Graph().parse(data=DATA))
        return
    folder = tmp_path_factory.mktemp("store")
    (folder / "ships.ttl").write_text(DATA)
    with request.param(folder, [folder / "ships.ttl"]) as running:
        yield EndpointBackend(running.url)
