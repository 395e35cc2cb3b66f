"""How the engine reaches data: "run this SPARQL"."""

from typing import Protocol

from rdflib.term import Identifier

Row = dict[str, Identifier]


class Backend(Protocol):
    def select(self, sparql: str) -> list[Row]:
        """The rows of a SELECT query, without their unbound variables. Raises `BackendError`."""
        ...

    def close(self) -> None: ...
