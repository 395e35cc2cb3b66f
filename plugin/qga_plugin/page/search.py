"""One search with one of its readings chosen, and the forms in which it is handed out."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from rdflib.term import BNode, Identifier, Literal

from qga.results import Answer, Reading
from qga.sparql import term_text
from qga_plugin.page.sentence import sentence

if TYPE_CHECKING:
    from qga.engine import Engine

_READINGS = 5
# Spreadsheets skip leading white space, and take the full-width signs too.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")


class Search:
    def __init__(self, engine: Engine, keywords: str, *, rank: int = 1, language: str | None = None) -> None:
        self.engine = engine
        self.language = language
        self.explanation = engine.explain(keywords, language=language, n=max(rank, _READINGS))
        self.readings = self.explanation.readings
        self.reading = self.readings[rank - 1] if rank <= len(self.readings) else None
        self.ignored = self.reading.ignored if self.reading else self.explanation.ignored

    def answers(self) -> list[Answer]:
        return self.engine.answers(self.reading, language=self.language) if self.reading else []

    def as_json(self, answers: list[Answer], *, offset: int = 0, limit: int | None = None) -> dict[str, Any]:
        """The body of `/search`."""
        return {
            "interpretations": [_reading_json(reading) for reading in self.readings],
            "answers": [answer_json(answer) for answer in answers[offset:][:limit]],
            "total": len(answers),
            "ignored": list(self.ignored),
        }

    def service_query(self, reading: Reading) -> str:
        """The same search as a query for any SPARQL client."""
        lines = [f"?x keyword:search {term_text(Literal(self.explanation.keywords, lang=self.language))}"]
        lines += ["keyword:label ?label"]
        choice = ""
        if reading.rank > 1:
            lines += [f"keyword:interpretations {reading.rank}", "keyword:rank ?rank"]
            choice = f"  FILTER (?rank = {reading.rank})\n"
        block = " ;\n       ".join(lines)
        return (
            f"PREFIX keyword: <keyword:>\nSELECT ?x ?label WHERE {{\n  SERVICE <qga:> {{\n    {block}\n  }}\n{choice}}}"
        )


def answer_json(answer: Answer) -> dict[str, Any]:
    return {**_term_json(answer.term), "label": answer.label}


def answers_csv(answers: Iterable[Answer]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("label", "value"))
    writer.writerows((_inert(answer.label), _inert(answer_value(answer))) for answer in answers)
    return text.getvalue()


def answer_value(answer: Answer) -> str:
    return f"_:{answer.term}" if isinstance(answer.term, BNode) else str(answer.term)


def _inert(cell: str) -> str:
    """A spreadsheet shows a cell that starts with an apostrophe as text."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def _reading_json(reading: Reading) -> dict[str, Any]:
    return {
        "rank": reading.rank,
        "cost": float(reading.cost),
        "sparql": reading.sparql,
        "sentence": sentence(reading.graph),
        "ignored": list(reading.ignored),
        "proven": bool(reading.proven),
    }


def _term_json(term: Identifier) -> dict[str, str]:
    if not isinstance(term, Literal):
        return {"type": "bnode" if isinstance(term, BNode) else "uri", "value": str(term)}
    fields = {"type": "literal", "value": str(term)}
    if term.language:
        fields["xml:lang"] = term.language
    elif term.datatype:
        fields["datatype"] = str(term.datatype)
    return fields
