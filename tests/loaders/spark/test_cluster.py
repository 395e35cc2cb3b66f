"""Spark must write the very files that the local engine does."""

import bz2
import gzip
import subprocess
import sys
from pathlib import Path

import pytest

import qga
import qga_loaders
import qga_plugin
from qga.database import INDEX, current_generation
from qga_loaders.reading.tally import REJECTS
from tests.loaders.indexing.graphs import contents, ntriples
from tests.loaders.indexing.test_generic_graph import COMPANY
from tests.loaders.indexing.test_ontologies import HALTERE, INSECTS, THESAURUS
from tests.loaders.indexing.test_wikibase import POTTERY
from tests.loaders.spark.standalone import Standalone, kill, require_spark
from tests.upstreams import Oxigraph, wait_until

pytestmark = pytest.mark.slow

LOAD = [sys.executable, "-c", "import sys, qga_loaders.command as command; sys.exit(command.main())"]
PROFILE = """
redirects = ["http://example.org/movedTo"]
synonyms = { "http://example.org/d1" = ["the lab"] }
"""


def dirty_lines():
    """Several splits' worth, with faults in each, and blank nodes that join one split to another."""
    for number in range(12_000):
        subject = f"<http://example.org/part/{number}>".encode()
        yield subject + b' <http://www.w3.org/2000/01/rdf-schema#label> "Part %d, \xf0\x9d\x94\x98nit" .\n' % number
        if number % 1000 == 0:
            yield subject + b' <http://example.org/note> "never closed .\n'
            yield subject + b' <http://example.org/note> "caf\xe9" .\n'
            yield subject + b' <http://example.org/note> "12\\n" .\n\n'
            yield subject + b" <http://example.org/in box> _:box .\n"
            yield subject + b" <http://example.org/movedTo> <http://example.org/part/%d> .\n" % (number + 1)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    require_spark()
    cluster = Standalone(tmp_path_factory.mktemp("spark"))
    try:
        cluster.start(workers=2)
        yield cluster
    finally:
        cluster.stop()


@pytest.fixture(scope="module")
def dumps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dumps") / "my [dumps] 100%"
    folder.mkdir()
    (folder / "a.nt").write_bytes(b"".join(dirty_lines()))
    (folder / "b.nt.gz").write_bytes(gzip.compress(ntriples(COMPANY)))
    (folder / "c.ttl.bz2").write_bytes(bz2.compress(b"<urn:a> <urn:p> <urn:b> .\n"))
    (folder / "d.ttl").write_bytes(Path(qga_plugin.__file__).with_name("sample.ttl").read_bytes())
    (folder / "e.nt").write_bytes(ntriples(INSECTS + HALTERE + THESAURUS))
    folder.with_name("profile.toml").write_text(PROFILE)
    return folder


def start_load(cluster, db, *arguments):
    command = [*LOAD, "--engine", "spark", "--master", cluster.url, "--model", "none", "--db", db, *arguments]
    with db.with_suffix(".log").open("w") as log:
        return subprocess.Popen(command, env=cluster.environment, cwd=db.parent, stdout=log, stderr=log)


def finish(load, db):
    try:
        return load.wait(1200), db.with_suffix(".log").read_text()
    finally:
        load.kill()


def test_a_file_that_is_not_lines_is_refused_by_name(cluster, dumps, tmp_path):
    db = tmp_path / "db"
    status, log = finish(
        start_load(cluster, db, (dumps / "d.ttl").as_uri().replace("%5B", "?").replace("%5D", "?")), db
    )
    assert status == 1
    assert log.splitlines()[-1].endswith(
        "d.ttl: Spark reads only files of one triple a line; give this one as a local path"
    )


def test_two_workers_index_an_endpoint_from_its_dump_on_a_lake(cluster, tmp_path):
    (tmp_path / "lake").mkdir()
    dump = tmp_path / "lake" / "part 1.nt"
    dump.write_bytes(ntriples(COMPANY))
    db = tmp_path / "db"
    with Oxigraph(tmp_path, [dump]) as endpoint:
        status, log = finish(start_load(cluster, db, "--endpoint", endpoint.url, dump.parent.as_uri()), db)
        assert status == 0, log
        assert current_generation(db).store_path is None
        with qga.open(db, model="none") as engine:
            assert [answer.label for answer in engine.search("salary Ada Okafor")] == ["90000"]


def test_a_wikibase_is_recognised_as_it_is_locally(cluster, tmp_path):
    dump, db = tmp_path / "pottery.nt", tmp_path / "spark"
    dump.write_bytes(ntriples(POTTERY))
    status, log = finish(start_load(cluster, db, dump), db)
    assert (status, "profile wikibase" in log) == (0, True), log
    qga_loaders.load([dump], tmp_path / "local", model="none", quiet=True)
    spark, local = current_generation(db), current_generation(tmp_path / "local")
    assert contents(spark.folder / INDEX) == contents(local.folder / INDEX)


def test_a_worker_killed_mid_job_changes_no_byte(cluster, dumps, tmp_path):
    profile, db = dumps.with_name("profile.toml"), tmp_path / "spark"
    load = start_load(cluster, db, dumps, "--profile", profile)
    try:
        # A staged file in the scratch folder shows that parsing has begun; it has several splits to go.
        wait_until(lambda: load.poll() is not None or any(db.glob("*/scratch/*/*/*.parquet")), "the first task", 600)
        kill(cluster.processes[-1])
    finally:
        status, log = finish(load, db)
    assert status == 0, log
    assert cluster.worker_states() == ["ALIVE", "DEAD"]

    qga_loaders.load([dumps], tmp_path / "local", profile=profile, model="none", quiet=True)
    spark, local = current_generation(db), current_generation(tmp_path / "local")
    assert contents(spark.folder / INDEX) == contents(local.folder / INDEX)
    rejects = (spark.folder / REJECTS).read_text()
    assert (rejects, len(rejects.splitlines())) == ((local.folder / REJECTS).read_text(), 1 + 12)
    for record in (*spark.manifest["sources"], *local.manifest["sources"]):
        del record["loaded_at"]
    assert spark.manifest["sources"] == local.manifest["sources"]
    with qga.open(db, model="none") as engine:
        assert [answer.label for answer in engine.search("salary Ada Okafor")] == ["90000"]
