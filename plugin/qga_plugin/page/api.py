"""The JSON routes. `/search` and `/suggest` are public; those under `/page/` serve the page alone and may change."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from rdflib.term import BNode, Identifier, URIRef

from qga.backends.terms import iri, literal
from qga.errors import KeywordError, SettingError
from qga_plugin.commands.options import Option
from qga_plugin.page.diagram import diagram
from qga_plugin.page.evidence import evidence
from qga_plugin.page.examples import examples
from qga_plugin.page.items import type_labels
from qga_plugin.page.marks import marks
from qga_plugin.page.parameters import LANGUAGE, LIMIT, OFFSET, RANK
from qga_plugin.page.prefixes import with_prefixes
from qga_plugin.page.search import Search, answer_json, answers_csv
from qga_plugin.page.suggestions import suggestions
from qga_plugin.page.twins import distinctions

if TYPE_CHECKING:
    from qga.engine import Engine

Parameters = Mapping[str, str]


@dataclass(frozen=True)
class Reply:
    body: bytes
    content_type: str = "application/json"
    headers: dict[str, str] = field(default_factory=dict)


def _search(engine: Engine, parameters: Parameters) -> Reply:
    offset, limit = _value(OFFSET, parameters), _value(LIMIT, parameters)
    search = _searched(engine, parameters)
    return _json(search.as_json(search.answers(), offset=offset, limit=limit))


def _suggest(engine: Engine, parameters: Parameters) -> Reply:
    return _json({"suggestions": suggestions(engine.index, parameters.get("q", ""), _value(LANGUAGE, parameters))})


def _examples(engine: Engine, parameters: Parameters) -> Reply:
    return _json({"examples": examples(engine)})


def _reading(engine: Engine, parameters: Parameters) -> Reply:
    """All but the answers, so that the page can show what it understood while a slow query runs."""
    search = _searched(engine, parameters)
    notes = distinctions(engine.index, search.readings, search.language)
    told = zip(search.as_json([])["interpretations"], notes, strict=True)
    readings = [{**reading, "distinction": note} for reading, note in told]
    body: dict[str, Any] = {"readings": readings, "marks": marks(search), "ignored": search.ignored}
    if search.reading:
        body["diagram"] = diagram(search.reading.graph)
        body["sparql"] = with_prefixes(search.reading.sparql)
        body["service"] = search.service_query(search.reading)
    return _json(body)


def _answers(engine: Engine, parameters: Parameters) -> Reply:
    offset, limit = _value(OFFSET, parameters), _value(LIMIT, parameters)
    search = _searched(engine, parameters)
    answers = search.answers()
    rows = []
    for answer in answers[offset : offset + limit]:
        node = engine.index.node(answer.term) if isinstance(answer.term, URIRef) else None
        types = [] if node is None else type_labels(engine.index, node, search.language)
        rows.append({**answer_json(answer), "types": types})
    return _json({"answers": rows, "total": len(answers), "understood": search.reading is not None})


def _evidence(engine: Engine, parameters: Parameters) -> Reply:
    answer = _term(parameters)
    search = _searched(engine, parameters)
    if search.reading is None:
        raise KeywordError("the keywords have no reading of that rank")
    return _json(evidence(search, search.reading, answer))


def _download(engine: Engine, parameters: Parameters) -> Reply:
    extension = parameters.get("format")
    if extension not in ("csv", "json"):
        raise SettingError(f"format must be csv or json, not {extension!r}")
    search = _searched(engine, parameters)
    name = "-".join(re.findall("[a-z0-9]+", re.sub("<[^>]*[/#]", "", parameters["q"].lower())))[:60] or "answers"
    headers = {"Content-Disposition": f'attachment; filename="{name}.{extension}"'}
    if extension == "json":
        return Reply(_json(search.as_json(search.answers())).body, headers=headers)
    # Excel takes a file for UTF-8 only if it starts with a byte order mark.
    return Reply(answers_csv(search.answers()).encode("utf-8-sig", "replace"), "text/csv; charset=utf-8", headers)


def _searched(engine: Engine, parameters: Parameters) -> Search:
    if "q" not in parameters:
        raise KeywordError("give the keywords in the parameter q, as in ?q=capital+Canada")
    return Search(engine, parameters["q"], rank=_value(RANK, parameters), language=_value(LANGUAGE, parameters))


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
    "/page/examples": _examples,
    "/page/reading": _reading,
    "/page/answers": _answers,
    "/page/evidence": _evidence,
    "/page/download": _download,
}
