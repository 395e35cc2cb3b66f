"""What `qga-search` prints. Data goes to standard output; with a format for programs, all else to standard error."""

import json
import shlex
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from textwrap import shorten, wrap
from typing import Any, TextIO

from rdflib import BNode

from qga.errors import KeywordError
from qga.results import Answer, Reading
from qga.table import Cell, Table
from qga_plugin.results.about import about
from qga_plugin.results.cells import is_numeric, shown
from qga_plugin.results.chances import two_places
from qga_plugin.results.items import counted, term_types
from qga_plugin.results.nameless import summarised
from qga_plugin.results.search import Search
from qga_plugin.results.terms import answer_value
from qga_plugin.results.twins import distinctions
from qga_plugin.terminal.columns import columns, printable
from qga_plugin.terminal.explanation import explanation_lines
from qga_plugin.verbalise.sentence import sentence

_SILENCES = {"not_understood": "Not understood", "empty": "No answers", "unsure": "Unsure"}
_LONGEST_RULE = 48
# How much of a thing's card is printed.
_OUTGOING, _INCOMING, _VALUES = 15, 5, 3
_LONGEST_VALUE, _LONGEST_DESCRIPTION = 100, 500


def show(search: Search, format: str, *, limit: int | None, explain: bool) -> int:
    reading = search.reading
    if explain:
        began = time.perf_counter()
        search.table  # noqa: B018  Run for its time.
        lines = [*explanation_lines(search, time.perf_counter() - began), ""]
        _print(lines, sys.stdout if format == "table" else sys.stderr)
    if format == "sparql" and (reading is None or search.withheld):
        raise KeywordError(printable(" ".join(_causes(search))))
    if reading and format == "table":
        _print([*_heading(search, reading), "", *_body(search, limit)], sys.stdout)
    elif format != "sparql" and search.silence:
        _print(_silence(search), sys.stderr)
    elif search.ignored and format != "json":
        _print([f"warning: not used: {', '.join(search.ignored)}"], sys.stderr)

    if format == "json":
        print(json.dumps(search.as_json(limit=limit), indent=2))
    elif format == "csv":
        _write(search.as_csv(limit=limit))
    elif format == "sparql" and reading:
        _write(f"{reading.sparql}\n")
    return 0


def _causes(search: Search) -> Iterator[str]:
    if search.silence:
        yield f"{_SILENCES[search.silence.kind]}: {search.silence.message}"
    if search.reading is None:
        yield "Try a name with a kind of thing or a relation."
    elif search.withheld:
        guess = f"“{sentence(search.reading.graph)}” (confidence {two_places(search.reading.confidence)})"
        yield f"Withheld: {guess}. --min-confidence 0 shows it."


def _silence(search: Search) -> Iterator[str]:
    yield from _causes(search)
    if search.silence and search.silence.suggestions:
        yield from ("", "This graph does have:")
        yield from columns([[each.label, shlex.quote(each.keywords)] for each in search.silence.suggestions], "  ")


def _heading(search: Search, reading: Reading) -> Iterator[str]:
    notes = distinctions(search.engine.index, search.readings, search.language)

    def told(each: Reading) -> str:
        note = notes[each.rank - 1]
        return sentence(each.graph) + (f" [{note}]" if note else "")

    yield told(reading)
    if search.is_unsure and not search.withheld:
        yield f"Unsure: this is a guess (confidence {two_places(reading.confidence)})."
    if search.ignored:
        yield f"Not used: {', '.join(search.ignored)}"
    if not reading.proven:
        yield "The search was not exhaustive, so this reading is not proven best."
    if others := [other for other in search.readings if other is not reading]:
        are_sure = len(search.engine.confident(others, search.min_confidence)) == len(others)
        yield from ("", f"Other readings (--rank N{'' if are_sure else ' --min-confidence 0'}):")
        for other in others:
            unused = (
                f" (without {', '.join(other.ignored)})" if other.ignored != reading.ignored and other.ignored else ""
            )
            yield f"  {other.rank}. {told(other)}{unused}"


def _body(search: Search, limit: int | None) -> Iterator[str]:
    table = search.table
    if not table.cells:
        yield from _silence(search)
        return
    is_list = len(table.columns) == 1
    rows = summarised(search, table.cells[:limit])
    yield from _list(search, [cell for (cell,) in rows if cell]) if is_list else _table(table, rows)
    if limit != 0 and (thing := search.named_thing()):
        yield from _card(about(search.engine, thing, search.language))
    part = f"{len(rows):,} of " if len(rows) < len(table.cells) else ""
    yield from ("", part + counted(len(table.cells), "answer" if is_list else "row"))


def _list(search: Search, answers: list[Answer]) -> Iterator[str]:
    rows = []
    for answer in answers:
        types, value = term_types(search.engine.index, answer.term, search.language), answer_value(answer)
        # A blank node's identifier is of no use outside this result.
        is_shown = value != answer.label and not isinstance(answer.term, BNode)
        rows.append([answer.label, ", ".join(types), value if is_shown else ""])
    for answer, line in zip(answers, columns(rows), strict=True):
        yield line
        if (snippet := search.snippet(answer.term)) and snippet != answer.label:
            yield f"    {snippet}"


def _table(table: Table, rows: list[tuple[Cell, ...]]) -> Iterator[str]:
    whole = list(zip(*table.cells, strict=True))
    texts = [
        shown([row[place] for row in rows], header, aggregate)
        for place, (header, aggregate) in enumerate(zip(table.columns, table.aggregates, strict=True))
    ]
    numeric = [place for place, cells in enumerate(whole) if is_numeric(cells)]
    rules = ["-" * min(len(header), _LONGEST_RULE) for header in table.columns]
    return columns([table.columns, rules, *zip(*texts, strict=True)], right=numeric)


def _card(card: Mapping[str, Any]) -> Iterator[str]:
    rows = []
    for arrow, facts in (("", card["outgoing"][:_OUTGOING]), ("<- ", card["incoming"][:_INCOMING])):
        for fact in facts:
            labels = [shorten(value["text"], _LONGEST_VALUE) for value in fact["values"][:_VALUES]]
            more = f" and {fact['count'] - len(labels):,} more" if fact["count"] > len(labels) else ""
            rows.append([arrow + fact["label"], "; ".join(labels) + more])
    if card["description"]:
        yield from ("", *wrap(shorten(card["description"], _LONGEST_DESCRIPTION), _LONGEST_VALUE))
    if rows:
        yield from ("", *columns(rows, "  "))


def _print(lines: Iterable[str], stream: TextIO) -> None:
    for line in lines:
        print(printable(line), file=stream)


def _write(text: str) -> None:
    """Exactly, in UTF-8, for a file or a pipe; but a terminal must not be steered by the data."""
    if sys.stdout.isatty():
        _print(text.splitlines(), sys.stdout)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode(errors="replace"))
