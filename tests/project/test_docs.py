"""The examples of the docs on SPARQL and Python, each with the output that follows it."""

import importlib.util
import re
from pathlib import Path

import pyoxigraph
import pytest

import qga
from qga.settings import MAX_CHARACTERS, MAX_WORDS
from qga_plugin.rewriting import RewriteError, blocks, named_graphs, rewrite, rewriter, text_search, tree
from tests.requirements import require

DOCS = Path(__file__).parents[2] / "docs"


def examples(page, language):
    found = re.findall(rf"```{language}\n(.*?)```\n(?:```text\n(.*?)```)?", (DOCS / page).read_text(), re.DOTALL)
    assert found
    return found


@pytest.fixture(scope="module")
def engine(demo_db):
    with qga.open(demo_db) as engine:
        yield engine


def table_of(query, engine):
    try:
        result = engine.backend.store.query(rewrite(query, engine))
    except RewriteError as error:
        return [[str(error)]]
    if isinstance(result, pyoxigraph.QueryBoolean):
        return [[str(bool(result)).lower()]]
    head = [variable.value for variable in result.variables]
    return [head, *sorted([term.value.replace("http://example.org/thing/", ":") for term in row] for row in result)]


@pytest.mark.parametrize(("query", "output"), examples("sparql.md", "sparql"), ids=lambda text: text.split()[0])
def test_each_query_gives_the_table_below_it(engine, query, output):
    assert table_of(query, engine) == [re.split(" {2,}", line) for line in output.splitlines()]


def test_the_stated_limits_are_the_real_ones():
    stated = re.findall(r"\| ([\d,]+) \|$", (DOCS / "sparql.md").read_text(), re.MULTILINE)
    assert [int(number.replace(",", "")) for number in stated] == [
        rewriter.MAX_BLOCKS,
        rewriter.MAX_SEARCHES,
        tree.MAX_NESTING,
        blocks.MAX_INTERPRETATIONS,
        blocks.MAX_BINDS,
        named_graphs.MAX_GRAPHS,
        text_search.MAX_SUBJECTS,
        MAX_WORDS,
        MAX_CHARACTERS,
    ]


def test_the_python_page_runs_from_top_to_bottom(demo_db, tmp_path, monkeypatch, capsys):
    require(importlib.util.find_spec("rdflib_endpoint"), "rdflib-endpoint is absent: pip install '.[endpoint]'")
    (tmp_path / "qga-db").symlink_to(demo_db)
    monkeypatch.chdir(tmp_path)
    names = {}
    for program, output in examples("python.md", "python"):
        exec(program, names)
        assert capsys.readouterr().out == output
