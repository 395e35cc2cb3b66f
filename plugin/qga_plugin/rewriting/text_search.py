"""Turns a `keyword:text` block into the table of its matches.

The index proposes the matches, and the store confirms each. So a client sees only text that is in the active graph,
and that the store would show to it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from rdflib import XSD, BNode, Literal, URIRef
from rdflib.term import Identifier

from qga.backends import Row
from qga.errors import KeywordError
from qga.index import TextMatch
from qga.index.text import LONGEST_TEXT
from qga.sparql import term_text
from qga_plugin.rewriting.blocks import Block
from qga_plugin.rewriting.errors import LimitError
from qga_plugin.rewriting.local import HeldRows
from qga_plugin.rewriting.tables import can_write, correlated_table, table

if TYPE_CHECKING:
    from qga.engine import Engine

MAX_SUBJECTS = 100_000
_CONFIRMED_AT_ONCE = 200
_NOTHING = URIRef("qga:nothing")


class _Hit(NamedTuple):
    words: Literal
    match: TextMatch
    stated: Row
    """The store's own `s`, `p` and `o`, and `g` within GRAPH with a variable."""


class TextSearch:
    """Has the methods of `Expansion`."""

    def __init__(
        self, block: Block, engine: "Engine", graphs: Sequence[str] | None, graph_variable: str | None, prefix: str
    ) -> None:
        if engine.index.text is None:
            raise KeywordError("this database has no text index; add one with qga-load --reindex")
        self._block, self._index, self._text = block, engine.index, engine.index.text
        self._graphs, self._graph_variable, self._prefix = graphs, graph_variable, prefix
        self._backend = engine.backend.within(graphs) if graphs and not graph_variable else engine.backend
        self._variables = [*block.variables, *filter(None, [graph_variable])]
        sees_nothing = block.limit == 0 or (graphs is not None and not graphs)
        self._hits = [] if sees_nothing else [hit for words in block.searches for hit in self._best(words)]

    def pattern(self, *, is_joined: bool) -> str:
        if self._block.answer and any(isinstance(hit.stated["s"], BNode) for hit in self._hits):
            return self._with_blank_subjects()
        return table(self._variables, self._rows())

    def as_test(self) -> str:
        rows = self._rows()
        if rows and self._variables and all(can_write(term) for row in rows for term in row.values()):
            return correlated_table(self._variables, rows, self._prefix)
        return self.pattern(is_joined=True)

    def held(self, held_rows: HeldRows) -> str:
        rows = self._rows()
        return (held_rows.placeholder if rows and self._variables else table)(self._variables, rows)

    def _best(self, words: Literal) -> list[_Hit]:
        """The best literal of each subject, in each graph."""
        constant, limit = self._block.constant, self._block.limit
        matches: Iterator[TextMatch] = self._text.matches(str(words))
        if constant is not None:
            matches = (match for match in matches if match.subject == constant)
        hits: dict[tuple[Identifier, Identifier | None], _Hit] = {}
        subjects: set[Identifier] = set()
        size = min(limit or _CONFIRMED_AT_ONCE, _CONFIRMED_AT_ONCE)
        while len(subjects) != limit and (batch := list(islice(matches, size))):
            for match, stated in self._confirmed(batch):
                if stated["s"] in subjects or len(subjects) != limit:
                    subjects.add(stated["s"])
                    hits.setdefault((stated["s"], stated.get("g")), _Hit(words, match, stated))
            if len(subjects) > MAX_SUBJECTS:
                raise LimitError(f"matches more than {MAX_SUBJECTS:,} subjects; add words, or a lower keyword:limit")
            size = min(2 * size, _CONFIRMED_AT_ONCE)
        return list(hits.values())

    def _confirmed(self, matches: list[TextMatch]) -> Iterator[tuple[TextMatch, Row]]:
        """An IRI's values are fetched, as stores differ on which strings are equal. A blank node is found by value."""
        named: list[Row] = []
        blank: list[Row] = []
        for match in matches:
            predicate, literal = URIRef(match.predicate), match.literal
            if not isinstance(match.subject, BNode):
                named.append({"s": match.subject, "p": predicate})
            else:
                typed = [] if literal.language or literal.datatype else [Literal(str(literal), datatype=XSD.string)]
                blank += [{"p": predicate, "o": value} for value in (literal, *typed)]
        stated = defaultdict(list)
        for rows, variables, test in ((named, "sp", ""), (blank, "po", "FILTER(isBlank(?s))")):
            if rows := [row for row in rows if all(map(can_write, row.values()))]:
                pattern = f"{table(list(variables), rows)} {self._in_graphs('?s ?p ?o', '?g')} {test}"
                for row in self._backend.select(f"SELECT DISTINCT * WHERE {{ {pattern} }}"):
                    stated[_identity(row["s"], row["p"], row["o"])].append(row)
        for match in matches:
            yield from ((match, row) for row in stated[_identity(match.subject, match.predicate, match.literal)])

    def _in_graphs(self, triple: str, graph: str) -> str:
        if self._graph_variable is None:
            return f"{triple} ."
        names = ", ".join(term_text(URIRef(name)) for name in self._graphs or ())
        return f"GRAPH {graph} {{ {triple} }}" + (f" FILTER({graph} IN ({names}))" if names else "")

    def _rows(self) -> list[Row]:
        return [self._row(hit) for hit in self._hits]

    def _row(self, hit: _Hit) -> Row:
        block, subject = self._block, hit.stated["s"]
        cells = {block.answer: subject, block.keywords: hit.words, self._graph_variable: hit.stated.get("g")}
        if "score" in block.outputs:
            cells[block.outputs["score"]] = _score(hit)
        if "snippet" in block.outputs:
            cells[block.outputs["snippet"]] = Literal(hit.match.snippet)
        if "label" in block.outputs and not isinstance(subject, BNode):
            cells[block.outputs["label"]] = Literal(self._label(hit))
        return {name: term for name, term in cells.items() if name is not None and term is not None}

    def _with_blank_subjects(self) -> str:
        """No query can name a blank node, so this subquery finds each again by its literal.

        It is one table with every cell filled, as Virtuoso loses the rows of a table within UNION.
        """
        answer, label = self._block.answer, self._block.outputs.get("label")
        named, blank, p, o, place, shown = (f"{self._prefix}{name}" for name in ("s", "b", "p", "o", "place", "label"))
        rows = []
        for number, hit in enumerate(self._hits):
            row = self._row(hit) | {place: Literal(number), shown: Literal(self._label(hit))}
            if isinstance(hit.stated["s"], BNode):
                rows.append(row | {named: _NOTHING, p: hit.stated["p"], o: hit.stated["o"]})
            else:
                rows.append(row | {named: hit.stated["s"], p: _NOTHING, o: Literal("")})
        plain = [name for name in self._variables if name not in (answer, label)]
        triple = self._in_graphs(f"?{blank} ?{p} ?{o}", f"?{self._graph_variable}")
        head = [f"(COALESCE(?{blank}, ?{named}) AS ?{answer})", *(f"?{name}" for name in plain)]
        if label:
            head.append(f"(IF(BOUND(?{blank}), ?{self._prefix}unbound, ?{shown}) AS ?{label})")
        values = table([named, p, o, place, shown, *plain], rows)
        body = f"{values} OPTIONAL {{ {triple} FILTER(isBlank(?{blank})) }}"
        return f"{{ SELECT DISTINCT {' '.join(head)} WHERE {{ {body} }} ORDER BY ?{place} LIMIT {len(rows)} }}"

    def _label(self, hit: _Hit) -> str:
        is_wanted = "label" in self._block.outputs
        return self._index.labels([hit.stated["s"]], hit.words.language)[0] if is_wanted else ""


def _identity(subject: Identifier, predicate: str, value: Identifier) -> tuple[str | None, str, str, str]:
    language = getattr(value, "language", None) or ""
    return None if isinstance(subject, BNode) else str(subject), str(predicate), value[:LONGEST_TEXT], language.lower()


def _score(hit: _Hit) -> Literal:
    """A decimal, since Virtuoso rounds a double."""
    return Literal(f"{Decimal(f'{hit.match.score:.6g}'):f}", datatype=XSD.decimal, normalize=False)
