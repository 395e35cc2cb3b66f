"""What the rewriter refuses, and what it leaves alone. Neither takes a search."""

import contextlib

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

import qga_plugin
from qga_plugin.rewriting import RewriteError, has_keyword_block, rewrite
from qga_plugin.rewriting.named_graphs import MAX_GRAPHS
from qga_plugin.rewriting.rewriter import MAX_BLOCKS, MAX_SEARCHES
from qga_plugin.rewriting.tree import MAX_NESTING
from tests.plugin.rewriting.stores import THING

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

BLOCK = 'SERVICE <qga:> { ?x keyword:search "Canada capital" }'


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("keyword:limt 3", r"keyword:limt is not an option; did you mean keyword:limit\?"),
        ("keyword:zzz 3", "keyword:zzz is not an option; the options are search, "),
        ('keyword:search "b"', "keyword:search is repeated"),
        ("keyword:limit 1, 2", "keyword:limit is repeated"),
        ('keyword:limit "3"', 'keyword:limit takes an integer of 0 or more, not "3"'),
        ("keyword:minConfidence 1.5", "keyword:minConfidence takes a number from 0 to 1, not 1.5"),
        ('keyword:minConfidence "0.5"', "keyword:minConfidence takes a number"),
        ("keyword:minconfidence 0", r".* did you mean keyword:minConfidence\?"),
        ("keyword:limit -1", "keyword:limit takes an integer"),
        ("keyword:limit 1.0", "keyword:limit takes an integer"),
        ("keyword:limit " + "9" * 5000, "keyword:limit takes an integer"),
        ("keyword:limit 1 keyword:rank ?r", "keyword:limit takes one object"),
        ("keyword:interpretations 0", "keyword:interpretations takes an integer from 1 to 100"),
        ("keyword:interpretations ?n", "keyword:interpretations takes an integer"),
        ("keyword:rank 1", "keyword:rank takes a variable, not 1"),
        ("keyword:label ?x", "keyword:label needs a variable of its own"),
        ('keyword:term "a"', "keyword:term belongs within keyword:bind"),
        ('keyword:bind "a"', "keyword:bind takes "),
        ('keyword:bind [ keyword:term "a" ]', "keyword:bind takes "),
        ("keyword:bind [ keyword:term 1 ; keyword:to ?u ]", "keyword:term takes a string"),
        ('keyword:bind [ keyword:term "a" ; keyword:to ?u ; keyword:limit 1 ]', "keyword:limit belongs beside"),
        ("".join(f'keyword:bind [keyword:term "a"; keyword:to ?u{n}];' for n in range(33)), "keyword:bind may stand"),
        (". ?y keyword:limit 1", "keyword:limit needs a keyword:search on its subject"),
        (". ?y keyword:to ?u", "keyword:to needs a keyword:bind"),
        (". ?y keyword:search 1", "keyword:search takes a string, not 1"),
        (". ?y keyword:search ?k", r"keyword:search takes a string, or a variable given by VALUES .* not \?k"),
        (". ?y keyword:search ?k VALUES ?k { UNDEF }", "keyword:search takes a string, not UNDEF"),
        ('. e:y keyword:search "a"', "e:y has a prefix that is not declared"),
        ('. _:y keyword:search "a" . _:y a ?c', "keyword:search cannot share a blank node"),
        ('. ?y ?p [ keyword:search "a" ]', "the subject of keyword:search must be a variable"),
        (r'. ?y keyword:search "\q"', r"a string has the unknown escape \\q"),
        ('. ?y keyword:search "a', "this string is never closed"),
        (")", r"this \) closes nothing"),
        ("} SERVICE <qga:> { ?y <urn:search> 'a'", "the block needs a triple"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_option_is_named_with_its_line(option, message):
    query = f'SELECT * {{ SERVICE <qga:> {{\n?x keyword:search "a" ;\n{option}\n}} }}'
    assert has_keyword_block(query)
    with pytest.raises(RewriteError, match=f"^line 3: {message}"):
        rewrite(query, engine=None)


def test_a_relative_graph_needs_a_base():
    with pytest.raises(RewriteError, match="the graph <g> needs an absolute IRI"):
        rewrite(f"ASK FROM <g> {{ {BLOCK} }}", engine=None)


def test_a_graph_variable_that_spans_too_many_graphs(demo_db):
    dataset = rdflib.Dataset(default_union=True)
    canada, capital = rdflib.URIRef(f"{THING}Canada"), rdflib.URIRef("http://example.org/vocabulary/capital")
    for number in range(MAX_GRAPHS + 1):
        dataset.graph(rdflib.URIRef(f"urn:g{number}")).add((canada, capital, rdflib.URIRef(f"{THING}Ottawa")))
    qga_plugin.register(dataset, demo_db)
    with pytest.raises(RewriteError, match=f"^line 1: .* more than {MAX_GRAPHS} graphs"):
        dataset.query(f"ASK {{ GRAPH ?g {{ {BLOCK} }} }}")


def test_the_short_construct_is_refused():
    with pytest.raises(RewriteError, match="needs a template"):
        rewrite('CONSTRUCT WHERE { ?x keyword:search "a" }', engine=None)


@pytest.mark.parametrize("keywords", ["", "word " * 33, "a" * 1001])
def test_keywords_that_the_engine_refuses(engine, keywords):
    with pytest.raises(RewriteError, match=r"^line 2: keyword:search: "):
        rewrite(f'ASK {{\n?x keyword:search "{keywords}" }}', engine)


@pytest.mark.parametrize(
    ("pattern", "limit"),
    [
        (BLOCK * (MAX_BLOCKS + 1), MAX_BLOCKS),
        ("{" * MAX_NESTING + BLOCK + "}" * MAX_NESTING, MAX_NESTING),
        (f"?x keyword:search ?k VALUES ?k {{ {' '.join(repr(str(n)) for n in range(101))} }}", MAX_SEARCHES),
    ],
    ids=["blocks", "nesting", "searches"],
)
def test_limits_hold_even_when_silent(pattern, limit):
    with pytest.raises(RewriteError, match=f" {limit} "):
        rewrite(f"ASK {{ SERVICE SILENT <qga:> {{ {pattern} }} }}", engine=None)


@pytest.mark.parametrize(
    "query",
    [
        f"ASK {{ ?s ?p '{BLOCK}' }} # {BLOCK}",
        f'ASK {{ ?s ?p """a "" \\""" \n{BLOCK}""" }}',
        "ASK { ?s <http://example.org/keyword:search> 'a' ; ?p <keyword:search> }",
        "PREFIX keyword: <http://example.org/> ASK { ?x keyword:search 'a' }",
        f"ASK {{ SERVICE <http://example.org/sparql> {{ {BLOCK} ?y keyword:search 'a' }} }}",
        "CONSTRUCT { ?s <keyword:search> 'a' } { ?s ?p ?o }",
        "not { SPARQL ' keyword:search",
    ],
)
def test_what_only_looks_like_a_block_is_left_alone(query):
    assert not has_keyword_block(query)
    assert rewrite(query, engine=None) == query


def test_all_around_a_block_keeps_its_bytes_and_its_lines(engine):
    before = (
        "DEFINE sql:big-data-const 0\r\nSELECT  * {\t?s ns:a.b.c ?o OPTION (TRANSITIVE) FILTER((?a<3)&&?b>2) {} # é\n"
    )
    after = "\n?o bif:contains \"'a'\" }  # the end"
    rewritten = rewrite(f"{before}SERVICE <qga:> {{\n?x keyword:search\n'Canada capital' }}{after}", engine)
    assert rewritten.startswith(before)
    assert rewritten.endswith(after)
    assert rewritten.count("\n") == 5


WORDS = """. ; , ?x ?k _:b 'qzxv' 1 a <qga:> keyword:search keyword:bind keyword:to keyword:term ^^ @en
SERVICE SILENT VALUES GRAPH FILTER EXISTS OPTIONAL SELECT CONSTRUCT FROM NAMED UNION"""
SOUP = st.recursive(
    st.sampled_from([*WORDS.split(), "?x keyword:search 'qzxv'"]),
    lambda inner: st.builds(
        lambda pair, parts: f"{pair[0]} {' '.join(parts)} {pair[1]}",
        st.sampled_from(["{}", "{}", "()", "[]", "  "]),
        st.lists(inner, max_size=6),
    ),
    max_leaves=20,
)


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(SOUP, SOUP)
def test_any_jumble_is_rewritten_or_refused(engine, head, body):
    with contextlib.suppress(RewriteError):
        query = f"{head} {{ {body} }}"
        assert (rewrite(query, engine) != query) == has_keyword_block(query)
