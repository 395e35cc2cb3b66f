"""Rewriting for rdflib, whose caller and evaluator are in this process."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rdflib.term import Identifier

from qga.backends import Row


class HeldRows:
    """Tables that go round rdflib's parser, which takes a millisecond a row and cannot name a blank node."""

    def __init__(self) -> None:
        self._tables: dict[str, list[list[Identifier | str]]] = {}

    def placeholder(self, variables: Sequence[str], rows: Sequence[Row]) -> str:
        name = f"qga:rows:{len(self._tables)}"
        cells = dict.fromkeys(tuple(row.get(variable, "UNDEF") for variable in variables) for row in rows)
        self._tables[name] = [list(row) for row in cells]
        head = " ".join(f"?{variable}" for variable in variables)
        return f"{{ VALUES ({head}) {{ (<{name}>{' UNDEF' * (len(variables) - 1)}) }} }}"

    def fill(self, node: Any) -> None:
        """Puts the rows in, if this node of rdflib's parse tree is a placeholder."""
        if isinstance(node, dict) and getattr(node, "name", None) == "InlineData" and "value" in node:
            first = node["value"][0]
            if not isinstance(first, str | dict) and len(first) and str(first[0]) in self._tables:
                node["value"] = self._tables[str(first[0])]


@dataclass(frozen=True)
class LocalCall:
    """What comes with a query to an rdflib graph, beside its text."""

    prefixes: Mapping[str, str] = field(default_factory=dict)
    base: str | None = None
    bindings: Mapping[str, Identifier] = field(default_factory=dict)
    held_rows: HeldRows | None = None
    """None if the graph's store takes only text."""
