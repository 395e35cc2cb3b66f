"""What each real question means: from its gold query where that converts, and else by a search for its answers."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from qga.assembly.steps import OPS
from qga.errors import QgaError
from qga.linking.candidates import Candidates
from qga.reader import Reader
from qga.results import Explanation
from qga.settings import Settings
from qga.text.phrase import parse
from training.corpus import Asked
from training.graphs import Graph
from training.pattern import Pattern, UnusableError, as_steps, symbols
from training.sparql import sparql_patterns
from training.sql import sql_patterns
from training.tables import Tables

RIGHT = 0.85
"""The F1 from which steps count as what the question means."""
NEARLY = 0.4
SEARCH_WIDTH, SEARCH_MARGIN, SEARCH_TRIES = 30, 11.0, 30
LUCKY_MARGIN = 3.0
"""Many readings give the same small number, so only a likely one is believed."""


def converted(graph: Graph, questions: list[Asked]) -> list[Pattern | str]:
    """For each question its pattern, verified by running it, or else the stage at which that failed."""
    tables = Tables(graph.view.linker, graph.backend) if any(each.question.sql for each in questions) else None
    return [_converted(graph, each, tables) for each in questions]


def _converted(graph: Graph, asked: Asked, tables: Tables | None) -> Pattern | str:
    question, linker = asked.question, graph.view.linker
    if question.sql and tables:
        patterns = sql_patterns(question.sql, question.text, tables)
    elif question.sparql:
        patterns = sparql_patterns(question.sparql, graph.index)
    else:
        return "no gold query"
    failure, tried = "not expressible", set()
    near: tuple[float, Pattern | None] = (NEARLY, None)
    try:
        linked = graph.view.link(question.text)
    except QgaError:
        return "too long"
    for pattern in patterns:
        try:
            found, steps = as_steps(symbols(pattern, linker, linked), linked)
            if tuple(steps) in tried:
                continue
            tried.add(tuple(steps))
            drawn = graph.view.drawn(found, steps)
            if _says_nothing(found, steps):
                return "relation not said"
            if drawn:
                f1 = graph.f1(drawn, question) if question.is_answerable else 1.0
                if f1 >= RIGHT:
                    return pattern
                failure, near = "other answers", max(near, (f1, pattern), key=lambda pair: pair[0])
        except UnusableError as error:
            failure = str(error)
    # The reader follows a predicate's equivalents too, and one branch of a union may hold most of the answers.
    return near[1] if question.sparql and near[1] else failure


def _says_nothing(found: Candidates, steps: list[int]) -> bool:
    """Keywords that are only a name ask for that thing, whatever the question that they were cut from did."""
    named = [
        found.named[step - OPS - found.starts[2]]
        for step in steps
        if 0 <= step - OPS - found.starts[2] < len(found.named)
    ]
    return len(steps) > 3 and any(each.end - each.start == len(found.phrase.tokens) for each in named)


def searched(graph: Graph, questions: list[Asked], weights: Path) -> Iterator[tuple[Asked, Candidates, list[int]]]:
    """The likeliest steps, by the network so far, that give each question's answers."""
    reader = Reader(graph.view.item_mapping, Settings(weights=str(weights)))
    reader.width = SEARCH_WIDTH
    for asked in questions:
        question = asked.question
        is_lucky = (
            len(question.gold) == 1 and next(iter(question.gold)).isdigit() and len(next(iter(question.gold))) < 2
        )
        known: dict[object, float] = {}
        for text in dict.fromkeys((question.text, asked.whole)):
            with suppress(QgaError):
                search = reader.search(parse(text), Explanation(text))
                proposals = search.within(LUCKY_MARGIN if is_lucky else SEARCH_MARGIN) if search else []
                for each in sorted(proposals, key=lambda each: each.cost + 2 * len(each.unused))[:SEARCH_TRIES]:
                    if each.graph not in known:
                        known[each.graph] = graph.f1(each.graph, question)
                    if search and known[each.graph] >= RIGHT:
                        yield asked, search.found, list(each.steps)
                        break
                else:
                    break
