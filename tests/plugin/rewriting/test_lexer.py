import pyoxigraph
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qga_plugin.rewriting import RewriteError, check_nesting, check_services, has_keyword_block, query_form
from qga_plugin.rewriting.lexer import code, lex
from qga_plugin.rewriting.prologue import Prologue
from qga_plugin.rewriting.tree import MAX_NESTING, Source

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)
BLOCK = "SERVICE <qga:> { ?x keyword:search 'a' }"
PIECES = st.sampled_from([*"\"'\\<>#{}()[].:;,?$@^_-+ \n\r\ta1é😀", '"""', "'''", "true", "keyword:search", BLOCK])
TEXTS = st.lists(PIECES, max_size=30).map("".join)
TOKENS = [
    ("variable", "?x"),
    ("variable", "$größe_1"),
    ("iri", "<http://example.org/a#b?c&&d='e'>"),
    ("iri", "<>"),
    ("name", "ns:a.b.c"),
    ("name", r"dbr:Paris_\(band\)"),
    ("name", r"e:it\'s\#1%20"),
    ("name", ":"),
    ("name", "true:x"),
    ("blank", "_:b.1"),
    ("string", '"# <a> \\" \'"'),
    ("string", "''"),
    ("string", "'''a\n'' \\''''"),
    ("number", "-1.5e+3"),
    ("number", ".5"),
    ("boolean", "false"),
    ("word", "SERVICE"),
    ("language", "@de-CH-1996"),
    ("mark", "^^"),
    ("mark", "<<"),
    ("mark", "{"),
    ("mark", "."),
]


@seeded
@given(TEXTS | st.binary().map(lambda data: data.decode("latin-1")))
def test_the_tokens_of_any_text_cover_it_exactly(text):
    position = 0
    for token in lex(text):
        assert token.start == position < token.end
        assert text[token.start : token.end] == token.text
        position = token.end
    assert position == len(text)


@seeded
@given(st.lists(st.tuples(st.sampled_from(TOKENS), st.sampled_from([" ", "\n", "\t", " # \"'<{\n", " #\r"]))))
def test_tokens_written_in_any_order_are_read_back(written):
    text = "".join(token + gap for (_, token), gap in written)
    assert [(token.kind, token.text) for token in code(text)] == [token for token, _ in written]


@seeded
@given(TEXTS)
def test_a_string_means_what_oxigraph_takes_it_for_and_hides_any_block(value):
    query = f"SELECT ({pyoxigraph.Literal(value)} AS ?v) {{}}"
    source = Source(query, Prologue(query))
    (solution,) = pyoxigraph.Store().query(query)
    assert str(source.term(source.tree()[1].children[0])) == solution["v"].value == value
    assert not has_keyword_block(query)


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("?s e:p e:o.}", ["?s", "e:p", "e:o", ".", "}"]),
        ("1.SERVICE", ["1", ".", "SERVICE"]),
        ("true.SERVICE", ["true", ".", "SERVICE"]),
        ("(?a<3)&&?b>2", ["(", "?a", "<", "3", ")", "&", "&", "?b", ">", "2"]),
        ("<<<a> <b> <c>>>", ["<<", "<a>", "<b>", "<c>", ">>"]),
        ("?a<<urn:b>", ["?a", "<", "<urn:b>"]),
    ],
)
def test_tokens_need_no_spaces(text, tokens):
    assert [token.text for token in code(text)] == tokens


@pytest.mark.parametrize("unit", ['\\"', '"""\\', "a-", "a.", ".", "<", "<a", "<#", "_:", "1", "@a-", "e:a.", "true."])
def test_no_repetition_makes_the_lexer_quadratic(unit):
    """Quadratic work on this length would take many minutes, so no clock is needed."""
    text = unit * (100_000 // len(unit))
    assert sum(len(token.text) for token in lex(f'{text}"{text}')) == 2 * len(text) + 1


def test_the_guard_refuses_to_do_quadratic_work():
    with pytest.raises(RewriteError, match="cannot tell"):
        check_services("service" * 100_000, [])


@pytest.mark.parametrize(
    ("query", "form"),
    [
        ("# ASK\nPREFIX select: <urn:ask> BASE <urn:b> construct {} {}", "CONSTRUCT"),
        ("select*{}", "SELECT"),
        ("ASKWHERE{}", "ASK"),
        ('DEFINE input:inference "select" DESCRIBE <urn:a>', "DESCRIBE"),
        ("INSERT { ?s ?p 1 } WHERE { SELECT * { ?s ?p ?o } }", None),
        ("", None),
    ],
)
def test_query_form(query, form):
    assert query_form(query) == form


@pytest.mark.parametrize("bracket", ["{", "(", "[", "<< "])
def test_nesting_is_refused_just_past_the_limit(bracket):
    check_nesting(bracket * MAX_NESTING + "'((((' # {{{{")
    with pytest.raises(RewriteError, match=f"line 2: .*nesting.*{MAX_NESTING}"):
        check_nesting(bracket * MAX_NESTING + "\n" + bracket)


def test_many_brackets_side_by_side_are_not_nesting():
    query = "ASK { VALUES (?x) {" + "(1)" * 1000 + "} " + BLOCK + "}"
    check_nesting(query)
    assert has_keyword_block(query)
