"""rdflib terms exactly as a store gave them."""

import logging
from contextvars import ContextVar

from rdflib import XSD, Literal, URIRef

_IMPLIED_DATATYPE = str(XSD.string)
_reading_store = ContextVar("reading_store", default=False)

# rdflib logs a traceback for each ill-typed literal, and real graphs are full of them.
logging.getLogger("rdflib.term").addFilter(lambda record: not _reading_store.get())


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
