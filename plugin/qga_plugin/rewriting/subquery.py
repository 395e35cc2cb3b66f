"""The SPARQL that a block stands for."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rdflib import XSD, Literal
from rdflib.term import Identifier

from qga.query_graph import QueryGraph
from qga.results import Reading
from qga.sparql import table_columns, table_sparql, term_text, to_sparql
from qga_plugin.rewriting.binding import Target, target_of
from qga_plugin.rewriting.blocks import Block


class Branch(NamedTuple):
    """One reading of one search."""

    keywords: Literal
    reading: Reading
    graph: Identifier | None = None
    """For a block within GRAPH ?g, one of the graphs to answer it in."""


class Subquery:
    """Spells a block with variables that start with `prefix`, and gives them the user's names only as they leave.

    So no store can push a value from outside into a count or a limit, as Oxigraph and rdflib do within EXISTS.
    """

    def __init__(self, block: Block, graph_variable: str | None, type_predicates: Sequence[str], prefix: str) -> None:
        self._block = block
        self._graph_variable = graph_variable
        self._type_predicates = type_predicates
        self._prefix = prefix
        self.answer = f"{prefix}x"
        names = [name for name in (*block.variables, graph_variable) if name and name != block.outputs.get("label")]
        self.columns = {name: f"{prefix}c{number}" for number, name in enumerate(names)}
        """The inner name of each of the user's variables, but for the label, which comes from the index."""
        if block.answer:
            self.columns[block.answer] = self.answer

    def select(self, branches: Sequence[Branch], *, with_answer: bool = False) -> str:
        """On one line, so that a store's messages keep the user's line numbers."""
        head = [f"(?{inner} AS ?{name})" for name, inner in self.columns.items()] + [f"?{self.answer}"] * with_answer
        body = " UNION ".join(f"{{ {self._branch(branch)} }}" for branch in branches)
        if self._block.constant is not None:
            body += f" FILTER(?{self.answer} = {term_text(self._block.constant)})"
        return f"SELECT DISTINCT {' '.join(head)} WHERE {{ {body} }}".replace("\n", " ")

    def _branch(self, branch: Branch) -> str:
        graph = branch.reading.graph
        targets = {
            self.columns[name]: target
            for name, term in self._block.binds.items()
            if (target := target_of(graph, term, branch.keywords.language))
        }
        pattern = self._pattern(graph, set(targets.values()))
        if branch.graph is not None:
            pattern = f"GRAPH {term_text(branch.graph)} {{ {pattern} }}"
        values = {inner: f"?{self._variable(target)}" for inner, target in targets.items()}
        values |= {self.columns[name]: term_text(term) for name, term in self._constants(branch) if name}
        return " ".join([pattern, *(f"BIND({value} AS ?{inner})" for inner, value in values.items())])

    def _pattern(self, graph: QueryGraph, targets: set[Target]) -> str:
        types, prefix, limit = self._type_predicates, f"{self._prefix}v", self._block.limit
        exposed = {target.number: self._variable(target) for target in sorted(targets) if target.kind == "vertex"}
        if len(exposed) == len(targets):
            return f"{{ {to_sparql(graph, types, answer=self.answer, prefix=prefix, expose=exposed, limit=limit)} }}"
        names = [self._variable(Target("column", number)) for number in range(len(table_columns(graph)))]
        is_list = graph.form == "list"
        table = table_sparql(graph, types, prefix=prefix, names=names, expose=exposed, limit=None if is_list else limit)
        # A row with no subject would join with everything.
        rows = f"{{ {{ {table} }} FILTER(BOUND(?{self.answer})) }}"
        if limit is None or not is_list:
            return rows
        # The limit counts answers, of which each may have several rows.
        return f"{{ {to_sparql(graph, types, answer=self.answer, prefix=f'{prefix}f', limit=limit)} }} {rows}"

    def _variable(self, target: Target) -> str:
        if target == Target("column", 0):
            return self.answer
        return f"{self._prefix}{'b' if target.kind == 'vertex' else 't'}{target.number}"

    def _constants(self, branch: Branch) -> Iterable[tuple[str | None, Identifier]]:
        reading, outputs = branch.reading, self._block.outputs
        yield self._block.keywords, branch.keywords
        yield outputs.get("rank"), Literal(reading.rank)
        yield outputs.get("cost"), Literal(f"{reading.cost:.6f}", datatype=XSD.decimal)
        yield outputs.get("confidence"), Literal(f"{reading.confidence:.4f}", datatype=XSD.decimal)
        yield outputs.get("sparql"), Literal(reading.sparql)
        yield outputs.get("ignored"), Literal(" ".join(reading.ignored))
        if branch.graph is not None:
            yield self._graph_variable, branch.graph
