"""A database that an earlier release made must go on working. docs/format.md says how the archive was made."""

import tarfile
from pathlib import Path

import pyoxigraph
import pytest

import qga
import qga_loaders
from qga.database import FORMAT_VERSION
from qga_loaders.database.summary import describe
from qga_plugin.rewriting import rewrite

HERE = Path(__file__).parent


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def db(request, tmp_path):
    with tarfile.open(HERE / f"format-{request.param}.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # since Python 3.11.4
        archive.extractall(tmp_path)
    assert f"format version  {request.param}\n" in describe(tmp_path / "db")
    return tmp_path / "db"


def labels(engine, keywords, **settings):
    return [answer.label for answer in engine.search(keywords, **settings)]


@pytest.mark.parametrize("settings", [{}, {"method": "paper"}, {"cost": "cooccur"}], ids=str)
def test_it_is_searched(db, settings):
    with qga.open(db, **settings) as engine:
        assert labels(engine, "Inn mouth") == ["Danube"]
        assert labels(engine, "Inn mouth", language="de") == ["Donau"]
        assert labels(engine, "Donau length") == ["2850"]
        assert labels(engine, "water") == ["Black Sea", "Danube", "Inn"]


def test_it_answers_sparql(db):
    query = 'SELECT ?km { SERVICE <qga:> { ?x keyword:search "Inn mouth" } ?x <http://example.org/length> ?km }'
    with qga.open(db) as engine:
        store = engine.backend.store
        assert set(store) == set(pyoxigraph.parse(path=HERE / "format-1.ttl"))
        assert [row["km"].value for row in store.query(rewrite(query, engine))] == ["2850"]


def test_reindexing_adds_the_text_index(db):
    query = 'SELECT ?x { ?x keyword:text "seas" }'
    if "format version  1" in describe(db):
        with qga.open(db) as engine, pytest.raises(qga.QgaError, match="qga-load --reindex"):
            rewrite(query, engine)
    qga_loaders.load(db=db, reindex=True, quiet=True)
    assert f"format version  {FORMAT_VERSION}\n" in describe(db)
    with qga.open(db) as engine:
        store = engine.backend.store
        assert set(store) == set(pyoxigraph.parse(path=HERE / "format-1.ttl"))
        assert [row["x"].value for row in store.query(rewrite(query, engine))] == ["http://example.org/black_sea"]


def test_a_load_adds_to_it(db, tmp_path):
    (tmp_path / "more.ttl").write_text("@prefix : <http://example.org/> . :Salzach a :River ; :mouth :inn .")
    qga_loaders.load(tmp_path / "more.ttl", db, model="none", quiet=True)
    with qga.open(db) as engine:
        assert labels(engine, "rivers") == ["Danube", "Inn", "Salzach"]
