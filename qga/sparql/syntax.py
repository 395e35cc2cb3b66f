"""SPARQL's spelling of terms, paths and quantities. All data that enters a query passes through here."""

import re
from collections.abc import Iterable, Sequence

from rdflib import XSD, BNode, Literal
from rdflib.term import Identifier

from qga.query_graph import Path

_DOUBLE = f"<{XSD.double}>"
_UNSAFE_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})
# Some parsers undo \u escapes before they read strings, even after an escaped backslash.
_AFTER_BACKSLASH = re.compile(r"(?<=\\\\)[uU]")


def iri_text(iri: str) -> str:
    return "<" + _UNSAFE_IN_IRI.sub(lambda unsafe: f"%{ord(unsafe[0]):02X}", str(iri)) + ">"


def term_text(term: Identifier) -> str:
    if isinstance(term, BNode):
        raise ValueError("SPARQL cannot name a blank node")
    if not isinstance(term, Literal):
        return iri_text(term)
    escaped = _AFTER_BACKSLASH.sub(lambda letter: f"\\U{ord(letter[0]):08X}", str(term).translate(_ESCAPES))
    if term.language:
        return f'"{escaped}"@{term.language}'
    return f'"{escaped}"^^{iri_text(term.datatype)}' if term.datatype else f'"{escaped}"'


def triples(source: str, path: Path, target: str, between: str) -> list[tuple[str, str, str]]:
    """The triple patterns of a path. `between` names its mediator, if it has one."""
    stops = [source, *[between] * (len(path) - 1), target]
    return [
        (end, iri_text(hop.predicate), start) if hop.inverse else (start, iri_text(hop.predicate), end)
        for hop, start, end in zip(path, stops, stops[1:], strict=False)
    ]


def path_pattern(source: str, paths: Sequence[Path], target: str, between: str) -> str:
    if len(paths) == 1:
        return " ".join(" ".join(triple) + " ." for triple in triples(source, paths[0], target, between))
    ways = ("/".join("^" * hop.inverse + iri_text(hop.predicate) for hop in path) for path in paths)
    return f"{source} ({'|'.join(ways)}) {target} ."


def quantity(variable: str, scale: str) -> str:
    """Always a double, since sorting mixed datatypes can abort Oxigraph. A date is the number YYYYMMDD."""
    if scale == "date":
        parts = f'REPLACE(STR({variable}), "^(-?[0-9]+)-?([0-9]{{0,2}})-?([0-9]{{0,2}}).*$", "$1.$2$3")'
        return f'{_DOUBLE}(CONCAT({parts}, "0e4"))'
    return f"{_DOUBLE}(STR({variable}))"


def date_test(value: str, operator: str, date: str) -> str:
    """Compares with a whole year, month or day: "after 1990" starts in 1991."""
    sign = -1 if date.startswith("-") else 1
    year, *rest = date.removeprefix("-").split("-")
    first, last = sorted(sign * int(year + "".join(rest).ljust(4, filler)) for filler in "09")
    if operator == "=":
        return f"{value} >= {first} && {value} <= {last}"
    return f"{value} {operator} {first if operator in ('<', '>=') else last}"


def indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def select(head: str, body: Iterable[str], tail: str = "") -> list[str]:
    return [f"SELECT {head} WHERE {{", *indented(body), f"}} {tail}".rstrip()]


def group(lines: Iterable[str], keyword: str = "") -> list[str]:
    return [f"{keyword} {{".lstrip(), *indented(lines), "}"]
