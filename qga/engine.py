"""The engine: keywords to ranked readings, and a reading to its answers."""

import copy
import threading
from collections.abc import Iterable, Mapping
from types import TracebackType
from typing import Protocol, Self

from rdflib import BNode

from qga.backends import Backend
from qga.database import Generation
from qga.errors import DatabaseError
from qga.index import Index
from qga.linking.item_mapping import ItemMapping
from qga.results import Answer, Assembled, Explanation, Reading
from qga.settings import Settings, checked_confidence
from qga.sparql import table_sparql, to_sparql
from qga.table import Table, is_ordered, label_key
from qga.tabulation import tabulate
from qga.text.phrase import Phrase, parse

READINGS = 5
_CONFIDENCE_DIGITS = 4


class Method(Protocol):
    def assemble(self, phrase: Phrase, backend: Backend, explanation: Explanation, n: int) -> list[Assembled]:
        """The best `n` query graphs, cheapest first."""
        ...


class Engine:
    """Safe to share between threads. It remembers nothing that it read through its back end."""

    def __init__(self, index: Index, backend: Backend, settings: Settings, generation: Generation | None = None):
        self.index, self.backend, self.settings = index, backend, settings
        self._generation = generation  # Keeps a later load from removing the files.
        self._method = _LazyMethod(index, settings)

    def interpret(self, keywords: str, *, language: str | None = None, n: int = READINGS) -> list[Reading]:
        """The best `n` readings, best first, however unsure; none if the keywords are not understood."""
        return self.explain(keywords, language=language, n=n).readings

    def search(
        self, keywords: str, *, language: str | None = None, min_confidence: float | None = None
    ) -> list[Answer]:
        """The answers of the best reading; none if it is withheld."""
        readings = self.confident(self.interpret(keywords, language=language, n=1), min_confidence)
        return self.answers(readings[0], language=language) if readings else []

    def confident(self, readings: Iterable[Reading], min_confidence: float | None = None) -> list[Reading]:
        """Those that are not withheld: that reach `min_confidence`, or else the engine's own setting."""
        least = self.settings.min_confidence if min_confidence is None else checked_confidence(min_confidence)
        return [reading for reading in readings if reading.confidence >= least]

    def answers(self, reading: Reading, *, language: str | None = None) -> list[Answer]:
        """In the reading's own order if it has one, else by label."""
        terms = [row["x"] for row in self.backend.select(reading.sparql) if "x" in row]
        if any(isinstance(term, BNode) for term in terms):
            rows = [{"c0": term} for term in terms]
            answers = tabulate(self.index, self.backend, reading.graph, rows, language, with_facts=False).answers
        else:
            answers = list(map(Answer, terms, self.index.labels(terms, language)))
        return answers if is_ordered(reading.graph) else sorted(answers, key=label_key)

    def table(
        self, search: str | Reading, *, language: str | None = None, min_confidence: float | None = None
    ) -> Table:
        """The table of a reading, or of the best reading of some keywords: one with no columns if that is withheld.

        Its rows are in the reading's own order if it has one, else in that of their cells.
        """
        if isinstance(search, str):
            readings = self.confident(self.interpret(search, language=language, n=1), min_confidence)
            return self.table(readings[0], language=language) if readings else Table([], [])
        return self.tabulate(search, language=language)

    def tabulate(self, reading: Reading, *, language: str | None = None, with_facts: bool = False) -> Table:
        """`with_facts` also reads what is stated of the blank nodes that have no name."""
        rows = self.backend.select(table_sparql(reading.graph, self.index.type_predicates))
        return tabulate(self.index, self.backend, reading.graph, rows, language, with_facts=with_facts)

    def explain(self, keywords: str, *, language: str | None = None, n: int = READINGS) -> Explanation:
        phrase = parse(keywords, language)
        explanation = Explanation(keywords)
        is_pinned = all(token.iri for token in phrase.tokens)
        for rank, found in enumerate(self._method.get().assemble(phrase, self.backend, explanation, n), 1):
            unused = tuple(keywords[part.start : part.end] for part in found.mentions if part.role == "unused")
            sparql = to_sparql(found.graph, self.index.type_predicates)
            # Rounded here, so that a threshold is compared with the number that the user sees.
            confidence = 1.0 if rank == 1 and is_pinned else round(float(found.confidence), _CONFIDENCE_DIGITS)
            explanation.readings.append(
                Reading(rank, found.cost, sparql, unused, found.proven, found.graph, found.mentions, confidence)
            )
        explanation.ignored = (
            explanation.readings[0].ignored if explanation.readings else _unmatched(phrase, explanation)
        )
        return explanation

    def using(self, backend: Backend) -> "Engine":
        """The same engine on another back end, such as one with a client's credentials."""
        view = copy.copy(self)
        view.backend = backend
        return view

    def warm(self) -> None:
        """Load the sentence model and the dictionary now, rather than at the first search."""
        self._method.get()

    def close(self) -> None:
        self.backend.close()
        self._generation = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, trace: TracebackType | None) -> None:
        self.close()


def open_backend(
    generation: Generation, upstream: str | None = None, timeout: float = 30, headers: Mapping[str, str] | None = None
) -> Backend:
    """The endpoint given, else the one that the database records, else its own store."""
    if url := upstream or generation.endpoint:
        from qga.backends.endpoint import EndpointBackend

        graphs = generation.manifest.get("endpoint_graphs", ())
        return EndpointBackend(url, headers=headers, timeout=timeout, graphs=graphs)
    if generation.store_path is None:
        raise DatabaseError("the database has neither a store nor an endpoint; name one with --upstream URL")
    from qga.backends.oxigraph import OxigraphBackend

    return OxigraphBackend(generation.store_path)


class _LazyMethod:
    """Built at the first search, once for an engine and all its views."""

    def __init__(self, index: Index, settings: Settings) -> None:
        self._index, self._settings = index, settings
        self._lock = threading.Lock()
        self._method: Method | None = None

    def get(self) -> Method:
        with self._lock:
            if self._method is None:
                self._method = self._build()
            return self._method

    def _build(self) -> Method:
        item_mapping, settings = ItemMapping(self._index, self._settings.model), self._settings
        if settings.method == "paper":
            from qga.paper import PaperMethod
            from qga.paper.costs import cost_model

            return PaperMethod(item_mapping, cost_model(settings.cost, self._index), settings)
        from qga.reader import Reader

        return Reader(item_mapping, settings)


def _unmatched(phrase: Phrase, explanation: Explanation) -> tuple[str, ...]:
    matched = {position for term in explanation.terms for position in range(term.start, term.end)}
    return tuple(
        token.text for position, token in enumerate(phrase.tokens) if position not in matched and not token.is_function
    )
