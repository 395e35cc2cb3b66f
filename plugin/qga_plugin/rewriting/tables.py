"""Rows that are already in hand, as SPARQL."""

import re
from collections.abc import Sequence

from rdflib import XSD, Literal, URIRef
from rdflib.term import Identifier

from qga.backends import Row
from qga.sparql import term_text
from qga_plugin.rewriting.lexer import IRI_CHARACTER
from qga_plugin.rewriting.prologue import SCHEME

MAX_TABLE_ROWS = 2000
"""Virtuoso refuses a VALUES clause not much longer."""

_IRI = re.compile(rf"{SCHEME.pattern}(?:(?!\\){IRI_CHARACTER})*")


def can_write(term: Identifier) -> bool:
    """False for a blank node, and for an IRI that only a lenient store would hold."""
    return isinstance(term, Literal) or (isinstance(term, URIRef) and bool(_IRI.fullmatch(term)))


def is_exact(term: Identifier) -> bool:
    """Virtuoso rounds floating-point numbers as it sends them, so they might not match when sent back."""
    return not (isinstance(term, Literal) and term.datatype in (XSD.double, XSD.float))


def table(variables: Sequence[str], rows: Sequence[Row]) -> str:
    """A group with exactly these solutions."""
    head = " ".join(f"?{name}" for name in variables)
    if not rows:
        # An empty VALUES would do, but Virtuoso and rdflib both fail on one.
        nothing = f"VALUES ({head}) {{ ({' 0' * len(variables)} ) }} " if variables else ""
        return f"{{ {nothing}FILTER(1 = 0) }}"
    if not variables:
        return "{ }"
    lines = (" ".join(term_text(row[name]) if name in row else "UNDEF" for name in variables) for row in rows)
    cells = [f"({line})" for line in dict.fromkeys(lines)]
    return " UNION ".join(
        f"{{ VALUES ({head}) {{ {' '.join(cells[start : start + MAX_TABLE_ROWS])} }} }}"
        for start in range(0, len(cells), MAX_TABLE_ROWS)
    )
