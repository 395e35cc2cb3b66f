"""What the term of a `keyword:bind` stands for in a reading."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from qga.errors import KeywordError
from qga.query_graph import QueryGraph
from qga.sparql import table_columns
from qga.text.phrase import parse


class Target(NamedTuple):
    kind: Literal["column", "vertex"]
    number: int


def target_of(graph: QueryGraph, term: str, language: str | None) -> Target | None:
    """The column or vertex whose words hold the term's, with the fewest beside."""
    wanted = _words(term, language)
    for labelling in _namings(graph):
        found = [
            (len(words), target)
            for text, target in labelling
            if wanted and (words := _words(text, language)) and all(word & set().union(*words) for word in wanted)
        ]
        if found:
            return min(found)[1]
    return None


def _namings(graph: QueryGraph) -> Iterator[list[tuple[str, Target]]]:
    """In the order in which they are tried. What the rows were ranked or filtered by comes last."""
    columns = [(column, Target("column", number)) for number, column in enumerate(table_columns(graph))]
    own = columns[: len(graph.columns)]
    yield [(column.words, target) for column, target in own]
    targets: dict[int, Target] = {}
    for column, target in sorted(own, key=lambda each: bool(each[0].aggregate)):
        targets.setdefault(column.vertex, target)
    if graph.form == "list" and not any(column.aggregate for column in graph.columns):
        targets = {number: Target("vertex", number) for number in range(len(graph.vertices))} | targets
    yield [(graph.vertices[number].words, target) for number, target in targets.items()]
    yield [(graph.vertices[number].label, target) for number, target in targets.items()]
    yield [(edge.words, targets[edge.target]) for edge in graph.edges if edge.target in targets]
    reasons = columns[len(graph.columns) or 1 :]
    yield [(column.words, target) for column, target in reasons]
    yield [(column.label, target) for column, target in own + reasons]


def _words(text: str, language: str | None) -> list[set[str]]:
    """Each word as its key and its lemma."""
    try:
        return [{token.iri or token.key, token.iri or token.lemma} for token in parse(text, language).tokens]
    except KeywordError:  # Empty, or longer than any keywords.
        return []
