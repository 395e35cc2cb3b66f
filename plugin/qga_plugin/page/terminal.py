"""What `qga-search` prints. Data goes to standard output; with a format for programs, all else to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator
from typing import TextIO

from rdflib import URIRef

from qga.errors import KeywordError
from qga.results import Answer, Reading
from qga_plugin.page.columns import columns, printable
from qga_plugin.page.explanation import explanation_lines
from qga_plugin.page.items import counted, type_labels
from qga_plugin.page.search import Search, answer_value, answers_csv
from qga_plugin.page.sentence import sentence
from qga_plugin.page.twins import distinctions


def show(search: Search, format: str, *, limit: int | None, explain: bool) -> int:
    began = time.perf_counter()
    answers = [] if format == "sparql" and not explain else search.answers()
    seconds = time.perf_counter() - began
    if explain:
        _print([*explanation_lines(search, seconds), ""], sys.stdout if format == "table" else sys.stderr)
    reading = search.reading
    if reading is None:
        if format == "sparql":
            raise KeywordError(printable(_no_reading(search)))
        _print([_no_reading(search)], sys.stderr)
    elif format == "table":
        _print([*_heading(search, reading), "", *_table(search, answers, limit)], sys.stdout)
    elif search.ignored and format != "json":
        _print([f"warning: not used: {', '.join(search.ignored)}"], sys.stderr)

    if format == "json":
        print(json.dumps(search.as_json(answers, limit=limit), indent=2))
    elif format == "csv":
        _write(answers_csv(answers[:limit]))
    elif format == "sparql" and reading:
        _write(f"{reading.sparql}\n")
    return 0


def _no_reading(search: Search) -> str:
    cause = f": nothing in the graph matches {', '.join(search.ignored)}" if search.ignored else ""
    return f"the keywords were not understood{cause}; try a name with a kind of thing or a relation"


def _heading(search: Search, reading: Reading) -> Iterator[str]:
    notes = distinctions(search.engine.index, search.readings, search.language)

    def told(each: Reading) -> str:
        note = notes[each.rank - 1]
        return sentence(each.graph) + (f" [{note}]" if note else "")

    yield told(reading)
    if search.ignored:
        yield f"Not used: {', '.join(search.ignored)}"
    if not reading.proven:
        yield "The search stopped at its limit, so this reading is not proven best."
    if others := [other for other in search.readings if other is not reading]:
        yield from ("", "Other readings (--rank N):")
        for other in others:
            unused = (
                f" (without {', '.join(other.ignored)})" if other.ignored != reading.ignored and other.ignored else ""
            )
            yield f"  {other.rank}. {told(other)}{unused}"


def _table(search: Search, answers: list[Answer], limit: int | None) -> Iterator[str]:
    if not answers:
        yield "No answers: the graph holds nothing that fits this reading."
        return
    index, rows = search.engine.index, []
    for answer in answers[:limit]:
        node = index.node(answer.term) if isinstance(answer.term, URIRef) else None
        types = [] if node is None else type_labels(index, node, search.language)
        value = answer_value(answer)
        rows.append([answer.label, ", ".join(types), "" if value == answer.label else value])
    yield from columns(rows)
    shown = f"{len(rows):,} of " if len(rows) < len(answers) else ""
    yield from ("", shown + counted(len(answers), "answer"))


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
