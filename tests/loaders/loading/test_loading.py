"""Whole loads: what they add, what they skip and what they report."""

import bz2
import io
import os
import shutil
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pyarrow.parquet as pq
import pyoxigraph as ox
import pytest

import qga
from qga.database import current_generation
from qga.errors import QgaError
from qga_loaders.reading import text
from tests.loaders.loading.databases import LABEL, generations, load, manifest, stored, towns, write

ANONYMOUS = f'_:a {LABEL} "Anon" .\n_:a <http://example.org/knows> _:b .\n'


def found(db, keywords):
    with qga.open(db) as engine:
        return [str(answer.term) for answer in engine.search(keywords)]


def test_a_load_adds_to_the_store_and_the_index(tmp_path, db):
    load(write(tmp_path / "a.nt", towns(0, 3)), db)
    os.remove(tmp_path / "a.nt")
    load([str(write(tmp_path / "b.nq", f'<a:paris> {LABEL} "Paris" <a:graph> .'))], str(db))
    assert [quad.graph_name for quad in stored(db)].count(ox.NamedNode("a:graph")) == 1
    assert (len(stored(db)), manifest(db)["triples"], len(generations(db))) == (4, 4, 1)
    assert (found(db, "Paris"), found(db, "Town 2")) == (["a:paris"], ["http://example.org/town2"])


def test_the_same_content_again_changes_nothing(tmp_path, db, monkeypatch):
    file = write(tmp_path / "a.ttl", ANONYMOUS + "[] <a:p> (1 2) .\n")
    load([file, file, tmp_path / "." / "a.ttl"], db)
    before = generations(db)
    load(file, db)
    load(shutil.copy(file, tmp_path / "moved.ttl"), db)
    with file.open() as piped:
        monkeypatch.setattr(sys, "stdin", piped)
        load(["-", write(tmp_path / "b.nt", towns(0, 1))], db)
        assert generations(db) != before
    assert len(stored(db)) == pq.read_table(current_generation(db).folder / "triples").num_rows == 8


def test_a_repeated_load_makes_no_generation(tmp_path, db, capsys):
    file = write(tmp_path / "a.nt", ANONYMOUS)
    load(file, db, profile="generic", model="none")
    before = generations(db)
    load(file, db, profile="generic", model="none", quiet=False)
    assert generations(db) == before
    assert "a.nt is already loaded" in capsys.readouterr().err


def test_a_changed_file_adds_with_a_warning_until_it_replaces(tmp_path, db, capsys):
    load(write(tmp_path / "a.nt", towns(0, 2)), db)
    load(write(tmp_path / "a.nt", towns(1, 4)), db)
    assert "a.nt has changed since it was loaded" in capsys.readouterr().err
    assert len(stored(db)) == 4
    load(tmp_path / "a.nt", db, replace=True)
    assert (len(stored(db)), len(manifest(db)["sources"])) == (3, 1)


def test_blank_nodes_hold_across_chunks_and_stay_apart_between_files(tmp_path, db, monkeypatch):
    monkeypatch.setattr(text, "CHUNK_BYTES", 1)
    content = ANONYMOUS.replace("\n", "\n" + towns(0, 1) * 4000, 1)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("c.nt", content)
        members.writestr("d.nt", content)
        members.writestr("README", "Two dumps.")
    load(
        [
            write(tmp_path / "a.nt", content),
            write(tmp_path / "b.nt", content),
            write(tmp_path / "z", archive.getvalue()),
        ],
        db,
    )
    subjects = [quad.subject for quad in stored(db) if isinstance(quad.subject, ox.BlankNode)]
    assert (len(subjects), len(set(subjects))) == (8, 4)
    staged = pq.read_table(current_generation(db).folder / "triples")["s"].to_pylist()
    assert set(map(str, subjects)) == {name for name in staged if name.startswith("_:")}


