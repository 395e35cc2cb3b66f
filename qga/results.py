"""What a search returns."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from rdflib.term import Identifier

from qga.query_graph import QueryGraph
from qga.terms import Segmentation, Term

STEPS = ("item mapping", "term graph", "top-N cliques", "bipartite graph", "search", "check")
"""The first five of the paper's six steps, and our check against the store. Its sixth is running the SPARQL."""


@dataclass(frozen=True)
class Mention:
    """A stretch of the keywords, by character offsets, and what a reading takes it for."""

    start: int
    end: int
    role: Literal["entity", "class", "relation", "operator", "unused"]
    iri: str | None = None


@dataclass(frozen=True)
class Assembled:
    """A query graph as a method hands it to the engine."""

    graph: QueryGraph
    cost: float
    mentions: tuple[Mention, ...]
    """In word order. Function words that play no part have none."""
    proven: bool = True
    """False if a limit or a heuristic of the search may have hidden a cheaper graph."""
    confidence: float = 1.0
    """The chance that its answer is mostly right."""


@dataclass(frozen=True)
class Reading:
    """One way to understand the keywords."""

    rank: int
    cost: float
    sparql: str
    """A stand-alone SELECT query whose variable `?x` holds the answers."""
    ignored: tuple[str, ...]
    """The words that this reading does not use."""
    proven: bool
    graph: QueryGraph = field(repr=False)
    mentions: tuple[Mention, ...] = field(repr=False)
    confidence: float = 1.0
    """The chance, from 0 to 1, that its answer is mostly right."""


@dataclass(frozen=True)
class Answer:
    term: Identifier
    label: str


@dataclass
class Explanation:
    """The readings of one search, with how they were found."""

    keywords: str
    readings: list[Reading] = field(default_factory=list)
    ignored: tuple[str, ...] = ()
    """The best reading's unused words; with no reading, the words that match nothing."""
    terms: list[Term] = field(default_factory=list)
    segmentations: list[Segmentation] = field(default_factory=list)
    states: int = 0
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STEPS, 0.0))

    @contextmanager
    def timing(self, step: str) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[step] += time.perf_counter() - began
