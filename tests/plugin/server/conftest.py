from pathlib import Path

import pytest

import qga_plugin
from tests.plugin.server.running import Server


@pytest.fixture(scope="session")
def sample():
    return Path(qga_plugin.__file__).with_name("sample.ttl")


@pytest.fixture(scope="session")
def server(tmp_path_factory, demo_db):
    """The sample graph at the default settings. Tests must leave it healthy."""
    with Server(tmp_path_factory.mktemp("server"), demo_db) as running:
        yield running
