"""The JSON routes. Those under `/page/` serve the page alone, and may change; the others are public."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import pyoxigraph
from rdflib.term import BNode, Identifier

from qga.backends.terms import iri, literal
from qga.errors import KeywordError, SettingError
from qga.results import Answer
from qga.table import is_ordered
from qga_plugin.commands.options import Option, one_of, switch, whole_number
from qga_plugin.page.about import about
from qga_plugin.page.cells import are_years, is_numeric, shown
from qga_plugin.page.chart import chart
from qga_plugin.page.diagram import diagram
from qga_plugin.page.evidence import evidence
from qga_plugin.page.examples import examples
from qga_plugin.page.items import term_types
from qga_plugin.page.marks import marks
from qga_plugin.page.parameters import LANGUAGE, LIMIT, MIN_CONFIDENCE, OFFSET, RANK
from qga_plugin.page.prefixes import with_prefixes
from qga_plugin.page.search import Search, reading_json
from qga_plugin.page.suggestions import suggestions
from qga_plugin.page.terms import answer_json
from qga_plugin.page.twins import distinctions

if TYPE_CHECKING:
    from qga.engine import Engine

Parameters = Mapping[str, str]

_SORT = Option("sort", 0, whole_number(0, 100), "N", "the column to sort by, from 1")
_DESCENDING = Option("descending", False, switch, "", "sort the greatest first")
_FOLLOW = Option(
    "follow", None, one_of(("in", "out")), "in|out", "which way a pinned relation runs from a pinned thing"
)


@dataclass(frozen=True)
class Reply:
    body: bytes
    content_type: str = "application/json"
    headers: dict[str, str] = field(default_factory=dict)


def _search(engine: Engine, parameters: Parameters) -> Reply:
    offset, limit = _value(OFFSET, parameters), _value(LIMIT, parameters)
    return _json(_searched(engine, parameters).as_json(offset=offset, limit=limit))


def _about(engine: Engine, parameters: Parameters) -> Reply:
    try:
        thing = pyoxigraph.NamedNode(parameters.get("iri", "")).value
    except ValueError:
        raise SettingError(
            "give a whole IRI in the parameter iri, as in ?iri=http://example.org/thing/Canada"
        ) from None
    return _json(about(engine, thing, _value(LANGUAGE, parameters)))


def _suggest(engine: Engine, parameters: Parameters) -> Reply:
    return _json({"suggestions": suggestions(engine.index, parameters.get("q", ""), _value(LANGUAGE, parameters))})


def _examples(engine: Engine, parameters: Parameters) -> Reply:
    return _json({"examples": examples(engine)})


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
    return _json(body)


def _answers(engine: Engine, parameters: Parameters) -> Reply:
    """One page of the table, with each cell's text for people."""
    offset, limit = _value(OFFSET, parameters), _value(LIMIT, parameters)
    search = _as_shown(engine, parameters)
    table = search.table
    if search.reading is None or search.withheld:
        return _json({"total": 0, "silence": None})  # It stands with the reading.
    if not table.cells:
        return _json({"total": 0, "silence": search.silence and asdict(search.silence)})
    columns, texts = [], []
    for cells, label, aggregate in zip(zip(*table.cells, strict=True), table.columns, table.aggregates, strict=True):
        columns.append({"label": label, "numeric": is_numeric(cells) and not are_years(cells, label)})
        texts.append(shown(cells[offset : offset + limit], label, aggregate))
    rows = [
        [cell and _cell_json(search, cell, text) for cell, text in zip(row, row_texts, strict=True)]
        for row, *row_texts in zip(table.cells[offset : offset + limit], *texts, strict=True)
    ]
    drawn = chart(table, is_ordered=is_ordered(search.reading.graph) or bool(_value(_SORT, parameters)))
    body = {"columns": columns, "rows": rows, "total": len(table.cells)}
    return _json({**body, "chart": drawn, "thing": search.named_thing()})


def _cell_json(search: Search, cell: Answer, text: str) -> dict[str, Any]:
    types, snippet = term_types(search.engine.index, cell.term, search.language), search.snippet(cell.term)
    return {**answer_json(cell), "text": text, "types": types, "snippet": "" if snippet == cell.label else snippet}


def _evidence(engine: Engine, parameters: Parameters) -> Reply:
    answer = _term(parameters)
    search = _as_shown(engine, parameters)
    if search.reading is None:
        raise KeywordError("the keywords have no reading of that rank")
    return _json(evidence(search, search.reading, answer))


def _download(engine: Engine, parameters: Parameters) -> Reply:
    extension = parameters.get("format")
    if extension not in ("csv", "json"):
        raise SettingError(f"format must be csv or json, not {extension!r}")
    search = _as_shown(engine, parameters)
    name = "-".join(re.findall("[a-z0-9]+", re.sub("<[^>]*[/#]", "", parameters["q"].lower())))[:60] or "answers"
    headers = {"Content-Disposition": f'attachment; filename="{name}.{extension}"'}
    if extension == "json":
        return Reply(_json(search.as_json()).body, headers=headers)
    # Excel takes a file for UTF-8 only if it starts with a byte order mark.
    return Reply(search.as_csv().encode("utf-8-sig", "replace"), "text/csv; charset=utf-8", headers)


def _searched(engine: Engine, parameters: Parameters) -> Search:
    if "q" not in parameters:
        raise KeywordError("give the keywords in the parameter q, as in ?q=capital+Canada")
    choices = {option.name: _value(option, parameters) for option in (RANK, LANGUAGE, MIN_CONFIDENCE)}
    return Search(engine, parameters["q"], **choices)


def _as_shown(engine: Engine, parameters: Parameters) -> Search:
    """The search with the page's own choices."""
    search = _searched(engine, parameters)
    if direction := _value(_FOLLOW, parameters):
        search.follow(incoming=direction == "in")
    if 0 < (column := _value(_SORT, parameters)) <= len(search.table.columns):
        search.table = search.table.sorted_by(column - 1, descending=_value(_DESCENDING, parameters))
    return search


def _value(option: Option, parameters: Parameters) -> Any:
    text = parameters.get(option.name)
    return option.read(text, option.name) if text else option.default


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


def _json(body: Mapping[str, Any]) -> Reply:
    return Reply(json.dumps(body, separators=(",", ":")).encode())


ROUTES: dict[str, Callable[[Engine, Parameters], Reply]] = {
    "/search": _search,
    "/suggest": _suggest,
    "/about": _about,
    "/page/examples": _examples,
    "/page/reading": _reading,
    "/page/answers": _answers,
    "/page/evidence": _evidence,
    "/page/download": _download,
}
