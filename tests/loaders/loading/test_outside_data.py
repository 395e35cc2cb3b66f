"""Real dirty dumps, and the W3C syntax suites."""

import tarfile
from pathlib import PurePosixPath

import pyoxigraph as ox
import pytest

from qga_loaders.errors import InputError
from tests.loaders.loading.reading import canonical, read

MANIFEST_QUERY = """
PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
SELECT ?kind ?action ?result { ?test a ?kind ; mf:action ?action OPTIONAL { ?test mf:result ?result } }
"""


@pytest.mark.parametrize(
    ("name", "good", "bad", "beyond_repair"),
    [
        ("dbpedia-faulty-chars.ttl.bz2", 8542, 56, 2),
        ("dbpedia-2019-de.ttl.bz2", 27, 73, 0),
        ("freebase-basekb.nt.gz", 10348, 1, 0),
        ("nine-bad-lines.nt", 100, 9, 3),
    ],
)
def test_every_line_of_a_dirty_dump_is_loaded_or_rejected(shared, name, good, bad, beyond_repair):
    result = read((shared / "awkward" / name).read_bytes(), name)
    assert len(result.rejects) == beyond_repair
    assert len(result.quads) + beyond_repair == good + bad == result.tally.lines - result.tally.blank


def test_the_turtle_dump_of_freebase_is_read_whole(shared):
    data = (shared / "awkward/freebase-2012.ttl").read_bytes()
    result = read(data, "freebase-2012.ttl")
    assert (len(result.quads), result.rejects) == (sum(line.startswith(b"ns:") for line in data.splitlines()), [])


@pytest.mark.parametrize("suite", ["rdf-n-triples", "rdf-n-quads", "rdf-turtle"])
def test_w3c_syntax_suite(shared, suite):
    with tarfile.open(shared / "w3c-rdf-tests.tar.gz") as archive:
        members = [member for member in archive if member.isfile() and PurePosixPath(member.name).parent.name == suite]
        files = {PurePosixPath(member.name).name: archive.extractfile(member).read() for member in members}
    base = f"https://w3c.github.io/rdf-tests/rdf/rdf11/{suite}/"
    manifest = ox.Store()
    manifest.load(files["manifest.ttl"], ox.RdfFormat.TURTLE, base_iri=base)
    tests = list(manifest.query(MANIFEST_QUERY))

    def passes(kind, action, expected):
        name = action.value.removeprefix(base)
        try:
            result = read(files[name], name, strict=True, base=action.value)
        except InputError:
            return "Negative" in kind.value
        if "Negative" in kind.value or result.rejects:
            return "Negative" in kind.value and bool(result.rejects)
        return expected is None or canonical(result.quads) == canonical(
            ox.parse(files[expected.value.removeprefix(base)], ox.RdfFormat.N_TRIPLES)
        )

    assert len(tests) >= 70
    assert [test["action"].value.removeprefix(base) for test in tests if not passes(*test)] == []
