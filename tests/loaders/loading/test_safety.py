"""Whatever happens to a load, the old database stays whole."""

import gzip
import json
import os
import shlex
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil
import pytest

import qga
from qga.database import current_generation
from qga.errors import DatabaseError, QgaError
from tests.loaders.loading.databases import COMMAND, generations, load, stored, towns, write
from tests.upstreams import wait_until


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    load(write(folder / "a.nt", towns(0, 5)), folder / "db", model="none")
    return folder / "db"


@pytest.fixture
def db(original, tmp_path):
    """A copy, which must work as well as the original."""
    return shutil.copytree(original, tmp_path / "db")


def assert_whole(db, triples=5):
    assert len(stored(db)) == triples
    with qga.open(db) as engine:
        assert [str(answer.term) for answer in engine.search("Town 3")] == ["http://example.org/town3"]


@contextmanager
def running(*arguments):
    with subprocess.Popen([*COMMAND, *arguments], stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def store_process(process):
    return wait_until(psutil.Process(process.pid).children, "the store's process")[0]


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize(
    "moment",
    [
        "checksums",
        *(pytest.param(stage, marks=pytest.mark.slow) for stage in ("reading", "indexing names", "embedding")),
    ],
)
def test_a_kill_loses_nothing_and_the_next_load_clears_up(tmp_path, db, moment):
    with running(write(tmp_path / "big.nt", towns(5, 30_000)), "--db", db) as process:
        assert any(line.startswith(moment) for line in process.stderr)
        children = psutil.Process(process.pid).children()
    wait_until(lambda: all(map(has_ended, children)), "the store's process to end")
    triples = len(stored(db))
    assert triples in (5, 30_000)  # the kill may come just after the switch
    assert_whole(db, triples)
    load(write(tmp_path / "small.nt", towns(-1, 0)), db)
    assert (len(generations(db)), len(stored(db))) == (1, triples + 1)


@pytest.mark.parametrize("number", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.slow)])
def test_a_second_load_is_refused_and_an_interrupt_clears_up(tmp_path, db, number):
    before = generations(db)
    with running("-", "--db", db) as process:
        child = store_process(process)
        with pytest.raises(QgaError, match="another load is already writing"):
            load(write(tmp_path / "b.nt", towns(5, 6)), db)
        process.send_signal(number)
        assert process.wait() == 128 + number
        assert process.stderr.read() == "stopped; the database is whole\n"
    assert has_ended(child)
    assert generations(db) == before
    assert_whole(db)


def test_the_death_of_the_store_fails_the_load(db):
    with running("-", "--db", db) as process:
        store_process(process).kill()
        report = process.communicate(towns(5, 9))[1]
    assert process.returncode == 1
    assert "error: the store's process was killed by signal 9" in report
    assert_whole(db)


@pytest.mark.parametrize(
    "free", [100, *(pytest.param(free, marks=pytest.mark.slow) for free in (0, 400, 1000, 2500, 5000))]
)
def test_a_full_disk_loses_nothing(tmp_path, db, free):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    can_mount = shutil.which("unshare") and subprocess.run([*mount, f"mount -t tmpfs none {disk}"]).returncode == 0
    if not can_mount:
        pytest.skip("this system does not let a user mount a small disk")
    script = f"""
        mount -t tmpfs -o size=16m none disk && cp -r db disk/db || exit 9
        head -c $(( ($(df -k --output=avail disk | tail -1) - {free}) * 1024 )) /dev/zero > disk/ballast
        {shlex.join(COMMAND)} big.nt --db disk/db; status=$?
        cp -r disk/db after; exit $status
    """
    write(tmp_path / "big.nt", towns(5, 30_000))
    done = subprocess.run([*mount, script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    assert done.stderr.splitlines()[-1].startswith("error: the disk is full"), done.stderr
    assert "Traceback" not in done.stderr
    assert generations(tmp_path / "after") == generations(db)
    assert_whole(tmp_path / "after")


def test_a_file_that_breaks_off_fails_the_whole_load(tmp_path, db):
    cut = write(tmp_path / "cut.nt.gz", gzip.compress(towns(9, 9000).encode())[:-20])
    before = generations(db)
    with pytest.raises(QgaError, match=r"cut\.nt\.gz: the gzip archive is truncated"):
        load([write(tmp_path / "b.nt", towns(5, 9)), cut], db, replace=True)
    assert generations(db) == before
    assert_whole(db)


def test_a_generation_in_use_outlives_the_next_load(tmp_path, db):
    with qga.open(db) as engine:
        load(write(tmp_path / "b.nt", towns(10, 11)), db, replace=True)
        assert len(generations(db)) == 2
        assert len(engine.backend.select("SELECT * { ?s ?p ?o }")) == 5
    del engine
    load(tmp_path / "b.nt", db)
    assert generations(db) == [current_generation(db).name]


def test_another_folder_is_refused_and_a_users_files_are_kept(tmp_path, db):
    file = write(tmp_path / "notes/a.nt", towns(0, 1))
    with pytest.raises(QgaError, match="is not a QGA database"):
        load(file, tmp_path / "notes", replace=True)
    assert os.listdir(tmp_path / "notes") == ["a.nt"]
    note = write(db / "generation-notes/mine.txt", "mine")
    load(file, db, replace=True)
    assert note.read_text() == "mine"


def test_a_read_only_database_opens(tmp_path, db):
    for path in [db, *db.rglob("*")]:
        path.chmod(path.stat().st_mode & ~0o222)
    before = {path: path.stat().st_mtime_ns for path in db.rglob("*")}
    assert_whole(db)
    assert {path: path.stat().st_mtime_ns for path in db.rglob("*")} == before  # root could have written


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        (lambda db: (db / "qga.json").write_text("{"), "qga.json is not JSON"),
        (lambda db: next(db.glob("*/manifest.json")).unlink(), "manifest.json is missing"),
        (lambda db: next(db.glob("*/triples/*")).write_text("?"), "staged triples are missing"),
        (lambda db: (db / "qga.json").write_text(json.dumps({"format_version": 99})), "upgrade qga-sparql"),
    ],
)
def test_a_damaged_database_is_named_and_can_be_replaced(tmp_path, db, damage, named):
    damage(db)
    file = write(tmp_path / "b.nt", towns(2, 4))
    with pytest.raises(DatabaseError, match=named):
        load(file, db)
    load(file, db, replace=True)
    assert (len(stored(db)), len(generations(db))) == (2, 1)