def test_a_folder_is_searched_for_rdf_and_may_hold_its_database(tmp_path, capsys):
    write(tmp_path / "a.NT", towns(0, 1))
    write(tmp_path / "deep/part-00000", towns(1, 2))
    write(tmp_path / "deep/empty.ttl.bz2", bz2.compress(b""))
    write(tmp_path / ".hidden/b.nt", towns(2, 3))
    write(tmp_path / "README.md", "Write triples so:\n" + towns(3, 4))
    write(tmp_path / "index\x1b[2J.html", "<!doctype html><title>Index of /</title>")
    write(tmp_path / "logo.svg", '<svg xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:RDF /></svg>')
    write(tmp_path / "query.rq", "PREFIX e: <a:>\nSELECT * { ?s e:p ?o }")
    (tmp_path / "deep/loop").symlink_to(tmp_path)
    load(tmp_path, tmp_path / "db")
    assert len(stored(tmp_path / "db")) == 2
    warnings = capsys.readouterr().err.splitlines()
    assert len(warnings) == 5
    assert "README.md: not in any RDF syntax" in warnings[0]
    assert r"index\x1b[2J.html: an HTML page" in warnings[1]
    assert "logo.svg: XML, but its root is not" in warnings[2]
    assert "query.rq: a SPARQL query" in warnings[3]
    assert "empty.ttl.bz2 is empty" in warnings[4]


def test_rejects_are_summed_up_written_down_and_kept(tmp_path, db, capsys):
    file = write(tmp_path / "a.nt", towns(0, 1) + '<a:s> <a:p> "\t\x1b[31m .\n<a:New York> <a:p> "x" .\n')
    load(file, db, quiet=False)
    report = capsys.readouterr().err
    assert "3 lines: 1 loaded, 1 repaired, 1 rejected, 0 blank or comment" in report
    assert "repaired 1: character not allowed in an IRI" in report
    assert f"1 line rejected; see {current_generation(db).folder / 'rejects.tsv'}" in report
    with pytest.raises(QgaError, match=r"a\.nt, line 2: unclosed quote"):
        load(file, db, strict=True)
    load(write(tmp_path / "b.nt", towns(1, 2) + "oops\n"), db)
    rows = [row.split("\t") for row in (current_generation(db).folder / "rejects.tsv").read_text().splitlines()]
    assert [(row[0], row[1], row[3]) for row in rows] == [
        ("file", "line", "text"),
        (str(file), "2", r'<a:s> <a:p> "\t\x1b[31m .'),
        (str(tmp_path / "b.nt"), "2", "oops"),
    ]


def test_a_chosen_profile_holds_for_later_loads(tmp_path, db):
    profile = write(tmp_path / "mine.toml", 'extends = "generic"\naliases = ["http://example.org/code"]\n')
    load(write(tmp_path / "a.nt", towns(0, 2)), db, profile=profile)
    profile.unlink()
    load(write(tmp_path / "b.nt", towns(2, 3)), db)
    assert manifest(db)["index"]["profile"] == "generic + profile.toml"
    load(tmp_path / "b.nt", db, profile="wikidata")
    assert (manifest(db)["index"]["profile"], len(stored(db))) == ("wikidata", 3)


def test_an_empty_file_is_valid_under_strict_but_replaces_nothing(tmp_path, db):
    empty = write(tmp_path / "empty.nt", "# nothing\n")
    load(empty, db, strict=True)
    assert stored(db) == []
    with pytest.raises(QgaError, match=r"empty\.nt is empty"):
        load(empty, db, strict=True, replace=True)


def test_little_memory_and_a_thread_give_the_same_store(tmp_path, db):
    long = ox.Literal("x" * (17 << 20))
    file = write(tmp_path / "a.nt", f"<a:s> <a:p> {long} .\n" + towns(0, 10))
    with ThreadPoolExecutor() as threads:
        threads.submit(load, file, db, memory="256M").result()
    assert len(stored(db)) == 11
    assert long in [quad.object for quad in stored(db)]


def test_an_unguarded_script_runs_once(tmp_path):
    write(tmp_path / "a.nt", towns(0, 2))
    write(tmp_path / "script.py", "import qga_loaders\nprint('once')\nqga_loaders.load('a.nt', 'db')\n")
    write(tmp_path / "work/queue.py", "raise SystemExit('the working folder must not be imported from')")
    os.rename(tmp_path / "a.nt", tmp_path / "work/a.nt")
    done = subprocess.run([sys.executable, "../script.py"], cwd=tmp_path / "work", capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "once\n"), done.stderr
    assert len(stored(tmp_path / "work/db")) == 2


@pytest.mark.slow
def test_all_the_awkward_dumps_load_together(shared, db):
    load(shared / "awkward", db)
    sources = manifest(db)["sources"]
    assert len(sources) == 25
    assert sum(sum(source["rejected"].values()) for source in sources) == 5
    for quad in stored(db):  # SPARQL can name every IRI
        assert all(ox.NamedNode(term.value) for term in quad.triple if isinstance(term, ox.NamedNode))
