"""Splices each block's pattern into the query, and leaves every other byte and every line number as it was."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import TYPE_CHECKING

from rdflib.term import URIRef

from qga.errors import KeywordError, QgaError
from qga_plugin.rewriting.blocks import HEADS, Block, BlockReader
from qga_plugin.rewriting.dataset import Dataset
from qga_plugin.rewriting.errors import LimitError, RewriteError
from qga_plugin.rewriting.lexer import Node, code
from qga_plugin.rewriting.local import LocalCall
from qga_plugin.rewriting.prologue import KEYWORD, SCHEME, SERVICES, Prologue
from qga_plugin.rewriting.scanning import Edit, Scan, Service, Site
from qga_plugin.rewriting.tree import Source, at_line

if TYPE_CHECKING:
    from qga.engine import Engine

MAX_BLOCKS = 16
MAX_SEARCHES = 100


def has_keyword_block(query: str, local: LocalCall | None = None) -> bool:
    """False means that the query can pass untouched. True also where a block is so faulty that `rewrite` refuses it."""
    source = _source(query, local)
    if source is None:
        return False
    try:
        scan = Scan(source)
    except RewriteError:
        return True
    return bool(scan.sites or scan.services)


def rewrite(query: str, engine: "Engine", *, dataset: Dataset | None = None, local: LocalCall | None = None) -> str:
    """The query in plain SPARQL. A `dataset` that names any graph overrides the query's own FROM clauses."""
    source = _source(query, local)
    return query if source is None else _Rewriter(source, dataset, local).rewritten(engine)


def _source(query: str, local: LocalCall | None) -> Source | None:
    """None unless some token names our service or namespace. Most queries are settled by the first test."""
    prefixes = local.prefixes if local else {}
    spellings = (*SERVICES, *(f"{prefix}:" for prefix, iri in prefixes.items() if iri in SERVICES))
    if not any(spelling in query for spelling in spellings):
        return None
    prologue = Prologue(query, prefixes, local.base if local else None)
    for token in code(query, prologue.end):
        iri = prologue.iri(token)
        if iri and (iri.startswith(KEYWORD) or iri in SERVICES):
            return Source(query, prologue)
    return None


class _Rewriter:
    def __init__(self, source: Source, dataset: Dataset | None, local: LocalCall | None) -> None:
        self._source = source
        self._scan = Scan(source)
        self._dataset = dataset
        self._local = local
        self._failed: list[Service] = []

    def rewritten(self, engine: "Engine") -> str:
        blocks = self._checked_blocks()
        prefixes = self._fresh_prefixes()
        edits: list[tuple[Node, Edit]] = []
        for site, its_blocks in blocks:
            anchor = site.triples[0].predicate
            with self._excused(anchor):
                patterns = " ".join(self._pattern(block, site, engine, next(prefixes)) for block in its_blocks)
                # rdflib cannot parse a SERVICE on the line of an IRI with a "#".
                insertion = Edit(site.position, site.position, f" {patterns}\n" if self._local else f" {patterns} ")
                edits += [(anchor, edit) for edit in (insertion, *site.edits)]
        edits += [(service.clause, service.head) for service in self._scan.services]
        kept = [edit for anchor, edit in edits if not any(_holds(service, anchor) for service in self._failed)]
        # A SILENT service that fails has one solution, which binds nothing.
        kept += [
            Edit(service.clause.start, service.clause.end, "{ }")
            for service in self._failed
            if not any(other is not service and _holds(other, service.clause) for other in self._failed)
        ]
        return _spliced(self._source.text, kept)

    def _checked_blocks(self) -> list[tuple[Site, list[Block]]]:
        """All refusals come before any search."""
        searches = [t.predicate for site in self._scan.sites for t in site.triples if t.option in HEADS]
        for nodes in (searches, [service.clause for service in self._scan.services], self._scan.sites):
            if len(nodes) > MAX_BLOCKS:
                raise LimitError(f"a query may have at most {MAX_BLOCKS} keyword blocks, but this has {len(nodes)}")
        for service in self._scan.services:
            with self._excused(service.clause):
                if not service.sites:
                    raise self._source.error(service.clause, 'the block needs a triple ?x keyword:search "some words"')
        blocks, given = [], self._local.bindings if self._local else {}
        for site in self._scan.sites:
            with self._excused(site.triples[0].predicate):
                blocks.append((site, BlockReader(self._source, site, given).read()))
        total = sum(len(block.searches) for _, its_blocks in blocks for block in its_blocks)
        if total > MAX_SEARCHES:
            raise LimitError(f"a query may have at most {MAX_SEARCHES} keyword searches, but this has {total}")
        return blocks

    def _pattern(self, block: Block, site: Site, engine: "Engine", prefix: str) -> str:
        # Imported here, so that a process which only inspects queries need not load the engine's libraries.
        from qga_plugin.rewriting.expansion import Expansion
        from qga_plugin.rewriting.text_search import TextSearch

        head, graph = f"keyword:{block.head}", site.scope.graph
        variable = graph.text[1:] if graph and graph.kind == "variable" else None
        if variable in block.variables:
            raise self._source.error(block.predicate, f"{head} cannot use ?{variable}, which names its GRAPH")
        name = self._graph_name(graph) if graph and not variable else None
        graphs = self._named_dataset().active(name, is_variable=bool(variable))
        try:
            expansion = (TextSearch if block.head == "text" else Expansion)(block, engine, graphs, variable, prefix)
            if self._local and self._local.held_rows:
                return expansion.held(self._local.held_rows)
            if site.scope.is_test:
                return expansion.as_test()
            return expansion.pattern(is_joined=self._scan.has_other_triples or graph is not None)
        except KeywordError as error:
            raise self._source.error(block.predicate, f"{head}: {error}") from error
        except LimitError as error:
            raise LimitError(at_line(self._source.text, block.predicate.start, f"{head} {error}")) from error

    def _named_dataset(self) -> Dataset:
        if self._dataset and any(self._dataset):
            return self._dataset
        clauses = (self._scan.default_graphs, self._scan.named_graphs)
        return Dataset(*([self._graph_name(node) for node in nodes] for nodes in clauses))

    def _graph_name(self, node: Node) -> str:
        name = self._source.term(node)
        if not isinstance(name, URIRef) or not SCHEME.match(name):
            raise self._source.error(node, f"the graph {self._source.quote(node)} needs an absolute IRI, or a BASE")
        return str(name)

    def _fresh_prefixes(self) -> Iterator[str]:
        """Starts for variables' names, one a block, that none of the user's has."""
        taken = {token.text[1:].partition("_")[0] for token in code(self._source.text) if token.kind == "variable"}
        return (f"{stem}_" for number in count() if (stem := f"qga{number}") not in taken)

    @contextmanager
    def _excused(self, node: Node) -> Iterator[None]:
        """Turns an error into the failure of the nearest SILENT service around the node, if there is one."""
        try:
            yield
        except QgaError as error:
            around = [service for service in self._scan.services if service.is_silent and _holds(service, node)]
            if not around or isinstance(error, LimitError):
                raise
            if around[0] not in self._failed:
                self._failed.append(around[0])


def _holds(service: Service, node: Node) -> bool:
    return service.clause.start <= node.start < service.clause.end


def _spliced(text: str, edits: list[Edit]) -> str:
    pieces, position = [], 0
    for start, end, new in sorted(edits):
        pieces += [text[position:start], new, "\n" * (text.count("\n", start, end) - new.count("\n"))]
        position = end
    return "".join([*pieces, text[position:]])
