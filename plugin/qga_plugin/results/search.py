"""One search with one of its readings chosen, and the forms in which it is handed out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rdflib.term import Identifier, Literal, URIRef

from qga.query_graph import QueryGraph
from qga.results import Reading
from qga.settings import MIN_CONFIDENCE
from qga.sparql import table_sparql, term_text
from qga.table import Table
from qga_plugin.results.following import followed
from qga_plugin.results.silence import Silence, silence
from qga_plugin.results.spreadsheet import answers_csv, table_csv
from qga_plugin.results.terms import answer_json
from qga_plugin.rewriting.binding import Target, target_of
from qga_plugin.verbalise.sentence import sentence

if TYPE_CHECKING:
    from qga.engine import Engine
    from qga.index.text import TextMatch

_READINGS = 5
_HOLDINGS = 10


class Search:
    def __init__(
        self,
        engine: Engine,
        keywords: str,
        *,
        rank: int = 1,
        language: str | None = None,
        min_confidence: float | None = None,
        for_people: bool = False,
    ) -> None:
        """A table `for_people` comes with what is needed to show its nameless nodes."""
        self.engine = engine
        self._for_people = for_people
        self.language = language
        self.min_confidence = min_confidence
        self.explanation = engine.explain(keywords, language=language, n=max(rank, _READINGS))
        self.readings = self.explanation.readings
        self.reading = self.readings[rank - 1] if rank <= len(self.readings) else None

    @property
    def ignored(self) -> tuple[str, ...]:
        return self.reading.ignored if self.reading else self.explanation.ignored

    @property
    def withheld(self) -> bool:
        return self.reading is not None and not self.engine.confident([self.reading], self.min_confidence)

    @property
    def is_unsure(self) -> bool:
        """A guess is still called one when a low threshold lets it through."""
        least = max(MIN_CONFIDENCE, self.engine.settings.min_confidence)
        return self.reading is not None and self.reading.confidence < least

    @property
    def lone_name(self) -> Identifier | None:
        """The one thing or text that the reading is, if it asks nothing about it."""
        if self.reading is None:
            return None
        graph = self.reading.graph
        values = graph.vertices[0].values
        is_lone = len(graph.vertices) == len(values) == 1 and graph.form == "list" and not graph.edges
        return values[0] if is_lone and not graph.vertices[0].passages else None

    def named_thing(self) -> str | None:
        """The IRI that a lone name stands for. A text stands for the thing that has it, if only one does."""
        name = self.lone_name
        if isinstance(name, Literal):
            rows = self.engine.backend.select(f"SELECT ?s WHERE {{ ?s ?p {term_text(name)} }} LIMIT {_HOLDINGS}")
            holders = {row["s"] for row in rows}
            name = holders.pop() if len(holders) == 1 else None
        return str(name) if isinstance(name, URIRef) else None

    def snippet(self, term: Identifier) -> str:
        """The text by which the reading found this thing, if it was by one."""
        return match.snippet if (match := self._text_matches.get(term)) else ""

    @cached_property
    def _text_matches(self) -> dict[Identifier, TextMatch]:
        text, vertices = self.engine.index.text, self.reading.graph.vertices if self.reading else ()
        found: dict[Identifier, TextMatch] = {}
        for passage in (passage for vertex in vertices for passage in vertex.passages):
            for match in text.matches(passage.words) if text else ():
                found.setdefault(match.subject, match)
        return found

    def follow(self, *, incoming: bool) -> None:
        """Take two pins for a thing and its relation, which enters or leaves it, and for nothing else."""
        keywords = self.explanation.keywords
        if reading := followed(self.engine.index, keywords, incoming=incoming, language=self.language):
            self.reading, self.readings = reading, [reading]

    @cached_property
    def table(self) -> Table:
        if self.reading is None or self.withheld:
            return Table([], [])
        return self.engine.tabulate(self.reading, language=self.language, with_facts=self._for_people)

    @cached_property
    def silence(self) -> Silence | None:
        """None if there are rows, or if all that is wrong is the rank."""
        is_past_the_last = self.reading is None and bool(self.readings)
        if is_past_the_last or self.table.cells:
            return None
        return silence(self)

    def as_json(self, *, offset: int = 0, limit: int | None = None) -> dict[str, Any]:
        """The body of `/search`."""
        table, answers = self.table, self.table.answers
        return {
            "interpretations": [reading_json(reading) for reading in self.readings],
            "answers": [answer_json(answer) for answer in answers[offset:][:limit]],
            "total": len(answers),
            "ignored": list(self.ignored),
            "withheld": self.withheld,
            "silence": self.silence and asdict(self.silence),
            "table": {
                "columns": [
                    {"label": label, "aggregate": aggregate}
                    for label, aggregate in zip(table.columns, table.aggregates, strict=True)
                ],
                "rows": [[cell and answer_json(cell) for cell in row] for row in table.cells[offset:][:limit]],
                "total": len(table.cells),
            },
        }

    def as_csv(self, *, limit: int | None = None) -> str:
        """A search for one column keeps its own form, even if its table also shows what it was ranked by."""
        if self.reading and len(self.reading.graph.columns) > 1 and self.table.columns:
            return table_csv(self.table, limit)
        return answers_csv(self.table.answers[:limit])

    def plain_query(self, reading: Reading) -> str:
        """The query of all the columns that were asked for."""
        is_table = len(reading.graph.columns) > 1
        return table_sparql(reading.graph, self.engine.index.type_predicates) if is_table else reading.sparql

    def service_query(self, reading: Reading) -> str:
        """The same search as a query for any SPARQL client."""
        lines = [f"?x keyword:search {term_text(Literal(self.explanation.keywords, lang=self.language))}"]
        lines += ["keyword:label ?label"]
        terms = dict(self._column_terms(reading.graph))
        lines += [f"keyword:bind [ keyword:term {term} ; keyword:to {name} ]" for name, term in terms.items()]
        if not self.engine.confident([reading]):
            lines += ["keyword:minConfidence 0"]
        choice = ""
        if reading.rank > 1:
            lines += [f"keyword:interpretations {reading.rank}", "keyword:rank ?rank"]
            choice = f"  FILTER (?rank = {reading.rank})\n"
        block = " ;\n       ".join(lines)
        head = " ".join(["?x", "?label", *terms])
        return f"PREFIX keyword: <keyword:>\nSELECT {head} WHERE {{\n  SERVICE <qga:> {{\n    {block}\n  }}\n{choice}}}"

    def _column_terms(self, graph: QueryGraph) -> Iterator[tuple[str, str]]:
        """A variable for each column after the first, with words by which `keyword:bind` reaches it."""
        for number, column in enumerate(graph.columns[1:], 1):
            for words in (column.words, column.label):
                if target_of(graph, words, self.language) == Target("column", number):
                    yield f"?c{number}", term_text(Literal(words))
                    break


def reading_json(reading: Reading) -> dict[str, Any]:
    return {
        "rank": reading.rank,
        "cost": float(reading.cost),
        "confidence": reading.confidence,
        "sparql": reading.sparql,
        "sentence": sentence(reading.graph),
        "ignored": list(reading.ignored),
        "proven": bool(reading.proven),
    }
