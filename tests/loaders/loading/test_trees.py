"""RDF/XML and JSON-LD: repairs, limits, and that nothing is fetched."""

import json
import select
import socket

import pytest

from qga.errors import QgaError
from qga_loaders.errors import InputError
from tests.loaders.loading.reading import read


def xml(value, entities="", encoding="UTF-8", about="http://e.org/s"):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n<!DOCTYPE rdf:RDF [{entities}]>\n'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e.org/">\n'
        f'<rdf:Description rdf:about="{about}"><e:p>{value}</e:p></rdf:Description>\n</rdf:RDF>\n'
    )


def laughs(levels):
    return '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(levels))


def test_entities_expand_as_xml_says():
    entities = """<!ENTITY e 'http://e.org/'><!ENTITY s "&e;s?a&amp;b"><!ENTITY v 'a "b"'><!ENTITY v "ignored">"""
    (quad,) = read(xml("&v;", entities, about="&s;"), "a.owl").quads
    assert (quad.subject.value, quad.object.value) == ("http://e.org/s?a&b", 'a "b"')


@pytest.mark.parametrize(
    "document",
    [
        xml("&e9;", laughs(9)),
        xml("unused", laughs(12)),
        xml("&a;", '<!ENTITY a "&b;"><!ENTITY b "&a;">'),
        xml("&a;" * 20_000, f'<!ENTITY a "{"x" * 100_000}">'),
    ],
    ids=["nested", "unused", "circular", "repeated"],
)
def test_runaway_entities_are_refused(document):
    with pytest.raises(InputError, match="runaway entity expansion"):
        read(document, "a.rdf")


def test_entities_in_a_comment_are_not_expanded():
    assert read(xml("x", f"<!-- {laughs(12)} -->"), "a.rdf").quads[0].object.value == "x"


@pytest.mark.parametrize(
    "document",
    [
        xml("&a;", '<!ENTITY a SYSTEM "URL">'),
        xml("x", '<!ENTITY % a SYSTEM "URL"> %a;'),
        json.dumps({"@context": "URL", "@id": "http://e.org/s", "name": "x"}),
        json.dumps({"@context": {"@version": 1.1, "@import": "URL"}, "@id": "http://e.org/s"}),
    ],
)
def test_nothing_is_fetched(document):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with pytest.raises(InputError, match="a load fetches nothing"):
            read(document.replace("URL", f"http://127.0.0.1:{listener.getsockname()[1]}/"), "dump")
        assert select.select([listener], [], [], 0)[0] == []


def test_a_declared_code_page_is_used_and_an_undeclared_one_named():
    assert read(xml("Москва", encoding="KOI8-R").encode("koi8-r"), "a.rdf").quads[0].object.value == "Москва"
    with pytest.raises(InputError, match="line 4 is not UTF-8"):
        read(xml("Zürich").encode("cp1252"), "a.rdf")


@pytest.mark.parametrize(
    "document",
    [xml("x", about="http://e.org/New York"), '{"@id": "http://e.org/New York", "http://e.org/p": "x"}'],
)
def test_a_bad_iri_is_repaired(document):
    result = read(document, "dump")
    assert (result.quads[0].subject.value, result.tally.repaired.total()) == ("http://e.org/New%20York", 1)


def test_json_keys_that_map_to_nothing_are_reported():
    result = read('{"@context": {"n": "a:p", "hidden": null}, "@id": "a:s", "n": 1, "b": 2, "hidden": 3}', "dump")
    assert [quad.predicate.value for quad in result.quads] == ["a:p"]
    assert [reject.text.split()[1] for reject in result.rejects] == [b"<b>"]


@pytest.mark.parametrize(
    ("document", "named"),
    [
        (xml("x").removesuffix("</rdf:RDF>\n"), "the XML is truncated"),
        (xml("a & b"), "malformed XML at line 4"),
        ('{"@id": "a:s", "a:p": [1,', "the JSON is truncated"),
        ('{"@id": "a:s",\n "a:p" 1}', "malformed JSON-LD at line 2"),
        pytest.param('{"@id": "a:s", "a:p":' * 30_000 + "1" + "}" * 30_000, "nested more than", id="deep"),
    ],
)
def test_a_broken_tree_is_named(document, named):
    with pytest.raises(InputError, match=named):
        read(document, "dump")


