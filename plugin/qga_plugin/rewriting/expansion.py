"""Turns one block into the pattern that takes its place."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rdflib import Literal

from qga.backends import Row
from qga.backends.endpoint import RowCapError
from qga_plugin.rewriting.blocks import Block
from qga_plugin.rewriting.named_graphs import graphs_to_try
from qga_plugin.rewriting.subquery import Branch, Subquery
from qga_plugin.rewriting.tables import MAX_TABLE_ROWS, can_write, is_exact, table

if TYPE_CHECKING:
    from qga.engine import Engine


class Expansion:
    """A block becomes a subquery, or the table of that subquery's rows.

    Oxigraph and rdflib join a subquery by reading all that matches the user's patterns, but look up the rows of a
    table one by one. So a block that has something to join with is answered first.
    """

    def __init__(
        self, block: Block, engine: "Engine", graphs: Sequence[str] | None, graph_variable: str | None, prefix: str
    ) -> None:
        self._block = block
        self._graphs = graphs
        self._graph_variable = graph_variable
        self._engine = engine.using(engine.backend.within(graphs)) if graphs else engine
        # Naming a default graph would hide the named ones.
        self._backend = engine.backend if graph_variable else self._engine.backend
        self._subquery = Subquery(block, graph_variable, engine.index.type_predicates, prefix)
        self._variables = [*block.variables, *filter(None, [graph_variable])]

    def pattern(self, *, is_joined: bool, is_local: bool) -> str:
        """`is_local` says that rows come straight from memory, so that any number of them can go back unchanged."""
        branches = self._branches()
        if not branches:
            return table(self._variables, [])
        if not self._variables:
            return table([], self._backend.select(f"{self._subquery.select(branches, with_answer=True)} LIMIT 1"))
        if "label" in self._block.outputs:
            return self._labelled(branches, is_local)
        select = self._subquery.select(branches)
        if is_joined or is_local:
            rows = self._backend.select(select) if is_local else self._few_rows(select)
            if rows is not None and _fit_a_table(rows, is_local):
                return table(self._variables, rows)
        return f"{{ {select} }}"

    def _branches(self) -> list[Branch]:
        if self._block.limit == 0 or (self._graphs is not None and not self._graphs):
            return []
        branches = [
            Branch(keywords, reading)
            for keywords in self._block.searches
            for reading in self._engine.interpret(
                str(keywords), language=keywords.language, n=self._block.interpretations
            )
        ]
        if self._graph_variable is None:
            return branches
        type_predicates = self._engine.index.type_predicates
        return [
            branch._replace(graph=graph)
            for branch in branches
            for graph in graphs_to_try(branch.reading.graph, self._backend, type_predicates, self._graphs)
        ]

    def _few_rows(self, select: str) -> list[Row] | None:
        try:
            rows = self._backend.select(f"{select} LIMIT {MAX_TABLE_ROWS + 1}")
        except RowCapError:
            return None
        return rows if len(rows) <= MAX_TABLE_ROWS else None

    def _labelled(self, branches: Sequence[Branch], is_local: bool) -> str:
        block, answer, label = self._block, self._subquery.answer, self._block.outputs["label"]
        rows = self._backend.select(self._subquery.select(branches, with_answer=True))
        for row in rows:
            keywords = row.get(block.keywords or "", block.searches[0])
            language = keywords.language if isinstance(keywords, Literal) else None
            row[label] = Literal(self._engine.index.labels([row.pop(answer)], language)[0])
        if _fit_a_table(rows, is_local):
            return table(self._variables, rows)
        # Only the store can return these rows, so the labels are joined to them.
        keys = [name for name in (block.answer, block.keywords) if name]
        named = [row for row in rows if all(can_write(row[name]) for name in keys)]
        select = f"{{ {self._subquery.select(branches)} }}" if self._subquery.columns else ""
        return f"{{ {select} OPTIONAL {{ {table([*keys, label], named)} }} }}"


def _fit_a_table(rows: Sequence[Row], is_local: bool) -> bool:
    return all(can_write(term) and (is_local or is_exact(term)) for row in rows for term in row.values())
