"""`qga-search`."""

import csv
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from qga.results import STEPS
from qga_plugin.commands.search import main
from qga_plugin.terminal.columns import columns

COMMAND = str(Path(sys.executable).with_name("qga-search"))
OTTAWA = "http://example.org/thing/Ottawa"


def test_the_table_stands_under_the_sentence_the_unused_words_and_the_runners_up(search, call):
    lines = search("population", "Paris", "xqzv", "--min-confidence", "0").out.splitlines()
    best, second, *_ = call("/search", q="population Paris xqzv")["interpretations"]
    assert lines[0].startswith(best["sentence"]) and "Not used: xqzv" in lines[1:3]
    assert any(line.startswith(f"  2. {second['sentence']}") for line in lines)
    assert lines[-3:] == ["2150000", "", "1 answer"]


def test_a_row_has_label_type_and_iri(search):
    assert f"Ottawa  city  {OTTAWA}" in search("capital Canada").out.splitlines()


def test_json_is_the_body_of_the_search_route(search, call):
    printed = search("population Paris", "--format", "json", "--rank", "2", "--min-confidence", "0").out
    assert json.loads(printed) == call("/search", q="population Paris", rank="2", min_confidence="0")


def test_limit_keeps_the_total(search, call):
    assert search("city", "--limit", "3").out.splitlines()[-1] == f"3 of {call('/search', q='city')['total']} answers"


def test_the_sparql_gives_the_answers(search, engine):
    rows = engine.backend.select(search("capital Canada", "--format", "sparql").out)
    assert [str(row["x"]) for row in rows] == [OTTAWA]


def test_csv_is_alone_on_standard_output(search):
    out, err = search("Canada capital xqzv", "--format", "csv", "--explain", "--min-confidence", "0")
    assert out == f"label,value\r\nOttawa,{OTTAWA}\r\n"
    assert "not used: xqzv" in err and "Segmentations" in err


def test_labels_neither_steer_the_terminal_nor_become_formulas(search):
    table = search("gadget", "--explain").out
    assert r"red\x1b[31m\x9b\u202etext\nnext" in table
    assert all(line.isprintable() for line in table.split("\n"))
    assert search("gadget", "--format", "json").out.isascii()
    assert '\'=HYPERLINK("x")' in [row[0] for row in csv.reader(io.StringIO(search("gadget", "--format", "csv").out))]


def test_accents_go_in_and_come_out_under_an_ascii_locale(page_db):
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run([COMMAND, "--db", page_db, "Zürich population"], env=os.environ | locale, capture_output=True)
    assert done.stdout.startswith(rb"The population of Z\xfcrich"), done.stderr


def test_columns_allow_for_wide_and_combining_characters():
    assert list(columns([["東京", "a"], ["e\u0301", "b"]])) == ["東京  a", "e\u0301     b"]


@pytest.mark.parametrize("method", ["full", "paper"])
def test_explain_shows_terms_segmentations_edges_and_times(search, method):
    sections = search("capital Canada", "--explain", "--method", method).out.split("\n\n")
    terms, segmentations, edges, _, times = sections[:5]
    assert '"Canada" as entity' in terms and "<http://example.org/thing/Canada>" in terms
    assert "[Canada: entity]" in segmentations
    assert re.search(r'Canada --capital--> \?x +from "capital"', edges)
    assert [line.split("  ")[1] for line in times.splitlines()[1:]] == [*STEPS, "running the SPARQL", "total"]


@pytest.mark.parametrize("method", ["full", "paper"])
def test_explain_accounts_for_the_whole_cost(search, method):
    out = search("scientist graduate from university USA", "--explain", "--method", method).out
    rows = out.split("\n\n")[2].splitlines()[1:]
    *parts, rest, total = (float(row.split()[0]) for row in rows)
    if method == "paper":
        *edges, mean = parts
        assert "mean of the edges" in rows[-3] and mean == pytest.approx(sum(edges) / len(edges), abs=0.002)
        parts = [mean]
    assert rest > 0 and sum(parts) + rest == pytest.approx(total, abs=0.003)


def test_no_reading_is_no_failure_unless_a_query_was_asked_for(search):
    out, err = search("xqzv")
    assert out == "" and "Nothing in this graph means “xqzv”" in err
    assert json.loads(search("xqzv", "--format", "json").out)["answers"] == []
    assert search("xqzv", "--format", "sparql", status=1).err.startswith("error: Not understood")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([" "], "empty"), (["city " * 33], "32"), (["city", "--rank", "99"], "--rank must be at most")],
)
def test_a_failure_is_one_line(search, arguments, cause):
    (line,) = search(*arguments, status=1).err.splitlines()
    assert cause in line


@pytest.mark.parametrize(
    "arguments", [[], ["x", "--rank", "0"], ["x", "--format", "xml"], ["x", "--demo", "--db", "d"]]
)
def test_misuse_exits_with_2(arguments):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)


def test_help_imports_no_heavy_library():
    done = subprocess.run([sys.executable, "-X", "importtime", COMMAND, "--help"], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "examples:" in done.stdout and "argparse" in imported
    assert imported.isdisjoint({"numpy", "rdflib", "flask", "pyoxigraph", "duckdb", "onnxruntime"})


def test_the_demo_is_loaded_once_into_the_cache(tmp_path):
    def run():
        command = [COMMAND, "--demo", "--model", "none", "--format", "csv", "capital Canada"]
        done = subprocess.run(command, env={**os.environ, "XDG_CACHE_HOME": str(tmp_path)}, capture_output=True)
        assert done.stdout.decode().splitlines() == ["label,value", f"Ottawa,{OTTAWA}"], done.stderr
        return list(tmp_path.glob("qga/demo-*/generation-*"))

    first = run()
    assert len(first) == 1 and run() == first