def test_json_too_big_for_the_memory_is_refused():
    with pytest.raises(InputError, match="raise --memory"):
        read(json.dumps({"@id": "a:s", "a:p": "x" * 2000}), "dump", memory=32_000)


def statements(result):
    return sorted(str(quad).replace("http://e.org/", "") for quad in result.quads)


def rdf(*elements, attributes=""):
    head = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e.org/" {attributes}>'
    return "\n".join([head, *elements, "</rdf:RDF>\n"])


def about(name, content):
    return f'<rdf:Description rdf:about="http://e.org/{name}">{content}</rdf:Description>'


@pytest.mark.parametrize("strict", [False, True])
def test_an_empty_language_is_no_language(strict):
    document = rdf(about("s", '<e:p xml:lang="">none</e:p><e:p>inherited</e:p>'), attributes='xml:lang="en"')
    result = read(document, "a.rdf", strict=strict)
    assert (statements(result), result.rejects) == (['<s> <p> "inherited"@en', '<s> <p> "none"'], [])


@pytest.mark.parametrize(
    "bad",
    [
        "<e:q><e:A/><e:B/></e:q>",
        "<e:q>some <b>bold</b> text</e:q>",
        '<e:q rdf:resource="http://e.org/o">text</e:q>',
        '<e:q><e:A rdf:nodeID="not a name"/></e:q>',
        '<e:q rdf:parseType="Collection"><e:A/><undeclared:B/></e:q>',
        "<undeclared:q>text</undeclared:q>",
    ],
)
@pytest.mark.parametrize("chunk", [40, 1 << 20])
def test_a_bad_element_costs_only_itself(bad, chunk, monkeypatch):
    monkeypatch.setattr("qga_loaders.reading.text.CHUNK_BYTES", chunk)
    monkeypatch.setattr("qga_loaders.reading.blocks.HEAD_BYTES", 120)
    inner = about("c", f"<!-- <e:x> -->\n{bad}<e:p><![CDATA[<3]]></e:p>")
    document = rdf(
        about("a", "<e:p>1</e:p>"), about("b", f"<e:p>2</e:p><e:r>{inner}</e:r>"), about("d", "<e:p>4</e:p>")
    )
    result = read("\n" + document, "a.rdf", block=40)
    assert statements(result) == ['<a> <p> "1"', '<b> <p> "2"', "<b> <r> <c>", '<c> <p> "<3"', '<d> <p> "4"']
    assert [(reject.line, reject.text.decode()) for reject in result.rejects] == [(5, bad)]


def test_stray_text_and_a_bad_subject_are_rejected():
    result = read(rdf("stray", about("a", "<e:p>1</e:p>"), about("b", "loose<e:p>2</e:p>")), "a.rdf")
    assert (statements(result), result.rejected_lines) == (['<a> <p> "1"'], [2, 4])


def test_an_element_too_long_to_hold_is_streamed(monkeypatch):
    monkeypatch.setattr("qga_loaders.reading.text.CHUNK_BYTES", 40)
    monkeypatch.setattr("qga_loaders.reading.blocks.HEAD_BYTES", 120)
    monkeypatch.setattr("qga_loaders.reading.rdf_xml._LONGEST_HELD", 500)
    long = about("b", "".join(f"<e:p>{number}</e:p>\n" for number in range(100)))
    assert len(read(rdf(about("a", "<e:p>1</e:p>"), long), "a.rdf", block=40).quads) == 101
    with pytest.raises(InputError, match="in or after the element at line 3"):
        read(rdf(about("a", "<e:p>1</e:p>"), long, about("c", "loose")), "a.rdf", block=40)


@pytest.mark.parametrize("context", ["https://schema.org", "http://schema.org/", ["https://schema.org/", {"x": "a:x"}]])
def test_schema_org_is_taken_as_a_vocabulary(context):
    document = json.dumps({"@context": context, "id": "http://e.org/s", "name": 'a "@context": "b"'})
    assert statements(read(document, "dump")) == [r'<s> <http://schema.org/name> "a \"@context\": \"b\""']


