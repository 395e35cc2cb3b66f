"""N-Triples and N-Quads: repairs, rejects and the account of lines."""

import pyoxigraph as ox
import pytest

from qga_loaders.errors import InputError
from qga_loaders.reading.text import LONGEST_LINE
from tests.loaders.loading.reading import read

GOOD = b'<http://e.org/s> <http://e.org/p> "good" .\n'
LANG_STRING = b"<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>"


def around(value):
    return GOOD + b"<http://e.org/s> <http://e.org/p> " + value + b" .\n" + GOOD


@pytest.mark.parametrize("name", ["dump.nt", "dump.ttl"])
@pytest.mark.parametrize(
    ("faulty", "mended"),
    [
        (b"<http://e.org/New York>", ox.NamedNode("http://e.org/New%20York")),
        (b'<http://e.org/"Heroes">', ox.NamedNode("http://e.org/%22Heroes%22")),
        (rb"<http://e.org/\"Heroes\">", ox.NamedNode("http://e.org/%22Heroes%22")),
        (b"<http://e.org/100%_a%20b>", ox.NamedNode("http://e.org/100%25_a%20b")),
        (b"<http://e.org/a#b#c>", ox.NamedNode("http://e.org/a#b%23c")),
        (b"<http://e.org/{a|b}^`[c]>", ox.NamedNode("http://e.org/%7Ba%7Cb%7D%5E%60%5Bc%5D")),
        (b'"Press"^^' + LANG_STRING, ox.Literal("Press")),
        (b'"colour"@en_GB', ox.Literal("colour", language="en-gb")),
        (rb'"bell \x07 caf\xc3\xa9 \\x41"', ox.Literal("bell \x07 café \\x41")),
        (rb'"\uD83D\uDE00"', ox.Literal("😀")),
        (b'"Z\xfcrich \x80"', ox.Literal("Zürich €")),
        (b"<http://rdf.freebase.com/ns/Caf$00E9_$0028x$0029>", ox.NamedNode("http://rdf.freebase.com/ns/Café_(x)")),
    ],
)
def test_an_unambiguous_fault_is_repaired(name, faulty, mended):
    result = read(around(faulty), name)
    assert {quad.object for quad in result.quads} == {ox.Literal("good"), mended}
    assert (result.tally.repaired.total(), result.rejects) == (1, [])


def test_freebase_escapes_are_decoded_in_keys_but_prices_are_left():
    start = "<http://rdf.freebase.com/ns/m.1>\t<http://rdf.freebase.com/"
    result = read(f'{start}key/wikipedia.en>\t"AT$0026T"\t.\n{start}ns/type.object.name>\t"$1000 Reward"@en\t.\n')
    assert {quad.object.value for quad in result.quads} == {"AT&T", "$1000 Reward"}


@pytest.mark.parametrize("name", ["dump.nt", "dump.ttl", "dump"])
@pytest.mark.parametrize(
    ("faulty", "cause"),
    [
        (b'"never closed', "unclosed quote"),
        (b'"""never closed', ""),
        (b"", "malformed statement"),
        (rb'"half \uD800 pair"', "bad escape"),
        ('"Москва"'.encode("cp1251"), "not UTF-8"),
        (b'"x"@abcdefghijk', "bad language tag"),
        (b"<http://e.org/unclosed", ""),
        (b"\x00\x01", ""),
        pytest.param(b"<<( <a:s> <a:p> " * 20_000 + b"<a:o>" + b" )>>" * 20_000, "", id="deep triple terms"),
    ],
)
def test_a_bad_line_costs_that_line_only(name, faulty, cause):
    result = read(around(faulty), name)
    assert [quad.object.value for quad in result.quads] == ["good", "good"]
    assert result.rejected_lines == [2]
    assert cause in result.rejects[0].cause


def test_strict_repairs_nothing():
    result = read(around(b"<http://e.org/New York>"), strict=True)
    assert (result.rejected_lines, result.tally.repaired.total()) == ([2], 0)


def test_every_line_is_accounted_for():
    result = read(b"# caf\xe9\n\n" + around(b"<http://e.org/a b>") + around(b"<relative>") + b"  \t\n")
    assert str(result.tally) == "9 lines: 4 loaded, 1 repaired, 1 rejected, 3 blank or comment"
    assert result.rejected_lines == [7]


def test_only_blank_nodes_are_scoped():
    result = read('_:a <a:p> "_:a" _:g .\n_:a <a:p> _:b .\n<a:_:a> <a:p> "x _:a" .\n', "dump.nq")
    assert sorted(map(str, result.quads)) == [
        '<a:_:a> <a:p> "x _:a"',
        '_:d0xa <a:p> "_:a" _:d0xg',
        "_:d0xa <a:p> _:d0xb",
    ]


def test_misnamed_nquads_keep_their_graphs_beside_a_bad_line():
    result = read("<a:s> <a:p> <a:o> <a:g> .\nrubbish\n<a:s> <a:p> <a:o> <a:h> .\n", "dump.ttl")
    assert ([quad.graph_name.value for quad in result.quads], result.rejected_lines) == (["a:g", "a:h"], [2])


def test_a_literal_past_the_parsers_buffer_is_read():
    text = ("é" * 100 + "\n") * 90_000
    literal = ox.Literal(text, language="fr")
    assert read(f"<a:s> <a:p> {literal} .").quads[0].object == literal


def test_an_endless_line_is_refused_at_the_limit():
    sent = []

    def endless():
        yield GOOD + b'<a:s> <a:p> "'
        while True:
            sent.append(1 << 20)
            yield b"x" * (1 << 20)

    with pytest.raises(InputError, match="line 2 is longer than the limit of 64 MB"):
        read(endless())
    assert sum(sent) == LONGEST_LINE
