"""RDF/XML and JSON-LD: repairs, limits, and that nothing is fetched."""

import json
import select
import socket

import pytest

from qga_loaders.errors import InputError
from tests.loading.reading import read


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