def test_other_contexts_come_from_their_copies(tmp_path):
    (tmp_path / "main").write_text(json.dumps({"@context": ["terms", {"q": {"@id": "e:q", "@context": "terms"}}]}))
    (tmp_path / "a=b").write_text(json.dumps({"@context": {"e": "http://e.org/", "p": "e:p"}}))
    copies = [f"http://e.org/main?v=1={tmp_path / 'main'}", f"http://e.org/terms={tmp_path / 'a=b'}"]
    document = json.dumps({"@context": "http://e.org/main?v=1", "@id": "e:s", "q": {"@id": "e:o", "p": "x"}})
    assert statements(read(document, "dump", context=copies)) == ['<o> <p> "x"', "<s> <q> <o>"]
    with pytest.raises(InputError, match=r"add --context http://e\.org/terms=FILE"):
        read(document, "dump", context=copies[:1])
    importing = json.dumps({"@context": {"@version": 1.1, "@import": "http://e.org/terms"}, "@id": "e:s", "p": "y"})
    assert statements(read(importing, "dump", context={"http://e.org/terms": tmp_path / "a=b"})) == ['<s> <p> "y"']


def test_a_bad_context_is_named(tmp_path):
    (tmp_path / "loop").write_text('{"@context": "http://e.org/loop"}')
    (tmp_path / "page").write_text("<html>")
    for copy, named in [
        ("no-file", "URL=FILE"),
        (f"a:b={tmp_path / 'absent'}", "cannot read the context"),
        (f"a:b={tmp_path / 'page'}", "is not JSON"),
        (f"http://e.org/loop={tmp_path / 'loop'}", "includes itself"),
    ]:
        with pytest.raises(QgaError, match=named):
            read('{"@context": "http://e.org/loop", "@id": "a:s"}', "dump", context=[copy])


def test_one_document_a_line():
    lines = [json.dumps({"@id": "_:b", "http://e.org/p": f"line {number}"}) for number in range(200)]
    lines[0], lines[7], lines[9] = lines[0][:-5], "# a remark", '{"@id": 5}'
    result = read("\n".join(lines), "dump.ndjson", memory=32_000)
    assert result.rejected_lines == [1, 10]
    assert len({quad.subject for quad in result.quads}) == len(result.quads) == 197


def test_a_comment_may_start_json_lines_or_trig():
    line = '{"@id": "a:s", "a:p": 1}\n'
    assert len(read("# exported today\n" + line + line, "dump").quads) == 2
    assert len(read("# exported today\n{ } { <a:s> <a:p> 1 }", "dump.trig").quads) == 1


@pytest.mark.parametrize("documents", [1, 3])
@pytest.mark.parametrize("name", ["dump.jsonl", "dump.jsonld", "dump.nt", "dump"])
@pytest.mark.parametrize(
    "first",
    ["{broken", "Export of 3 May", 'p": 1}', '{"@id": "a:s", "a', '{"@id": "a:s",', "<h1>Bad Gateway</h1>", "<?php"],
)
def test_a_bad_first_line_costs_only_itself(first, name, documents):
    lines = [json.dumps({"@id": "a:s", "a:p": str(number)}) for number in range(documents)]
    result = read("\n".join([first, *lines]), name)
    assert ([int(quad.object.value) for quad in result.quads], result.rejected_lines) == ([*range(documents)], [1])


def test_lines_of_json_within_one_document_are_not_documents():
    line = '{"@id": "a:s", "a:p": 1}\n'
    array = read("[\n" + ",\n".join([line] * 30) + "]", "dump.jsonld")
    assert (len(array.quads), array.rejects) == (30, [])
    [quad] = read(f"<a:s> <a:example> '''\n{line * 5}''' .", "dump.ttl").quads
    assert quad.object.value == "\n" + line * 5
    with pytest.raises(InputError, match="truncated"):
        read("[\n" + line, "dump.jsonld")
    with pytest.raises(InputError, match="an HTML page"):
        read(f'<html>\n<script type="application/ld+json">\n{line}</script></html>', "dump.jsonl")
