"""How right one reply is."""

from collections.abc import Set
from typing import NamedTuple

from qga.table import Table
from qga_plugin.evaluation.qald import Question, Score, score, values

MOSTLY_RIGHT = 0.5
_SPARE_CELLS = 2
"""A row may hold this many cells more than the gold row, such as the value that it was ranked by."""


class Mark(NamedTuple):
    score: Score
    wrong: bool
    """There were rows, and most of them were wrong. Silence is never wrong."""
    got: int
    both: int


SILENT = Mark(Score(1.0, 0.0), wrong=False, got=0, both=0)


def mark_values(got: Set[str], question: Question) -> Mark:
    """Against the best of the gold sets. With none, a value is wrong unless it is true of the whole graph."""
    if not got:
        return SILENT
    if not question.gold:
        return Mark(Score(0.0, 0.0), 2 * len(got & question.elsewhere) < len(got), len(got), 0)
    gold = max((question.gold, *question.alternatives), key=lambda gold: score(got, gold).f1)
    return _mark(score(got, gold), len(got), len(got & gold))


def mark_table(table: Table, question: Question) -> Mark:
    """A row is right if it holds each cell of a gold row, as a value or as a label."""
    if not table.cells:
        return SILENT
    is_narrow = len(table.columns) <= question.width + _SPARE_CELLS
    rows = [values(text for cell in row if cell for text in (cell.term, cell.label)) for row in table.cells]
    found = [{gold for gold in question.rows if gold <= row} for row in rows if is_narrow]
    right = sum(map(bool, found))
    return _mark(Score(right / len(rows), len(set().union(*found)) / len(question.rows)), len(rows), right)


def _mark(earned: Score, got: int, both: int) -> Mark:
    return Mark(earned, earned.f1 < MOSTLY_RIGHT, got, both)
