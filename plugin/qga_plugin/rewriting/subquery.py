"""The SPARQL that a block stands for."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rdflib import XSD, Literal
from rdflib.term import Identifier

from qga.errors import KeywordError
from qga.query_graph import QueryGraph
from qga.results import Reading
from qga.sparql import term_text, to_sparql
from qga.text.phrase import parse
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
        vertices = {
            self.columns[name]: vertex
            for name, term in self._block.binds.items()
            if graph.form == "list" and (vertex := _vertex_of(graph, term, branch.keywords.language)) is not None
        }
        exposed = {vertex: f"{self._prefix}b{vertex}" for vertex in vertices.values()}
        reading = to_sparql(
            graph,
            self._type_predicates,
            answer=self.answer,
            prefix=f"{self._prefix}v",
            expose=exposed,
            limit=self._block.limit,
        )
        pattern = f"{{ {reading} }}"
        if branch.graph is not None:
            pattern = f"GRAPH {term_text(branch.graph)} {{ {pattern} }}"
        values = {inner: f"?{exposed[vertex]}" for inner, vertex in vertices.items()}
        values |= {self.columns[name]: term_text(term) for name, term in self._constants(branch) if name}
        return " ".join([pattern, *(f"BIND({value} AS ?{inner})" for inner, value in values.items())])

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


def _vertex_of(graph: QueryGraph, term: str, language: str | None) -> int | None:
    """The vertex whose typed words hold the term's, with the fewest beside; else by its label; else by its relation."""
    wanted = _words(term, language)
    namings = (
        [(vertex.words, number) for number, vertex in enumerate(graph.vertices)],
        [(vertex.label, number) for number, vertex in enumerate(graph.vertices)],
        [(edge.words, edge.target) for edge in graph.edges],
    )
    for naming in namings:
        found = [
            (len(words), number)
            for text, number in naming
            if wanted and (words := _words(text, language)) and all(word & set().union(*words) for word in wanted)
        ]
        if found:
            return min(found)[1]
    return None


def _words(text: str, language: str | None) -> list[set[str]]:
    """Each word as its key and its lemma."""
    try:
        return [{token.iri or token.key, token.iri or token.lemma} for token in parse(text, language).tokens]
    except KeywordError:  # Empty, or longer than any keywords.
        return []
