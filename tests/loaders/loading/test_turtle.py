"""Turtle, TriG and N3 across chunks, and what a fault in them costs."""

import pytest

from qga_loaders.reading import text
from tests.loaders.loading.reading import canonical, parsed, read

PREFIX = "@prefix : <http://e.org/> .\n"


@pytest.fixture(params=[1, 1 << 20], ids=["a line a chunk", "one chunk"], autouse=True)
def chunk_size(request, monkeypatch):
    monkeypatch.setattr(text, "CHUNK_BYTES", request.param)


def test_state_is_carried_from_chunk_to_chunk():
    document = f"""\
<a:s> <a:p> _:shared .
<a:s> <a:p> <a:o>
  , <a:other> .
{PREFIX}BASE <http://other.org/>
:g {{
  <s> :p _:shared, [ :q (1 2.5 "a.") ] .
  <s> :says '''one .
<a:not> <a:a> <a:triple> .
# nor a comment''' .
}}
[] {{ :a :b :c .
  :d :e :f }}
PREFIX : <http://changed.org/>
:s :p :o.a, :o\\. .
"""
    result = read(document, "dump.trig", block=1)
    assert (canonical(result.quads), result.rejects) == (parsed(document), [])


@pytest.mark.parametrize(
    ("faulty", "lost"),
    [
        (':b :p 2 ;\n    :q "open ;\n    :r 4 .\n', ":q"),
        (":b :p 2 ;\n    unknown:q 3 ;\n    :r 4 .\n", "unknown:q"),
        (":b :p 2 ;\n    :r 4 .\n:x :y :z\n", ":x"),
        (":b :p 2 ;\n    :q { 3 ;\n    :r 4 .\n", ":q"),
        (':b :p 2 ;\n    :r 4 .\n:x :y """open .\n', ":x"),
    ],
)
def test_a_fault_costs_its_line(faulty, lost):
    document = f"{PREFIX}:a :p 1 .\n{faulty}:c :p 5 .\n"
    result = read(document, "dump.ttl", block=1)
    assert canonical(result.quads) == parsed(f"{PREFIX}:a :p 1 . :b :p 2 ; :r 4 . :c :p 5 .")
    (reject,) = result.rejects
    assert document.split("\n")[reject.line - 1].split()[0] == reject.text.split()[0].decode() == lost


def test_a_fault_never_gives_a_triple_to_the_wrong_subject():
    result = read(f"{PREFIX}:a :p 1 ;\n:b :p 2 ;\n    :q 3 .\n", "dump.ttl", block=1)
    assert canonical(result.quads) == parsed(f"{PREFIX}:a :p 1 .")
    assert result.rejected_lines == [3, 4]


def test_a_fault_in_a_graph_leaves_the_rest_in_that_graph():
    result = read(f"{PREFIX}:g {{\n:a :p 1 .\n:b oops .\n:c :p <x y> .\n}}\n:d :p 4 .\n", "dump.trig", block=1)
    assert canonical(result.quads) == parsed(f"{PREFIX}:g {{ :a :p 1 . :c :p <x%20y> }} :d :p 4 .")
    assert result.rejected_lines == [4]


def test_rules_of_n3_are_set_aside():
    result = read(f"{PREFIX}:a :p 1 .\n{{ ?x :p 1 . }} => {{ ?x :q 2 . }} .\n:b :p 2 .\n", "dump.n3", block=1)
    assert canonical(result.quads) == parsed(f"{PREFIX}:a :p 1 . :b :p 2 .")
    assert [(reject.line, reject.cause[:7]) for reject in result.rejects] == [(3, "N3 rule")]


def test_strict_names_the_line_of_the_fault():
    result = read(f"{PREFIX}:a :p 1 .\n\n:b :p 2 ;\n  :q oops .\n", "dump.ttl", strict=True, block=1)
    assert result.rejects[0].line == 5


def test_anonymous_nodes_get_the_same_labels_every_time():
    document = f"{PREFIX}:a :p [ :q [] ], (1 2) .\n"
    assert read(document, "dump.ttl").quads == read(document, "dump.ttl").quads
