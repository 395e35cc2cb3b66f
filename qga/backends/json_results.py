"""The SPARQL JSON results format, and the stores' dialects of it."""

import json
import re
from collections.abc import Mapping
from typing import Any

from rdflib import XSD, BNode, Literal
from rdflib.term import Identifier

from qga.backends import Row
from qga.backends.terms import TripleTerm, iri, literal

# Matches an escaped backslash too, so that the text `\\U0001F600` is not taken for an escape.
_LONG_ESCAPE = re.compile(r"\\\\|\\U([0-9A-Fa-f]{8})")
_BOOLEAN, _STRING = str(XSD.boolean), str(XSD.string)
_VIRTUOSO_BOOLEANS = {"1": "true", "0": "false"}


def json_rows(body: bytes) -> list[Row]:
    text = body.decode("utf-8-sig")
    if "\\U" in text:
        # Virtuoso writes characters past U+FFFF with an escape that JSON lacks.
        text = _LONG_ESCAPE.sub(lambda match: chr(int(match[1], 16)) if match[1] else match[0], text)
    bindings = json.loads(text, strict=False)["results"]["bindings"]
    return [{name: json_term(term) for name, term in binding.items()} for binding in bindings]


def json_term(term: Mapping[str, Any]) -> Identifier:
    """Also reads the format's draft, whose `typed-literal` Virtuoso still writes."""
    kind, value, datatype = term["type"], term["value"], term.get("datatype")
    if kind == "uri":
        return iri(value)
    if kind == "bnode":
        return BNode(value)
    if kind == "triple":
        # RDF4J once named the parts by their first letters.
        parts = (value.get(part) or value[part[0]] for part in ("subject", "predicate", "object"))
        return TripleTerm.of(*map(json_term, parts))
    if datatype == _STRING:  # A store that states it may keep "a" apart from it, and must get back what it gave.
        return Literal(str(value), datatype=XSD.string)
    text = _VIRTUOSO_BOOLEANS.get(str(value), str(value)) if datatype == _BOOLEAN else str(value)
    return literal(text, term.get("xml:lang"), datatype)
