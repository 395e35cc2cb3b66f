"""Staging every triple of an endpoint, a few predicates at a time, each group checked against the endpoint's count.

Pages are first asked for in no order: sorting is slow, and most stores keep their order from page to page. A group
that comes out short is read again, sorted.
"""

import re
from collections.abc import Iterator
from itertools import compress, count
from pathlib import Path

import numpy as np
from rdflib import XSD, BNode, Literal

from qga.backends import Row
from qga.backends.terms import TripleTerm
from qga.sparql import term_text
from qga_loaders.endpoint.client import EndpointError, PatientClient, TooSlowError, number_in
from qga_loaders.endpoint.graphs import triple_pattern
from qga_loaders.endpoint.totals import count_distinct
from qga_loaders.reading import staging
from qga_loaders.reporting.progress import Advance, Progress

PAGE_ROWS = 50_000

_SMALLEST_PAGE = 100
_PREDICATES_A_GROUP = 50
# Sorting by a literal's own value can abort Oxigraph when datatypes are mixed.
_TRIPLE_ORDER = "?p ?s STR(?o) LANG(?o) STR(DATATYPE(?o))"
_UNWRITABLE = re.compile(r'[\x00-\x20<>"{}|^`\\]|%(?![0-9A-Fa-f]{2})')
# Two of these that look alike may differ: Virtuoso rounds floats as it writes them, and 1 is read as true.
_BLURRED = (XSD.double, XSD.float, XSD.boolean)
_SURROGATE = re.compile("[\ud800-\udfff]")


def stage_endpoint(client: PatientClient, staged: Path, progress: Progress) -> int:
    """Returns the endpoint's count of triples, all of which are now staged."""
    return _Pager(client, progress).stage(staged)


