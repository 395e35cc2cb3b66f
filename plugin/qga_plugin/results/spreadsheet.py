"""CSV in which no cell is a formula."""

import csv
import io
import re
from collections.abc import Iterable

from qga.results import Answer
from qga.table import Table
from qga_plugin.results.terms import answer_value

# Spreadsheets skip leading white space, and take the full-width signs too.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")


def answers_csv(answers: Iterable[Answer]) -> str:
    return _csv([("label", "value"), *((answer.label, answer_value(answer)) for answer in answers)])


def table_csv(table: Table, limit: int | None = None) -> str:
    return _csv([table.columns, *([cell.label if cell else "" for cell in row] for row in table.cells[:limit])])


def _csv(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(cell: str) -> str:
    """A spreadsheet shows a cell that starts with an apostrophe as text."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
