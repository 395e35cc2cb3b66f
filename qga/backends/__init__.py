"""How the engine reaches data: "run this SPARQL"."""

from collections.abc import Sequence
from typing import Protocol

from rdflib.term import Identifier

Row = dict[str, Identifier]


class Backend(Protocol):
    def select(self, sparql: str) -> list[Row]:
        """The rows of a SELECT query, without their unbound variables. Raises `BackendError`."""
        ...

    def within(self, graphs: Sequence[str]) -> "Backend":
        """A view whose default graph is the merge of one or more named graphs. It needs no closing."""
        ...

    def close(self) -> None: ...
