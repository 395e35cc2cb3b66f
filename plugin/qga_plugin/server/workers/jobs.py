"""The messages between the app and a worker.

A worker is sent a `Setup` and answers `Ready`, or a `QgaError`. Then it answers each job with `Part`s, of which the
last says so, or at any point with an `HttpError`. `CANCEL` asks it to end an answer early.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from qga_plugin.rewriting.lexer import code
from qga_plugin.server.settings import ServerSettings

CANCEL = "cancel"


@dataclass(frozen=True)
class Setup:
    db: Path
    settings: ServerSettings


@dataclass(frozen=True)
class Ready:
    routes: list[str]
    """The paths of `CallRoute`. The app would have to import the engine to find them itself."""
    warnings: list[str]
    """What it logged as it started. Every worker would say the same, so the app says it once."""


@dataclass(frozen=True)
class Query:
    """A query with the dataset that the protocol's parameters give it."""

    text: str
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()

    @property
    def names_graphs(self) -> bool:
        return bool(self.default_graphs or self.named_graphs)

    @property
    def has_from_clause(self) -> bool:
        return "from" in self.text.lower() and any(token.word in ("FROM", "FROMNAMED") for token in code(self.text))


@dataclass(frozen=True)
class RunQuery:
    """Answer from the embedded store. A media type is None if the client takes none for results of that kind."""

    query: Query
    base: str
    solutions_type: str | None
    graph_type: str | None


@dataclass(frozen=True)
class RewriteQuery:
    """Answer with the query that the upstream should run, as a form."""

    query: Query
    credentials: dict[str, str]


@dataclass(frozen=True)
class CallRoute:
    """Answer one of the page's JSON routes."""

    path: str
    parameters: dict[str, str]
    credentials: dict[str, str]


Job = RunQuery | RewriteQuery | CallRoute


class Part(NamedTuple):
    headers: dict[str, str]
    body: bytes
    is_last: bool
