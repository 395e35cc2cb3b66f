"""SPARQL's spelling of terms, paths and quantities. All data that enters a query passes through here."""

import math
import re
import zlib
from collections.abc import Iterable, Sequence

from rdflib import OWL, RDF, RDFS, XSD, BNode, Literal
from rdflib.term import Identifier

from qga.derived import derived
from qga.query_graph import Path

_DOUBLE = f"<{XSD.double}>"
_UNSAFE_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})
# Some parsers undo \u escapes before they read strings, even after an escaped backslash.
_AFTER_BACKSLASH = re.compile(r"(?<=\\\\)[uU]")

_AMONG_CLASSES = {str(iri) for iri in (RDFS.subClassOf, RDFS.domain, RDFS.range, OWL.equivalentClass, OWL.disjointWith)}
_MEMBER = f"<{RDF.rest}>*/<{RDF.first}>"
_ABOVE = f"(<{RDFS.subClassOf}>|<{OWL.equivalentClass}>)"
_INTERSECTED = f"{_ABOVE}/<{OWL.intersectionOf}>/{_MEMBER}"
_HOLDERS = {"restriction": _ABOVE, "definition": _INTERSECTED}
_FILLER = f"(<{OWL.someValuesFrom}>|<{OWL.hasValue}>)"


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


def spellings(term: Identifier) -> list[str]:
    """The forms under which a store may keep a term."""
    text = term_text(term)
    if not isinstance(term, Literal):
        return [text]
    if term.language:
        # Jena matches a tag as it was written, which is mostly as BCP 47 advises.
        first, *rest = term.language.lower().split("-")
        advised = [part.upper() if len(part) == 2 else part.title() if len(part) == 4 else part for part in rest]
        tags = (term.language, "-".join([first, *advised]), term.language.lower())
        return [text.removesuffix(term.language) + tag for tag in dict.fromkeys(tags)]
    if term.datatype in (None, XSD.string):
        plain = term_text(Literal(str(term)))
        return [plain, f"{plain}^^<{XSD.string}>"]
    return [text]


def number_text(number: float) -> str:
    """A fraction is a double, like the value that it is compared with."""
    if not math.isfinite(number):
        return f'"{"NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"}"^^{_DOUBLE}'
    text = repr(number)
    return text if number.is_integer() or "e" in text else f"{text}e0"


def triples(source: str, path: Path, target: str, between: str) -> list[tuple[str, str, str]]:
    """The triple patterns of a path. `between` names its mediator, if it has one."""
    stops = [source, *[between] * (len(path) - 1), target]
    return [
        (end, iri_text(hop.predicate), start) if hop.inverse else (start, iri_text(hop.predicate), end)
        for hop, start, end in zip(path, stops, stops[1:], strict=False)
    ]


def triple_pattern(subject: str, predicate: str, value: str) -> str:
    """All three are SPARQL text. A predicate of `qga.derived` is written as the pattern that it stands for."""
    iri = predicate[1:-1]
    found = derived(iri)
    if found and found.form in _HOLDERS:
        restriction = f"[ <{OWL.onProperty}> {iri_text(found.predicates[0])} ; {_FILLER} {value} ]"
        pattern = f"{subject} {_HOLDERS[found.form]} {restriction} ."
    elif found and found.form == "any" and _has_blank_ends(iri):  # Virtuoso loses a starred step within a choice
        pattern = " UNION ".join(f"{{ {subject} {_step(way)} {value} }}" for way in found.predicates)
    else:
        pattern = f"{subject} {_step(iri) if found else predicate} {value} ."
    if _has_blank_ends(iri):
        pattern += "".join(f" FILTER(!isBlank({end}))" for end in (subject, value) if end.startswith("?"))
    return pattern


def _has_blank_ends(iri: str) -> bool:
    """OWL writes its class expressions as blank nodes, which answer nothing."""
    found = derived(iri)
    if found is None:
        return iri in _AMONG_CLASSES
    if found.form == "any":
        return any(map(_has_blank_ends, found.predicates))
    return found.form in _HOLDERS or (
        found.form in ("closure", "intersection") and found.predicates[0] in _AMONG_CLASSES
    )


