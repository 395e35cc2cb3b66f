"""The JSON routes. `/search` and `/suggest` are public; those under `/page/` serve the page alone and may change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qga.engine import Engine

Parameters = Mapping[str, str]


@dataclass(frozen=True)
class Reply:
    body: bytes
    content_type: str = "application/json"
    headers: dict[str, str] = field(default_factory=dict)


ROUTES: dict[str, Callable[["Engine", Parameters], Reply]] = {}
