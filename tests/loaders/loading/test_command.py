"""`qga-load` as a user meets it."""

import os
import pty
import signal
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from qga_loaders.command import main
from qga_loaders.reporting.sizes import size_bytes
from tests.loaders.loading.databases import COMMAND, generations, stored, towns, write


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("QGA_DB", raising=False)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    write(tmp_path / "a.nt", towns(0, 3))

    def run(*arguments):
        try:
            status = main(arguments)
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run


def test_a_load_and_its_description(run, tmp_path, monkeypatch):
    monkeypatch.setenv("QGA_DB", "mine")
    status, output, report = run("a.nt", "--memory", "2g", str(write(tmp_path / "b\x1b.nt", towns(2, 4) + "oops")))
    assert (status, output) == (0, "")
    assert "mine is ready: 4 triples; profile generic" in report
    assert "\r" not in report
    status, output, _ = run("--info")
    lines = [" ".join(line.split()) for line in output.splitlines()]
    assert {"format version 2", "holds 4 triples", "profile generic", f"source {tmp_path}/b\\x1b.nt"} <= set(lines)
    assert "rejected 1: malformed statement" in lines
    assert any(line.startswith("size") and "store" in line and "index" in line for line in lines)


@pytest.mark.parametrize(
    ("arguments", "status", "named"),
    [
        ([], 2, "give files or folders"),
        (["a.nt", "--info"], 2, "--info loads nothing"),
        (["a.nt", "--memory", "lots"], 2, "a size such as 4G"),
        (["a.nt", "--memory", "4"], 2, "at least 256M"),
        (["a.nt", "--profile", "dbpedai"], 2, "unknown profile"),
        (["missing.nt", "--model", "nothing"], 2, "no sentence model in nothing"),
        (["a.nt", "--master", "local[2]"], 2, "for the spark engine only"),
        (["--endpoint", "localhost:8890"], 2, "must look like http://"),
        (["--info"], 1, "no database at"),
        (["a.nt", "missing.nt"], 1, "missing.nt: no such file"),
        (["http://127.0.0.1/dump.nt"], 1, "use --endpoint"),
        (["a.nt", "--db", "a.nt"], 1, "is a file, not a database"),
        (["a.nt", "--db", "a.nt/db"], 1, "Not a directory"),
        (["a.nt", "--db", "caf\udce9"], 1, "is not UTF-8"),
        (["a.nt", "error.nt.gz"], 1, "error.nt.gz: an HTML page"),
        (["empty.nt"], 1, "empty.nt is empty"),
        (["prose.nt"], 1, "no triples to load: prose.nt, line 1"),
        (["nothing"], 1, "nothing holds no RDF files"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_nothing_behind(run, tmp_path, arguments, status, named):
    write(tmp_path / "error.nt.gz", "<!DOCTYPE html><h1>404</h1>")
    write(tmp_path / "empty.nt", "")
    write(tmp_path / "prose.nt", "Dear reader,\n")
    (tmp_path / "nothing").mkdir()
    outcome = run(*arguments)
    assert outcome[:2] == (status, "")
    assert named in outcome[2].splitlines()[-1]
    assert not (tmp_path / "qga-db").exists()


@pytest.mark.parametrize(("text", "size"), [("4G", 4 << 30), ("1.5 gb", 3 << 29), ("800MiB", 800 << 20), ("12", 12)])
def test_sizes(text, size):
    assert size_bytes(text) == size


def test_help_imports_nothing_heavy():
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    assert "qga-load dbpedia.nt.bz2" in done.stdout
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"duckdb", "numba", "numpy", "pyarrow", "rdflib"}


def test_a_terminal_gets_bars(tmp_path, db):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    shown = b""
    with subprocess.Popen([*COMMAND, write(tmp_path / "a.nt", towns(0, 3)), "--db", db], stderr=theirs):
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal, suppress(OSError):  # which is how a terminal ends
            while block := terminal.read(4096):
                shown += block
    assert b"\rreading:   0% |" in shown
    assert b"left" in shown
    assert len(stored(db)) == 3


def test_contexts_come_from_files_and_schema_org_gets_a_warning(run, tmp_path):
    write(tmp_path / "terms.json", '{"@context": {"size": "http://example.org/size"}}')
    write(tmp_path / "a.jsonld", '{"@context": ["https://schema.org", "http://example.org/terms"], "size": 3}')
    status, _, warnings = run("a.jsonld", "--db", "db", "--quiet", "--context", "http://example.org/terms=terms.json")
    assert (status, warnings.startswith("warning: schema.org's JSON-LD context was not fetched")) == (0, True)
    assert [quad.predicate.value for quad in stored(tmp_path / "db")] == ["http://example.org/size"]


def test_reindexing_needs_a_database_and_keeps_its_triples(run, tmp_path):
    status, _, error = run("--reindex")
    assert (status, "no database at" in error, (tmp_path / "qga-db").exists()) == (1, True, False)
    assert run("a.nt", "--model", "none")[0] == 0
    assert run("--reindex", "--replace")[0] == 2
    (tmp_path / "a.nt").unlink()
    assert run("--reindex")[0] == 0
    assert (len(stored(tmp_path / "qga-db")), generations(tmp_path / "qga-db")[0][:12]) == (3, "generation-2")
