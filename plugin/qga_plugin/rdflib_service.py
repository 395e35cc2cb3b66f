"""Keyword search inside rdflib.

A registered graph rewrites the text of its own queries. rdflib's `CUSTOM_EVALS` hook would be shared by all graphs, run
once for each outer row, and be bypassed by stores that run SPARQL themselves.
"""

import shutil
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from rdflib import ConjunctiveGraph, Graph
from rdflib.plugins.sparql import parser
from rdflib.plugins.sparql.algebra import traverse
from rdflib.plugins.sparql.sparql import Query
from rdflib.query import Result
from rdflib.term import Identifier, Node

from qga.backends.graph import GraphBackend, is_evaluated_by_rdflib, planned
from qga.database import INDEX, current_generation
from qga.engine import Engine
from qga.index import Index
from qga.settings import Settings
from qga_plugin.rewriting import has_keyword_block, rewrite
from qga_plugin.rewriting.local import HeldRows, LocalCall
from qga_plugin.rewriting.prologue import KEYWORD

_BATCH_TRIPLES = 50_000
_SLOW_TRIPLES = 200_000
_INDEXING_BYTES = 2 << 30


def register(
    graph: Graph,
    db: str | Path | None = None,
    *,
    profile: str | Path | None = None,
    method: str = Settings.method,
    cost: str = Settings.cost,
    bound: str = Settings.bound,
    k: int = Settings.k,
    N: int = Settings.N,
    model: str | None = None,
    weights: str | None = None,
    min_confidence: float = Settings.min_confidence,
) -> None:
    """Make `graph.query()` understand `SERVICE <qga:>`, on this Graph or Dataset alone.

    Names are looked up in the index of `db`, else in one built now from the graph, with `profile` if given. Answers
    always come from the graph as it is. Call this again to index names that were added since.
    """
    if not isinstance(graph, Graph):
        raise TypeError(f"register() takes an rdflib Graph or Dataset, not {type(graph).__name__}")
    settings = Settings(
        method=method, cost=cost, bound=bound, k=k, N=N, model=model, weights=weights, min_confidence=min_confidence
    )
    generation = None if db is None else current_generation(db)
    index = _index_of(graph, profile, model) if generation is None else Index(generation.folder / INDEX)
    engine = Engine(index, GraphBackend(graph), settings, generation)
    _mend_service_parser()
    graph.bind(KEYWORD.rstrip(":"), KEYWORD)
    graph.query = _KeywordQuery(graph, engine)  # type: ignore[method-assign]


class _KeywordQuery:
    """Stands in for one graph's `query` method."""

    def __init__(self, graph: Graph, engine: Engine) -> None:
        self._graph = graph
        self._engine = engine

    def __call__(
        self,
        query_object: str | Query,
        processor: Any = "sparql",
        result: Any = "sparql",
        initNs: Mapping[str, Any] | None = None,
        initBindings: Mapping[str, Identifier] | None = None,
        use_store_provided: bool = True,
        **kwargs: Any,
    ) -> Result:
        graph = self._graph
        if isinstance(query_object, str):
            text, namespaces, base = query_object, initNs or dict(graph.namespaces()), kwargs.get("base")
        else:  # `prepareQuery` keeps its arguments.
            text, namespaces, base = getattr(query_object, "_original_args", ("", {}, None))
        local = LocalCall(
            {prefix: str(iri) for prefix, iri in namespaces.items()},
            base,
            {str(name).lstrip("?"): term for name, term in (initBindings or {}).items()},
            HeldRows() if is_evaluated_by_rdflib(graph) else None,
        )
        if has_keyword_block(text, local):
            query_object, initNs = rewrite(text, self._engine, local=local), namespaces
            kwargs |= {"base": base} if base else {}
            if local.held_rows:
                parsed = parser.parseQuery(query_object)
                traverse(parsed[1], visitPost=local.held_rows.fill)
                query_object = planned(parsed, base, namespaces)
        query = type(graph).query
        return query(graph, query_object, processor, result, initNs, initBindings, use_store_provided, **kwargs)


def _index_of(graph: Graph, profile: str | Path | None, model: str | None) -> Index:
    """Its files are temporary, and last as long as it does."""
    # Imported here, as a database that is passed in needs none of the loader's libraries.
    from qga_loaders.indexing import build_index
    from qga_loaders.reading.staging import StagedWriter, row_of, table_of
    from qga_loaders.reporting.progress import Progress

    folder = Path(tempfile.mkdtemp(prefix="qga-"))
    try:
        staged, triples = folder / "staged", _triples(graph)
        with StagedWriter(staged) as writer:
            while rows := [row_of(*triple) for triple in islice(triples, _BATCH_TRIPLES)]:
                writer.add(table_of(rows))
        progress = Progress(quiet=writer.rows < _SLOW_TRIPLES)
        build_index(staged, folder / INDEX, profile=profile, memory=_INDEXING_BYTES, progress=progress, model=model)
        shutil.rmtree(staged)
        index = Index(folder / INDEX)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(index, shutil.rmtree, folder, ignore_errors=True)
    return index


def _triples(graph: Graph) -> Iterator[tuple[Node, Node, Node]]:
    if isinstance(graph, ConjunctiveGraph):
        return (quad[:3] for quad in graph.quads((None, None, None, None)))
    return graph.triples((None, None, None))


@cache
def _mend_service_parser() -> None:
    """Lets `prepareQuery`, which rdflib-endpoint calls, take a keyword block that follows a "#" on its line.

    rdflib searches the query again for the text of each SERVICE, takes the "#" of an IRI for a comment, and fails. We
    do not use that text. A query that rdflib parsed before, or that has no keyword block, fares as it did.
    """
    pattern = parser.ServiceGraphPattern
    post_parse = pattern.postParse

    def mended(query: str, position: int, tokens: Any) -> Any:
        try:
            return post_parse(query, position, tokens)
        except IndexError:
            if not has_keyword_block(query):
                raise
            return post_parse("SERVICE <qga:> {}", position, tokens)

    pattern.postParse = mended  # type: ignore[method-assign, assignment]
