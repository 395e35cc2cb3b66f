"""Turns one block into the pattern that takes its place."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rdflib import BNode, Literal

from qga.backends import Row
from qga.backends.endpoint import RowCapError
from qga_plugin.rewriting.blank_labels import with_blank_labels
from qga_plugin.rewriting.blocks import Block
from qga_plugin.rewriting.local import HeldRows
from qga_plugin.rewriting.named_graphs import graphs_to_try
from qga_plugin.rewriting.subquery import Branch, Subquery
from qga_plugin.rewriting.tables import MAX_TABLE_ROWS, can_write, correlated_table, fit_a_table, table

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
        self._prefix = prefix
        self._branches = self._read()

    def pattern(self, *, is_joined: bool) -> str:
        if not self._branches or not self._variables or "label" in self._block.outputs:
            return self._whole(self._rows())
        select = self._subquery.select(self._branches)
        rows = self._few_rows(select) if is_joined else None
        return table(self._variables, rows) if rows is not None and fit_a_table(rows) else f"{{ {select} }}"

    def as_test(self) -> str:
        """Within EXISTS or MINUS, where a store may run a subquery anew for each outer row."""
        rows = self._rows()
        if rows and self._variables and fit_a_table(rows):
            return correlated_table(self._variables, rows, self._prefix)
        return self._whole(rows)

    def held(self, held_rows: HeldRows) -> str:
        rows = self._rows()
        return (held_rows.placeholder if rows and self._variables else table)(self._variables, rows)

    def _read(self) -> list[Branch]:
        if self._block.limit == 0 or (self._graphs is not None and not self._graphs):
            return []
        branches = [
            Branch(keywords, reading)
            for keywords in self._block.searches
            for reading in self._engine.confident(
                self._engine.interpret(str(keywords), language=keywords.language, n=self._block.interpretations),
                self._block.min_confidence,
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

    def _rows(self) -> list[Row]:
        """All of them, with their labels if asked for."""
        if not self._branches:
            return []
        block, label = self._block, self._block.outputs.get("label")
        needs_answer = label is not None or not self._variables
        select = self._subquery.select(self._branches, with_answer=needs_answer and block.answer is None)
        rows = self._backend.select(select if self._variables else f"{select} LIMIT 1")
        if label is None:
            return rows
        if self._may_have_names(rows):
            rows = self._backend.select(self._with_names(select))
        for row in rows:
            answer = row[block.answer] if block.answer else row.pop(self._subquery.answer)
            name = row.pop(f"{self._prefix}name", None)
            keywords = row.get(block.keywords or "", block.searches[0])
            if not isinstance(answer, BNode):
                row[label] = Literal(self._engine.index.labels([answer], getattr(keywords, "language", None))[0])
            elif name is not None:
                row[label] = Literal(str(name))
        return rows

    def _may_have_names(self, rows: Sequence[Row]) -> bool:
        answer = self._block.answer or self._subquery.answer
        return bool(self._engine.index.label_predicates) and any(isinstance(row.get(answer), BNode) for row in rows)

    def _with_names(self, select: str) -> str:
        answer, predicates = self._block.answer or self._subquery.answer, self._engine.index.label_predicates
        names = list(dict.fromkeys([*self._subquery.columns, answer]))
        return with_blank_labels(select, names, answer, self._block, predicates, self._prefix)

    def _whole(self, rows: Sequence[Row]) -> str:
        """These rows as a table if they fit one; else the subquery, with any labels joined to it."""
        if not self._variables or fit_a_table(rows):
            return table(self._variables, rows)
        select, label = f"{{ {self._subquery.select(self._branches)} }}", self._block.outputs.get("label")
        if label is None:
            return select
        keys = [name for name in (self._block.answer, self._block.keywords) if name]
        named = [row for row in rows if all(can_write(row[name]) for name in keys)]
        if not any(label in row and isinstance(row.get(self._block.answer or ""), BNode) for row in rows):
            return f"{{ {select} OPTIONAL {{ {table([*keys, label], named)} }} }}"
        listed, head = f"{self._prefix}listed", " ".join(f"?{name}" for name in self._subquery.columns)
        body = f"{{ {self._with_names(self._subquery.select(self._branches))} }}"
        if named:
            body += f" OPTIONAL {{ {table([*keys, listed], [{**row, listed: row[label]} for row in named])} }}"
        return f"{{ SELECT {head} (COALESCE(?{listed}, ?{self._prefix}name) AS ?{label}) WHERE {{ {body} }} }}"
