"""The JSON routes that serve the page alone. They may change in any release."""

from __future__ import annotations

import re
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

from rdflib.term import BNode, Identifier

from qga.backends.terms import iri, literal
from qga.errors import KeywordError, SettingError
from qga.results import Answer
from qga.table import is_ordered
from qga_plugin.api import Parameters, Reply, Route, json_reply, searched, value_of
from qga_plugin.options import Option, one_of, switch, whole_number
from qga_plugin.page.chart import chart
from qga_plugin.page.diagram import diagram
from qga_plugin.page.examples import examples
from qga_plugin.page.marks import marks
from qga_plugin.page.prefixes import with_prefixes
from qga_plugin.results.cells import are_years, is_numeric, shown
from qga_plugin.results.evidence import evidence
from qga_plugin.results.items import term_types
from qga_plugin.results.nameless import summarised
from qga_plugin.results.parameters import LANGUAGE, LIMIT, OFFSET
from qga_plugin.results.search import Search, reading_json
from qga_plugin.results.terms import answer_json
from qga_plugin.results.twins import distinctions

if TYPE_CHECKING:
    from qga.engine import Engine


_SORT = Option("sort", 0, whole_number(0, 100), "N", "the column to sort by, from 1")
_DESCENDING = Option("descending", False, switch, "", "sort the greatest first")
_FOLLOW = Option(
    "follow", None, one_of(("in", "out")), "in|out", "which way a pinned relation runs from a pinned thing"
)


def _examples(engine: Engine, parameters: Parameters) -> Reply:
    return json_reply({"examples": examples(engine)})


def _reading(engine: Engine, parameters: Parameters) -> Reply:
    """All but the answers, so that the page can show what it understood while a slow query runs."""
    search = _as_shown(engine, parameters)
    notes = distinctions(engine.index, search.readings, search.language)
    told = zip(map(reading_json, search.readings), notes, strict=True)
    readings = [{**reading, "distinction": note} for reading, note in told]
    body: dict[str, Any] = {"readings": readings, "marks": marks(search), "ignored": search.ignored}
    if search.reading is None or search.withheld:
        body["silence"] = search.silence and asdict(search.silence)
    if search.reading:
        body |= {
            "rank": search.reading.rank,
            "unsure": search.is_unsure,
            "withheld": search.withheld,
            "lone": search.lone_name is not None,
        }
        body["diagram"] = diagram(search.reading.graph)
        body["sparql"] = with_prefixes(search.plain_query(search.reading))
        # A block cannot ask for a reading that a link built.
        is_searched = any(search.reading is each for each in search.explanation.readings)
        body["service"] = search.service_query(search.reading) if is_searched else None
    return json_reply(body)


def _answers(engine: Engine, parameters: Parameters) -> Reply:
    """One page of the table, with each cell's text for people."""
    offset, limit = value_of(OFFSET, parameters), value_of(LIMIT, parameters)
    search = _as_shown(engine, parameters, for_people=True)
    table = search.table
    if search.reading is None or search.withheld:
        return json_reply({"total": 0, "silence": None})  # It stands with the reading.
    if not table.cells:
        return json_reply({"total": 0, "silence": search.silence and asdict(search.silence)})
    columns, texts = [], []
    page = summarised(search, table.cells[offset : offset + limit])
    for place, (label, aggregate) in enumerate(zip(table.columns, table.aggregates, strict=True)):
        cells = [row[place] for row in table.cells]
        columns.append({"label": label, "numeric": is_numeric(cells) and not are_years(cells, label)})
        texts.append(shown([row[place] for row in page], label, aggregate))
    rows = [
        [cell and _cell_json(search, cell, text) for cell, text in zip(row, row_texts, strict=True)]
        for row, *row_texts in zip(table.cells[offset : offset + limit], *texts, strict=True)
    ]
    is_sorted = is_ordered(search.reading.graph) or bool(value_of(_SORT, parameters))
    drawn = chart(table, is_ordered=is_sorted, told=partial(summarised, search))
    body = {"columns": columns, "rows": rows, "total": len(table.cells)}
    return json_reply({**body, "chart": drawn, "thing": search.named_thing()})


def _cell_json(search: Search, cell: Answer, text: str) -> dict[str, Any]:
    types, snippet = term_types(search.engine.index, cell.term, search.language), search.snippet(cell.term)
    return {**answer_json(cell), "text": text, "types": types, "snippet": "" if snippet == cell.label else snippet}


def _evidence(engine: Engine, parameters: Parameters) -> Reply:
    answer = _term(parameters)
    search = _as_shown(engine, parameters)
    if search.reading is None:
        raise KeywordError("the keywords have no reading of that rank")
    return json_reply(evidence(search, search.reading, answer))


def _download(engine: Engine, parameters: Parameters) -> Reply:
    extension = parameters.get("format")
    if extension not in ("csv", "json"):
        raise SettingError(f"format must be csv or json, not {extension!r}")
    search = _as_shown(engine, parameters)
    name = "-".join(re.findall("[a-z0-9]+", re.sub("<[^>]*[/#]", "", parameters["q"].lower())))[:60] or "answers"
    headers = {"Content-Disposition": f'attachment; filename="{name}.{extension}"'}
    if extension == "json":
        return Reply(json_reply(search.as_json()).body, headers=headers)
    # Excel takes a file for UTF-8 only if it starts with a byte order mark.
    return Reply(search.as_csv().encode("utf-8-sig", "replace"), "text/csv; charset=utf-8", headers)


def _as_shown(engine: Engine, parameters: Parameters, *, for_people: bool = False) -> Search:
    """The search with the page's own choices."""
    search = searched(engine, parameters, for_people=for_people)
    if direction := value_of(_FOLLOW, parameters):
        search.follow(incoming=direction == "in")
    if 0 < (column := value_of(_SORT, parameters)) <= len(search.table.columns):
        search.table = search.table.sorted_by(column - 1, descending=value_of(_DESCENDING, parameters))
    return search


def _term(parameters: Parameters) -> Identifier:
    """An answer, sent back with the fields that it came with."""
    value = parameters.get("value", "")
    match parameters.get("type"):
        case "uri":
            return iri(value)
        case "bnode":
            return BNode(value)
        case "literal":
            tag = parameters.get("xml:lang")
            return literal(value, tag and LANGUAGE.read(tag, "xml:lang"), parameters.get("datatype"))
    raise SettingError("type must be uri, literal or bnode")


ROUTES: dict[str, Route] = {
    "/page/examples": _examples,
    "/page/reading": _reading,
    "/page/answers": _answers,
    "/page/evidence": _evidence,
    "/page/download": _download,
}
