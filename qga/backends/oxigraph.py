"""The embedded store."""

import copy
from collections.abc import Sequence
from pathlib import Path

import pyoxigraph
from rdflib import BNode
from rdflib.term import Identifier

from qga.backends import Row
from qga.backends.terms import TripleTerm, iri, literal
from qga.database import MERGED
from qga.errors import BackendError, DatabaseError


class OxigraphBackend:
    """Reads an Oxigraph store on disk. Its default graph is the union of all its graphs."""

    def __init__(self, path: str | Path) -> None:
        try:
            self._store: pyoxigraph.Store | None = pyoxigraph.Store.read_only(str(path))
        except (OSError, RuntimeError) as error:
            raise DatabaseError(f"the store in {path} is damaged ({error}); run qga-load --replace") from error
        self.needs_union = not (Path(path) / MERGED).exists()
        """False where the loader has merged the graphs, so that a triple in two of them matches once."""
        self._graphs: list[pyoxigraph.NamedNode] | None = None

    @property
    def store(self) -> pyoxigraph.Store:
        if self._store is None:
            raise BackendError("the store is closed")
        return self._store

    def select(self, sparql: str) -> list[Row]:
        try:
            if self._graphs is None:
                solutions = self.store.query(sparql, use_default_graph_as_union=self.needs_union)
            else:
                solutions = self.store.query(sparql, default_graph=list(self._graphs))
            if not isinstance(solutions, pyoxigraph.QuerySolutions):
                raise BackendError("the query is not a SELECT")
            names = [variable.value for variable in solutions.variables]
            return [
                {name: rdflib_term(term) for name, term in zip(names, solution, strict=True) if term is not None}
                for solution in solutions
            ]
        except (SyntaxError, OSError, RuntimeError) as error:
            raise BackendError(f"the store failed to run a query: {' '.join(str(error).split())}") from error

    def within(self, graphs: Sequence[str]) -> "OxigraphBackend":
        view = copy.copy(self)
        try:
            view._graphs = [pyoxigraph.NamedNode(graph) for graph in graphs]
        except ValueError as error:
            raise BackendError(f"a graph name is not a valid IRI: {error}") from error
        return view

    def close(self) -> None:
        # pyoxigraph closes the files when the last reference goes.
        self._store = None


def rdflib_term(term: object) -> Identifier:
    if isinstance(term, pyoxigraph.NamedNode):
        return iri(term.value)
    if isinstance(term, pyoxigraph.Literal):
        return literal(term.value, term.language, term.datatype.value)
    if isinstance(term, pyoxigraph.BlankNode):
        return BNode(term.value)
    return TripleTerm(f"<<( {term} )>>")
