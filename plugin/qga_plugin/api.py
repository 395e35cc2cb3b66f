"""The public JSON routes."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pyoxigraph

from qga.errors import KeywordError, SettingError
from qga_plugin.options import Option
from qga_plugin.results.about import about
from qga_plugin.results.parameters import LANGUAGE, LIMIT, MIN_CONFIDENCE, OFFSET, RANK
from qga_plugin.results.search import Search
from qga_plugin.results.suggestions import suggestions

if TYPE_CHECKING:
    from qga.engine import Engine

Parameters = Mapping[str, str]


@dataclass(frozen=True)
class Reply:
    body: bytes
    content_type: str = "application/json"
    headers: dict[str, str] = field(default_factory=dict)


Route = Callable[["Engine", Parameters], Reply]


def _search(engine: Engine, parameters: Parameters) -> Reply:
    offset, limit = value_of(OFFSET, parameters), value_of(LIMIT, parameters)
    return json_reply(searched(engine, parameters).as_json(offset=offset, limit=limit))


def _about(engine: Engine, parameters: Parameters) -> Reply:
    try:
        thing = pyoxigraph.NamedNode(parameters.get("iri", "")).value
    except ValueError:
        raise SettingError(
            "give a whole IRI in the parameter iri, as in ?iri=http://example.org/thing/Canada"
        ) from None
    return json_reply(about(engine, thing, value_of(LANGUAGE, parameters)))


def _suggest(engine: Engine, parameters: Parameters) -> Reply:
    return json_reply(
        {"suggestions": suggestions(engine.index, parameters.get("q", ""), value_of(LANGUAGE, parameters))}
    )


def searched(engine: Engine, parameters: Parameters, *, for_people: bool = False) -> Search:
    if "q" not in parameters:
        raise KeywordError("give the keywords in the parameter q, as in ?q=capital+Canada")
    choices = {option.name: value_of(option, parameters) for option in (RANK, LANGUAGE, MIN_CONFIDENCE)}
    return Search(engine, parameters["q"], for_people=for_people, **choices)


def value_of(option: Option, parameters: Parameters) -> Any:
    text = parameters.get(option.name)
    return option.read(text, option.name) if text else option.default


def json_reply(body: Mapping[str, Any]) -> Reply:
    return Reply(json.dumps(body, separators=(",", ":")).encode())


ROUTES: dict[str, Route] = {"/search": _search, "/suggest": _suggest, "/about": _about}
