"""The active graph of a block."""

from collections.abc import Sequence
from typing import NamedTuple


class Dataset(NamedTuple):
    """What FROM and FROM NAMED say, or the protocol's `default-graph-uri` and `named-graph-uri`."""

    default: Sequence[str] = ()
    named: Sequence[str] = ()

    def active(self, graph: str | None, *, is_variable: bool) -> Sequence[str] | None:
        """The graphs that a block may see within GRAPH, or outside it. None leaves the choice to the store."""
        if not (self.default or self.named):
            return None if graph is None else [graph]
        if is_variable:
            return self.named
        return self.default if graph is None else [graph] * (graph in self.named)
