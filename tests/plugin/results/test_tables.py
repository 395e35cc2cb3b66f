"""Tables in `/search`, in the terminal and in downloads; their numbers and their charts."""

import json

import pytest
from rdflib import XSD, Literal

from qga.results import Answer
from qga.table import Table
from qga_plugin.page.chart import chart
from qga_plugin.results.cells import shown
from qga_plugin.rewriting import rewrite
from qga_plugin.server.workers.routes import ROUTES
from tests.readings import THING

pytestmark = pytest.mark.usefixtures("scripted")

COUNTRIES = "country capital population borders"


def labels(rows):
    return [[cell and cell["label"] for cell in row] for row in rows]


def test_one_column_is_a_table_too(call):
    body = call("/search", q="Canada capital")
    columns = [{"label": "capital", "aggregate": None}]
    assert body["table"] == {"columns": columns, "rows": [body["answers"]], "total": 1}


def test_rows_are_paged_and_answers_stay_the_distinct_first_column(call):
    whole = call("/search", q=COUNTRIES)
    rows = whole["table"]["rows"]
    assert ["Japan", "Tokyo", "126000000", None] in labels(rows)
    assert [answer["label"] for answer in whole["answers"]] == sorted({row[0]["label"] for row in rows})
    assert whole["total"] == len(whole["answers"]) < len(rows)
    part = call("/search", q=COUNTRIES, offset="2", limit="3")["table"]
    assert (part["rows"], part["total"]) == (rows[2:5], len(rows))


def test_the_query_that_the_page_copies_gives_the_whole_table(call, engine):
    rows = engine.backend.select(call("/page/reading", q=COUNTRIES)["sparql"])
    assert (len(rows), max(map(len, rows))) == (call("/search", q=COUNTRIES)["table"]["total"], 4)


@pytest.mark.parametrize("keywords", ["city population", "cities per country"])
def test_the_service_form_binds_the_other_columns(call, engine, keywords):
    rows = engine.backend.select(rewrite(call("/page/reading", q=keywords)["service"], engine))
    expected = [(first.term, second and second.term) for first, second in engine.table(keywords).cells]
    assert len(rows) == len(expected) and {(row["x"], row.get("c1")) for row in rows} == set(expected)


def test_the_terminal_aligns_a_table(search):
    assert search("3 largest countries", "--limit", "3").out.splitlines()[-7:] == [
        "country         population",
        "-------         ----------",
        "United States  331,000,000",
        "Japan          126,000,000",
        "Germany         83,000,000",
        "",
        "3 rows",
    ]


def test_csv_has_the_columns_asked_for_and_one_column_keeps_its_form(search):
    lines = search(COUNTRIES, "--format", "csv").out.splitlines()
    assert lines[0] == "country,capital,population,borders" and "Japan,Tokyo,126000000," in lines
    ranked = search("3 largest countries", "--format", "csv", "--limit", "1").out
    assert ranked.splitlines() == ["label,value", f"United States,{THING}United_States"]


def test_headers_and_cells_neither_steer_the_terminal_nor_become_formulas(search):
    assert all(line.isprintable() for line in search("makers per gadget").out.split("\n"))
    text = search("makers per gadget", "--format", "csv").out
    assert text.startswith("'=gadget") and "\"'=HYPERLINK(" in text


def test_sorting_reaches_every_row_and_the_download(call, engine):
    order = {"q": "city population", "sort": "2", "descending": "true"}
    assert labels(call("/page/answers", **order, limit="1")["rows"])[0][0] == "Tokyo"
    downloaded = json.loads(ROUTES["/page/download"](engine, {**order, "format": "json"}).body)["table"]
    sizes = [int(row[1]["value"]) for row in downloaded["rows"] if row[1]]
    assert sizes == sorted(sizes, reverse=True) and len(sizes) > 20


def cells(*values, datatype=None):
    return [None if value is None else Answer(Literal(value, datatype=datatype), str(value)) for value in values]


@pytest.mark.parametrize(
    ("column", "header", "aggregate", "texts"),
    [
        (cells(1234567, 1200, None), "population", None, ["1,234,567", "1,200", ""]),
        (cells(1990, 2001), "founded", None, ["1990", "2001"]),
        (cells(1990), "order count", "count", ["1,990"]),
        (cells(10248), "order ID", None, ["10248"]),
        (cells("01234", "99999"), "place", None, ["01234", "99999"]),
        (cells(18, 21.35), "price", None, ["18.00", "21.35"]),
        (cells(48.856667), "latitude", None, ["48.8567"]),
        (cells(35.333333333), "average age", "average", ["35.33"]),
        (cells(9007199254740993), "size", None, ["9,007,199,254,740,993"]),
        (cells(1e-30, 1e300), "mass", None, ["1e-30", "1e+300"]),
        (cells(True, False), "is open", None, ["Yes", "No"]),
    ],
)
def test_amounts_are_grouped_but_not_years_or_codes(column, header, aggregate, texts):
    assert shown(column, header, aggregate) == texts


def drawn(groups, values, aggregate, *, is_ordered=False):
    table = Table(["group", "value"], list(zip(groups, values, strict=True)), (None, aggregate))
    found = chart(table, is_ordered=is_ordered)
    return found and (found["kind"], [(point["label"], point["value"]) for point in found["points"]])


def test_a_grouped_number_gets_bars_the_greatest_first_unless_it_is_ordered():
    groups, values = cells("a", None, "c"), cells(-1, 5, None)
    assert drawn(groups, values, "sum") == ("bars", [("(none)", 5), ("a", -1)])
    assert drawn(groups, values, "sum", is_ordered=True) == ("bars", [("a", -1), ("(none)", 5)])
    assert drawn(groups, values, None) is None


def test_a_series_gets_a_line_only_if_each_year_has_one_value():
    years = cells("2001", "1999", "2000", datatype=XSD.gYear)
    assert drawn(years, cells(3, 1, 2), None) == ("line", [("1999", 1), ("2000", 2), ("2001", 3)])
    assert drawn([*years, years[0]], cells(3, 1, 2, 4), None) is None
