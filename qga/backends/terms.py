"""rdflib terms exactly as a store gave them."""

import logging
from contextvars import ContextVar

import pyoxigraph
from rdflib import XSD, BNode, Literal, URIRef
from rdflib.term import Identifier

_IMPLIED_DATATYPE = str(XSD.string)
_reading_store = ContextVar("reading_store", default=False)

# rdflib logs a traceback for each ill-typed literal, and real graphs are full of them.
logging.getLogger("rdflib.term").addFilter(lambda record: not _reading_store.get())


class TripleTerm(Literal):
    """A triple term of RDF 1.2, for which rdflib has no class, as the text that N-Triples gives it."""

    __slots__ = ()

    @classmethod
    def of(cls, *parts: Identifier) -> "TripleTerm":
        return cls(f"<<( {' '.join(map(_spelled, parts))} )>>")


def _spelled(term: Identifier) -> str:
    if isinstance(term, TripleTerm):
        return str(term)
    if not isinstance(term, Literal):
        return f"_:{term}" if isinstance(term, BNode) else f"<{term}>"
    suffix = f"@{term.language}" if term.language else f"^^<{term.datatype}>" if term.datatype else ""
    return f"{pyoxigraph.Literal(str(term).encode(errors='replace').decode())}{suffix}"


def iri(value: str) -> URIRef:
    """Skips rdflib's check, which costs more than fetching the term and only logs."""
    return str.__new__(URIRef, value)


def literal(value: str, language: str | None, datatype: str | None) -> Literal:
    """Keeps the lexical form, so that the term still matches when it is sent back to the store."""
    if language:
        return Literal(value, lang=language)
    if datatype is None or datatype == _IMPLIED_DATATYPE:
        return Literal(value)
    token = _reading_store.set(True)
    try:
        return Literal(value, datatype=iri(datatype), normalize=False)
    finally:
        _reading_store.reset(token)
