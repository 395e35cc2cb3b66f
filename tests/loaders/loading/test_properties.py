"""The readers against Oxigraph's own parser, on generated graphs and on damaged text."""

from contextlib import suppress
from unittest.mock import patch

import pyoxigraph as ox
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from qga_loaders.errors import InputError
from qga_loaders.reading import text
from qga_loaders.reading.lines import parse_lines
from tests.loaders.loading.reading import canonical, read

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=80, suppress_health_check=list(HealthCheck)
)

PIECES = [*"\"'\\<>.;,#@^_:{}[]()%$ \t\n\rax0é\u2028😀\x00", '"""', "_:a", " .\n", "^^", "\\u00"]
iris = st.sampled_from(["a:b", "http://e.org/", "http://e.org/é.", "http://e.org/a#b", "http://e.org/_:a", "urn:x:%20"])
named = iris.map(ox.NamedNode)
nodes = named | st.sampled_from(["a", "b", "a.b", "0f" * 16]).map(ox.BlankNode)
strings = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)
literals = (
    strings.map(ox.Literal)
    | st.builds(ox.Literal, strings, language=st.sampled_from(["en", "de-CH", "zh-Hant-TW", "x-private"]))
    | st.builds(ox.Literal, strings, datatype=named)
)
quads = st.builds(ox.Quad, nodes, named, nodes | literals, st.none() | nodes)
graphs = st.lists(quads, min_size=1, max_size=8)
edits = st.lists(
    st.tuples(
        st.integers(0, 2000), st.integers(0, 2), st.sampled_from([*map(str.encode, PIECES), b"", b"\xff", b"\xed"])
    ),
    min_size=1,
    max_size=3,
)


def damaged(data, changes):
    for place, lost, added in changes:
        place %= len(data) + 1
        data = data[:place] + added + data[place + lost :]
    return data


def line_of(quad):
    return f"{quad} .".encode()


@seeded
@given(graphs, st.sampled_from(["nq", "trig", "jsonld"]), st.integers(1, 200), st.booleans())
def test_any_graph_survives_any_chunking(graph, suffix, chunk, strict):
    data = ox.serialize(graph, format=ox.RdfFormat.from_extension(suffix), prefixes={"e": "http://e.org/"})
    with patch.object(text, "CHUNK_BYTES", chunk):
        result = read(data, f"dump.{suffix}", block=chunk, strict=strict)
    assert (canonical(result.quads), result.rejects) == (canonical(graph), [])


@settings(seeded, max_examples=300)
@given(quads, edits)
def test_a_strict_line_is_accepted_exactly_when_oxigraph_accepts_it(quad, changes):
    line = damaged(line_of(quad), changes).replace(b"\n", b"")
    batch = parse_lines(line + b"\n", "x", strict=True)
    try:
        expected = canonical(ox.parse(line + b"\n", ox.RdfFormat.N_QUADS))
    except SyntaxError:
        assert (batch.nquads, len(batch.rejects) + batch.blank) == (b"", 1)
    else:
        assert (canonical(ox.parse(batch.nquads, ox.RdfFormat.N_QUADS)), batch.rejects) == (expected, [])


@settings(seeded, max_examples=150)
@given(quads, edits, st.sampled_from(["dump.nq", "dump.ttl"]))
def test_a_damaged_line_costs_no_other(quad, changes, name):
    line = damaged(line_of(quad), changes).replace(b"\n", b"").replace(b"\r", b"")
    result = read(b'<a:s> <a:good> "1" .\n' + line + b'\n<a:s> <a:good> "2" .\n<a:s> <a:good> "3" .\n', name)
    good = [str(quad) for quad in result.quads if quad.predicate.value == "a:good"]
    assert sorted(good) == [f'<a:s> <a:good> "{number}"' for number in (1, 2, 3)]
    assert result.rejected_lines in ([], [2])
    assert result.tally.lines == 4
    assert len(result.quads) > 3 or result.rejects or result.tally.blank


@settings(seeded, max_examples=150)
@given(graphs, edits, st.sampled_from(["trig", "rdf", "jsonld"]))
def test_a_damaged_document_is_read_whole_or_its_fault_is_told(graph, changes, suffix):
    syntax = ox.RdfFormat.from_extension(suffix)
    if suffix == "rdf":
        graph = [ox.Quad(quad.subject, ox.NamedNode("http://e.org/p"), quad.object) for quad in graph]
    data = damaged(ox.serialize(graph, format=syntax, prefixes={"e": "http://e.org/"}), changes)
    with suppress(InputError):
        result = read(data, f"dump.{suffix}")
        if suffix == "trig" and not (result.rejects or result.tally.repaired):
            assert len(set(result.quads)) == len(set(ox.parse(data, syntax, base_iri="http://example.org/base")))
