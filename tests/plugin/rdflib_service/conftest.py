import pytest
import rdflib

import qga_plugin
from qga_plugin.demo import SAMPLE


@pytest.fixture
def graph(demo_db):
    graph = rdflib.Graph().parse(SAMPLE)
    qga_plugin.register(graph, demo_db)
    return graph