class _Pager:
    def __init__(self, client: PatientClient, progress: Progress) -> None:
        self._client = client
        self._progress = progress
        self._page_rows = PAGE_ROWS
        self._pages_staged = 0
        self._triples = triple_pattern(client)

    def stage(self, staged: Path) -> int:
        with self._progress.stage("counting the endpoint's triples"):
            counts = self._predicate_counts()
        total = sum(counts.values())
        with (
            self._progress.stage("reading the endpoint", total, "triples") as advance,
            staging.StagedWriter(staged) as writer,
        ):
            for group in _groups(counts):
                self._stage_group(group, sum(counts[predicate] for predicate in group), writer, advance)
        if (now := self._client.count(self._triples)) != total:
            self._progress.warn(f"the endpoint changed while it was read, from {total:,} to {now:,} triples")
        return total

    def _predicate_counts(self) -> dict[str, int]:
        query = f"SELECT ?p (COUNT(*) AS ?n) WHERE {{ {self._triples} }} GROUP BY ?p ORDER BY ?p"
        for _ in range(2):  # the endpoint may take an update between the two queries
            total = self._client.count(self._triples)
            if not total:
                raise EndpointError("the endpoint holds no triples, in its default graph or in named ones")
            counts: dict[str, int] = {}
            for rows in self._pages(f"SELECT ?p ?n WHERE {{ {{ {query} }} }}"):
                before = len(counts)
                counts |= {str(row.get("p")): number_in(row) for row in rows}
                if sum(counts.values()) >= total:
                    return counts
                if len(counts) == before:
                    break
        raise _partial(sum(counts.values()), total)

    def _stage_group(self, group: list[str], expected: int, writer: staging.StagedWriter, advance: Advance) -> None:
        pattern = f"{_restriction(group)} {self._triples}"
        found = self._read(f"SELECT ?s ?p ?o WHERE {{ {pattern} }}", expected, writer, advance)
        if found >= expected:
            return
        # A triple that stands in several graphs is counted once for each.
        expected = count_distinct(self._client, pattern)
        if found < expected:
            self._progress.warn(f"the endpoint's pages left gaps; reading {expected:,} triples again in sorted pages")
            # Virtuoso refuses a sorted OFFSET past 10,000 rows, unless the sort is in a subquery.
            in_order = f"SELECT DISTINCT ?s ?p ?o WHERE {{ {pattern} }} ORDER BY {_TRIPLE_ORDER}"
            found = self._read(f"SELECT ?s ?p ?o WHERE {{ {{ {in_order} }} }}", expected, writer, lambda _: advance(0))
        if found < expected:
            raise _partial(found, expected, f" with predicates such as <{group[0]}>")

    def _read(self, query: str, expected: int, writer: staging.StagedWriter, advance: Advance) -> int:
        """Stage the triples of a query, and tell how many different ones came."""
        marks = [np.empty(0, np.int64)]
        received = 0
        for page in self._pages(query):
            rows = self._staged_rows(page)
            writer.add(staging.table_of(list(compress(rows, map(_is_searchable, page)))))
            marks.append(np.fromiter(map(_mark, rows, page, count(received)), np.int64))
            advance(max(0, min(len(rows), expected - received)))
            received += len(rows)
            if received >= expected:
                break
        return len(np.unique(np.concatenate(marks)))

    def _pages(self, query: str) -> Iterator[list[Row]]:
        """Only an empty page ends them. A short one may have been cut at a cap, whether or not a header says so."""
        offset = last_size = 0
        while True:
            try:
                can_shrink = self._page_rows > _SMALLEST_PAGE
                rows = self._client.select(f"{query} LIMIT {self._page_rows} OFFSET {offset}", can_shrink=can_shrink)
            except TooSlowError as error:
                self._page_rows = max(_SMALLEST_PAGE, self._page_rows // 4)
                self._progress.warn(f"{error}; asking for {self._page_rows:,} rows at a time")
                continue
            if not rows:
                return
            if 0 < last_size < self._page_rows:
                self._page_rows = last_size
                self._progress.tell(
                    f"the endpoint cuts its answers at {last_size:,} rows; asking for no more at a time"
                )
            yield rows
            offset, last_size = offset + len(rows), len(rows)

    def _staged_rows(self, page: list[Row]) -> list[staging.Row]:
        self._pages_staged += 1
        # Most stores give a blank node the same label every time. Jena numbers them afresh in each answer.
        if any(isinstance(term, BNode) and str(term) == "b0" for row in page for term in row.values()):
            page = [
                {name: BNode(f"{self._pages_staged}{term}") if isinstance(term, BNode) else term for name, term in row}
                for row in map(dict.items, page)
            ]
        try:
            rows = [staging.row_of(row["s"], row["p"], row["o"]) for row in page]
        except KeyError:
            raise EndpointError("the endpoint sent a triple with a part missing") from None
        return [(_whole(s), _whole(p), _whole(o), kind, datatype, lang) for s, p, o, kind, datatype, lang in rows]


def _is_searchable(triple: Row) -> bool:
    return not (isinstance(triple["s"], TripleTerm) or isinstance(triple["o"], TripleTerm))


def _mark(row: staging.Row, triple: Row, place: int) -> int:
    """Tells triples apart as the store's count does, for which "a" may not be "a"^^xsd:string, nor en-GB en-gb."""
    datatype, language = getattr(triple["o"], "datatype", None), getattr(triple["o"], "language", None)
    return hash((row, datatype, language, place if datatype in _BLURRED else None))


def _whole(text: str) -> str:
    """JSON can carry half a surrogate pair, which UTF-8 cannot."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def _groups(counts: dict[str, int]) -> Iterator[list[str]]:
    """Rare predicates share a page, as DBpedia has tens of thousands."""
    group: list[str] = []
    size = 0
    for predicate, triples in counts.items():
        if _UNWRITABLE.search(predicate):
            yield [predicate]
            continue
        if group and (size + triples > PAGE_ROWS or len(group) == _PREDICATES_A_GROUP):
            yield group
            group, size = [], 0
        group.append(predicate)
        size += triples
    if group:
        yield group


def _restriction(group: list[str]) -> str:
    if _UNWRITABLE.search(group[0]):  # a lenient store holds IRIs that SPARQL cannot name
        return f"FILTER(STR(?p) = {term_text(Literal(group[0]))})"
    return f"VALUES ?p {{ {' '.join(f'<{predicate}>' for predicate in group)} }}"


def _partial(found: int, expected: int, which: str = "") -> EndpointError:
    return EndpointError(
        f"the endpoint gave only {found:,} of its {expected:,} triples{which}, and a partial index is not kept; "
        "give its dumps as files instead"
    )
