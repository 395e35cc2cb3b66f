"""An rdflib graph."""

import threading
from collections.abc import Mapping, Sequence
from typing import Any

from rdflib import Graph, URIRef
from rdflib.graph import ReadOnlyGraphAggregate
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.algebra import translateQuery, traverse
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import Query
from rdflib.plugins.stores.memory import Memory, SimpleMemory
from rdflib.store import Store

from qga.backends import Row
from qga.errors import BackendError

_first_parse = threading.Lock()
_parser_is_warm = False


class GraphBackend:
    """Queries the default graph of an rdflib `Graph` or `Dataset`, which stays its owner's to close."""

    def __init__(self, graph: Graph) -> None:
        warm_parser()
        self._graph = graph

    def select(self, sparql: str) -> list[Row]:
        try:
            # By way of the class, as the instance's own method may be the one that rewrites keyword blocks.
            query = planned(parseQuery(sparql)) if is_evaluated_by_rdflib(self._graph) else sparql
            result = type(self._graph).query(self._graph, query)
            if result.type != "SELECT":
                raise ValueError("it is not a SELECT")
            return [
                {str(variable): term for variable, term in binding.items() if term is not None}
                for binding in result.bindings
            ]
        except Exception as error:  # rdflib and its stores raise plain Exception, among others
            raise BackendError(f"rdflib failed to run a query: {' '.join(str(error).split())}") from error

    def within(self, graphs: Sequence[str]) -> "GraphBackend":
        store = self._graph.store
        members = [Graph(store, URIRef(name), bind_namespaces="none") for name in graphs]
        return GraphBackend(members[0] if len(members) == 1 else ReadOnlyGraphAggregate(members))

    def close(self) -> None:
        """Holds nothing of its own."""


def is_evaluated_by_rdflib(graph: Graph) -> bool:
    """False if the graph's store runs SPARQL itself, and so wants it as text."""
    return type(graph.store).query in (Store.query, Memory.query, SimpleMemory.query)


def planned(parsed: Any, base: str | None = None, prefixes: Mapping[str, Any] | None = None) -> Query:
    """A parsed query as rdflib's algebra, with three faults in its joins mended."""
    query = translateQuery(parsed, base, prefixes)
    traverse(query.algebra, visitPost=_mend)
    return query


def _mend(node: Any) -> None:
    if not isinstance(node, CompValue):
        return
    # After a subquery or a second table, rdflib would read all matches of a pattern and compare each with each row.
    if node.name == "Join" and node.p2.name == "BGP":
        node["lazy"] = True
    # It keeps the rows of an optional subquery without checking that they fit. A join with nothing does check.
    if node.name == "LeftJoin" and _has_subquery(node.p2):
        nothing = CompValue("BGP", triples=[], _vars=set())
        node["p2"] = CompValue("Join", p1=node.p2, p2=nothing, lazy=False, _vars=node.p2._vars)
    # It overlooks the variables of a table, and so drops the rows that a later OPTIONAL does not match.
    if node.name == "values":
        node["_vars"] = set(node.res[0] if node.res else ())
    for child in (node.p, node.p1, node.p2):
        if isinstance(child, CompValue) and node._vars is not None and node.name != "Project":
            node["_vars"] = node._vars | (child._vars or set())


def _has_subquery(node: Any) -> bool:
    if not isinstance(node, CompValue):
        return False
    return node.name == "Project" or any(map(_has_subquery, (node.p, node.p1, node.p2)))


def warm_parser() -> None:
    """Two threads in the first call of one of rdflib's parse actions break that action for good."""
    global _parser_is_warm
    with _first_parse:
        if not _parser_is_warm:
            prepareQuery(_EVERY_PARSE_ACTION)
            _parser_is_warm = True


_EVERY_PARSE_ACTION = """
PREFIX e: <urn:e:>
SELECT ?s (COUNT(*) AS ?n) WHERE {
  ?s a e:a ; e:b/^e:c [ e:d _:b ], [], (1 2), () ; e:e 1, +1, -1, 1.0, +1.0, 1e0, +1e0, -1e0, true, false .
  ?s e:f 'a', "a"@en, '''a''', \"""a\"""^^e:g .
  VALUES ?v { UNDEF }
  FILTER(!BOUND(?s) && ?s IN (1) || e:h())
} GROUP BY ?s ORDER BY ?s LIMIT 1
"""
