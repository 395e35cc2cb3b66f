"""Fixtures that every part of the suite shares."""

import os
from pathlib import Path

import pytest

from tests.requirements import require


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data: real graphs, dirty dumps and the W3C suites."""
    folder = Path(os.environ.get("QGA_TEST_DATA", Path(__file__).parents[2] / "shared"))
    require((folder / "bench").is_dir(), "the outside data is absent; set QGA_TEST_DATA to its folder")
    return folder


@pytest.fixture
def scripted(monkeypatch):
    """Every engine in this process reads keywords as `tests.readings` says."""
    from tests.readings import Scripted

    monkeypatch.setattr("qga.engine._LazyMethod.get", lambda self: Scripted())


@pytest.fixture(scope="session")
def demo_db(tmp_path_factory):
    """The sample graph, loaded once. Tests must not change it."""
    import qga_loaders
    import qga_plugin

    db = tmp_path_factory.mktemp("demo") / "db"
    qga_loaders.load([Path(qga_plugin.__file__).with_name("sample.ttl")], db)
    return db
