"""Rows that are already in hand, as SPARQL."""

import re
from collections.abc import Iterator, Sequence

from rdflib import XSD, Literal, URIRef
from rdflib.term import Identifier

from qga.backends import Row
from qga.sparql import term_text
from qga_plugin.rewriting.lexer import IRI_CHARACTER
from qga_plugin.rewriting.prologue import SCHEME

MAX_TABLE_ROWS = 2000
"""Virtuoso refuses a long VALUES clause."""

_ROUNDED = (XSD.double, XSD.float)
_IRI = re.compile(rf"{SCHEME.pattern}(?:(?!\\){IRI_CHARACTER})*")


def can_write(term: Identifier) -> bool:
    """False for a blank node, and for an IRI that only a lenient store would hold."""
    return isinstance(term, Literal) or (isinstance(term, URIRef) and bool(_IRI.fullmatch(term)))


def fit_a_table(rows: Sequence[Row]) -> bool:
    """Floating-point numbers do not: Virtuoso rounds them as it sends them, so they might not match when sent back."""
    return all(
        can_write(term) and getattr(term, "datatype", None) not in _ROUNDED for row in rows for term in row.values()
    )


def table(variables: Sequence[str], rows: Sequence[Row]) -> str:
    """A pattern with exactly these solutions."""
    if not variables:
        return "{ }" if rows else "{ FILTER(1 = 0) }"
    if not rows:
        # An empty VALUES would do, but not every store takes one.
        return f"{{ VALUES ({_head(variables)}) {{ ({' 0' * len(variables)} ) }} FILTER(1 = 0) }}"
    clauses = list(_clauses(variables, rows))
    if len(clauses) > 1:  # Virtuoso finds no rows in a union of bare tables.
        clauses = [f"SELECT {_head(variables)} WHERE {{ {clause} }}" for clause in clauses]
    return " UNION ".join(f"{{ {clause} }}" for clause in clauses)


def correlated_table(variables: Sequence[str], rows: Sequence[Row], prefix: str) -> str:
    """Within EXISTS or MINUS, Virtuoso matches a table with the outer row only as a subquery beside a triple."""
    triple = f"{{ SELECT ?{prefix}s WHERE {{ ?{prefix}s ?{prefix}p ?{prefix}o }} LIMIT 1 }}"
    subqueries = (f"{{ SELECT {_head(variables)} WHERE {{ {clause} }} }}" for clause in _clauses(variables, rows))
    return " UNION ".join(f"{{ {subquery} {triple} }}" for subquery in subqueries)


def _head(variables: Sequence[str]) -> str:
    return " ".join(f"?{name}" for name in variables)


def _clauses(variables: Sequence[str], rows: Sequence[Row]) -> Iterator[str]:
    lines = (" ".join(term_text(row[name]) if name in row else "UNDEF" for name in variables) for row in rows)
    distinct = [f"({line})" for line in dict.fromkeys(lines)]
    for start in range(0, len(distinct), MAX_TABLE_ROWS):
        yield f"VALUES ({_head(variables)}) {{ {' '.join(distinct[start : start + MAX_TABLE_ROWS])} }}"