def _step(iri: str) -> str:
    """One predicate within a property path."""
    found = derived(iri)
    if found is None or found.form in _HOLDERS:
        return iri_text(iri)
    if found.form == "intersection":
        return f"({_INTERSECTED})"
    steps = list(map(_step, found.predicates))
    paths = {"members": f"{steps[0]}/{_MEMBER}", "closure": f"{steps[0]}+", "any": "|".join(steps)}
    return f"({'^' * (found.form == 'back')}{paths.get(found.form, '/'.join(steps))})"


def path_pattern(source: str, paths: Sequence[Path], target: str, between: str) -> str:
    if any(_has_blank_ends(hop.predicate) for path in paths for hop in path):  # no property path can say these
        paths, between = list(dict.fromkeys(paths)), between or f"?between{zlib.crc32((source + target).encode())}"
        if len(paths) > 1:
            return " UNION ".join(f"{{ {path_pattern(source, [path], target, between)} }}" for path in paths)
    if len(paths) == 1:
        return " ".join(triple_pattern(*triple) for triple in triples(source, paths[0], target, between))
    return f"{source} {path_text(paths)} {target} ."


def path_test(source: str, paths: Sequence[Path], target: str) -> str:
    """For use within EXISTS, where Oxigraph reads all matches of each pattern that it joins, but walks a choice."""
    is_two_hops = len(paths) == 1 and len(paths[0]) > 1
    return path_pattern(source, [*paths, *paths] if is_two_hops else paths, target, "")


def path_text(paths: Sequence[Path]) -> str:
    ways = ("/".join("^" * hop.inverse + _step(hop.predicate) for hop in path) for path in paths)
    return f"({'|'.join(ways)})"


def quantity(variable: str, scale: str) -> str:
    """A double, or text in lower case, since sorting mixed datatypes can abort Oxigraph. A date is YYYYMMDD."""
    if scale == "text":
        return f"STR(LCASE(STR({variable})))"  # Virtuoso cannot order what LCASE returns.
    if scale == "date":
        parts = f'REPLACE(STR({variable}), "^(-?[0-9]+)-?([0-9]{{0,2}})-?([0-9]{{0,2}}).*$", "$1.$2$3")'
        return as_double(_if_like(variable, "^-?[0-9]", f'CONCAT({parts}, "0e4")'))
    # Virtuoso writes a double with six digits only.
    text = _if_like(variable, "^[-+]?([0-9]+[.]?|[.][0-9])[0-9]*([eE][-+]?[0-9]+)?$", f"STR({variable})")
    return as_double(f"IF(DATATYPE({variable}) = {_DOUBLE}, {variable}, {text})")


def year_of(date: str) -> str:
    digits = f'REPLACE(STR({date}), "^(-?[0-9]+).*$", "$1")'
    return f"<{XSD.integer}>({_if_like(date, '^-?[0-9]{4}(-|$)', digits)})"


def as_double(number: str) -> str:
    return f"{_DOUBLE}({number})"


def _if_like(variable: str, pattern: str, then: str) -> str:
    """Else no value. In Virtuoso a cast that fails may fail the whole query."""
    return f'IF(REGEX(STR({variable}), "{pattern}"), {then}, COALESCE())'


def cast(variable: str, scale: str, result: str) -> str:
    """Drops the rows in which the value is no such quantity."""
    return f"BIND({quantity(variable, scale)} AS {result}) FILTER({result} = {result})"


def direction(key: str, descending: bool) -> str:
    return f"{'DESC' if descending else 'ASC'}({key})"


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


def grouped(keys: Sequence[str], head: str, body: Iterable[str], tail: str = "") -> list[str]:
    """Selects the keys too. HAVING drops the empty row that rdflib makes when there are no groups."""
    grouping = f"GROUP BY {' '.join(keys)} HAVING(COUNT(*) > 0) " if keys else ""
    return select(" ".join([*keys, head]).strip(), body, grouping + tail)


def union(ways: Iterable[Iterable[str]]) -> list[str]:
    return [line for number, way in enumerate(ways) for line in group(way, "UNION" if number else "")]
