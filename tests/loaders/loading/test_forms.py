"""One graph in every syntax, compression and encoding gives the same triples. What is not a graph is named."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pyarrow as pa
import pyoxigraph as ox
import pytest

from qga_loaders.errors import InputError
from tests.loaders.loading.reading import canonical, parsed, read

TURTLE = """\
@prefix e: <http://example.org/> .
e:zürich e:name "Zürich"@de-CH, '''two
lines''' ;
    e:mayor [ e:name "Mauch" ] ;
    e:people 421878 .
"""
QUADS = list(ox.parse(TURTLE, ox.RdfFormat.TURTLE))
GRAPH = canonical(QUADS)
LINES = ox.serialize(QUADS, format=ox.RdfFormat.N_TRIPLES)
SYNTAXES = {"nt": "nt", "nq": "nq", "ttl": "ttl", "trig": "trig", "n3": "n3", "owl": "rdf", "jsonld": "jsonld"}


def written(suffix):
    if suffix in ("ttl", "trig", "n3"):
        return TURTLE.encode()
    return ox.serialize(QUADS, format=ox.RdfFormat.from_extension(SYNTAXES[suffix]))


def zipped(data, name="dump.nt"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"__MACOSX/._{name}", b"\0\5\x16\7")
        archive.writestr(f"folder/{name}", data)
    return file.getvalue()


def tarred(data):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        member = tarfile.TarInfo("./dump.nt")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


COMPRESSIONS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": lambda data: pa.compress(data, "zstd", asbytes=True),
}
PACKINGS = {
    **COMPRESSIONS,
    "zip": zipped,
    "tar": tarred,
    "nested": lambda data: gzip.compress(zipped(bz2.compress(data))),
}


@pytest.mark.parametrize("suffix", SYNTAXES)
@pytest.mark.parametrize("name", ["dump.{}", "DUMP.{}.GZ", "dump", "dump.nt", "dump.ttl", "dump.rdf", "dump.txt"])
def test_the_content_decides_the_syntax(suffix, name):
    result = read(written(suffix), name.format(suffix))
    assert (canonical(result.quads), result.rejects) == (GRAPH, [])


def test_turtle_with_no_prefixes_is_read_under_the_name_of_ntriples():
    text = "<a:s> <a:p> 1 ;\n  <a:q> 2 .\n"
    assert canonical(read(text, "dump.nt").quads) == parsed(text)


@pytest.mark.parametrize("suffix", ["nt", "ttl", "owl", "jsonld"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings_change_nothing(suffix, encoding, ending):
    text = written(suffix).decode().rstrip().replace("\n", ending)
    result = read(text.encode(encoding), f"dump.{suffix}", block=7)
    assert (canonical(result.quads), result.rejects) == (GRAPH, [])


@pytest.mark.parametrize("suffix", ["ttl", "owl"])
def test_mixed_line_endings_change_nothing(suffix):
    assert canonical(read(written(suffix).replace(b"two\n", b"two\r\n"), f"dump.{suffix}").quads) == GRAPH


@pytest.mark.parametrize("packing", PACKINGS)
def test_packed_files_are_known_by_content(packing):
    assert canonical(read(PACKINGS[packing](LINES), "download", block=50).quads) == GRAPH


@pytest.mark.parametrize("compression", COMPRESSIONS)
def test_joined_streams_are_all_read(compression):
    compress = COMPRESSIONS[compression]
    assert canonical(read(compress(LINES[:99]) + compress(b"") + compress(LINES[99:]), block=11).quads) == GRAPH


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("lost", [3, 60])
def test_a_truncated_archive_is_named(packing, lost):
    with pytest.raises(InputError, match="archive is truncated"):
        read(PACKINGS[packing](LINES)[:-lost])


@pytest.mark.parametrize("compression", COMPRESSIONS)
def test_a_damaged_second_stream_is_not_taken_for_the_end(compression):
    whole = COMPRESSIONS[compression](LINES)
    with pytest.raises(InputError, match=f"the {compression} archive is damaged"):
        read(whole + b"??" + whole[2:])


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"<!DOCTYPE html>\n<html><body>Not found</body></html>", "an HTML page"),
        (b"<html>\r\n<head><title>502 Bad Gateway</title></head>", "an HTML page"),
        (
            b'<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>',
            "XML, but not RDF/XML: its root is <Error>",
        ),
        (b'<?xml version="1.0"?>\n<Ontology xmlns="http://www.w3.org/2002/07/owl#">', "OWL/XML"),
        (
            b"# made by hand\nPrefix(:=<http://e.org/>)\nOntology(<http://e.org/o>)",
            "OWL functional syntax.*robot convert",
        ),
        (b"\nPrefix: : <http://e.org/>\nOntology: <http://e.org/o>\n", "OWL Manchester syntax.*robot convert"),
        (b"! a remark\nformat-version: 1.2\n\n[Term]\nid: X:1\n", "OBO format.*robot convert"),
        (b"[Term]\nid: X:1\n", "OBO format"),
        (b"$HDT\x01<http://purl.org/HDT/hdt#HDTv1>\0", "an HDT file.*hdt2rdf"),
        (b'{"error": "not found"}', "JSON, but not JSON-LD"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
        (bytes(range(256)), "a binary file"),
    ],
)
def test_what_is_not_rdf_is_named(content, named):
    with pytest.raises(InputError, match=named):
        read(content, "dump.nt.bz2")


def test_a_table_is_not_rdf():
    with pytest.raises(InputError, match="not in any RDF syntax"):
        read("name,people\nZürich,421878\n", "towns.csv")
