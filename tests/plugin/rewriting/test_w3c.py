"""The queries of the W3C suites, the malformed ones too."""

import tarfile

import pyoxigraph
import pytest

from qga_plugin.rewriting import RewriteError, check_nesting, check_services, has_keyword_block, rewrite
from qga_plugin.rewriting.lexer import code
from qga_plugin.rewriting.prologue import Prologue
from qga_plugin.rewriting.scanning import Scan
from qga_plugin.rewriting.tree import Source


@pytest.fixture(scope="module")
def queries(shared):
    with tarfile.open(shared / "w3c-rdf-tests.tar.gz") as archive:
        found = {
            member.name: archive.extractfile(member).read().decode()
            for member in archive
            if member.name.endswith((".rq", ".ru"))
        }
    assert len(found) > 400
    return found


def calls_out(query):
    return any(token.word == "SERVICE" for token in code(query))


def is_valid(query):
    try:
        pyoxigraph.Store().query(query, base_iri="http://example.org/")
    except SyntaxError:
        return False
    except (RuntimeError, OSError):  # It parsed, but names a function or a service that Oxigraph lacks.
        pass
    return True


@pytest.mark.parametrize("remark", ["", "# SERVICE <qga:> { ?x keyword:search 'a' }\n", "PREFIX k: <keyword:>\n"])
def test_every_query_passes_byte_for_byte(queries, remark):
    for name, query in queries.items():
        assert not has_keyword_block(remark + query), name
        assert rewrite(remark + query, engine=None) == remark + query, name
        check_nesting(query)


def test_the_guard_refuses_exactly_those_with_a_service(queries):
    for name, query in queries.items():
        try:
            check_services(query, [])
        except RewriteError:
            assert calls_out(query), name
        else:
            assert not calls_out(query), name


def test_a_block_put_into_any_valid_query_is_found_and_leaves_it_valid(queries, engine):
    tried = 0
    for name, query in queries.items():
        if name.endswith(".ru") or calls_out(query) or not is_valid(query):
            continue
        assert not Scan(Source(query, Prologue(query))).sites, name
        for brace in (token for token in code(query) if token.text == "}"):
            changed = f'{query[: brace.start]} SERVICE <qga:> {{ ?new <keyword:search> "qzxv" }} {query[brace.start :]}'
            if is_valid(changed):
                tried += 1
                rewritten = rewrite(f"BASE <http://example.org/> {changed}", engine)
                assert not has_keyword_block(rewritten), name
                assert is_valid(rewritten), rewritten
    assert tried > 400
