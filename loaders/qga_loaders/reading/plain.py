"""The fast path: lines that are valid on their face are recognised and split by Arrow, with no Python per line.

The pattern is deliberately narrower than N-Quads. Whatever it turns down goes to the real parser.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qga_loaders.reading.staging import BLANK, IRI, LITERAL, SCHEMA, XSD_STRING

_PATH_CHARACTER = r"(?:[-A-Za-z0-9._~!$&'()*+,;=:@/?\x{A0}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFEF}]|%[0-9A-Fa-f]{2})"
_IRI = (
    rf"<[A-Za-z][-A-Za-z0-9+.]*:(?://[-A-Za-z0-9._]*(?::[0-9]+)?(?:[/?]{_PATH_CHARACTER}*)?"
    rf"|[A-Za-z0-9]{_PATH_CHARACTER}*)(?:#{_PATH_CHARACTER}*)?>"
)
_NODE = rf"(?:{_IRI}|_:[A-Za-z0-9_][-A-Za-z0-9_]*)"
# Ranges rather than a negated class, which RE2 would let match some malformed UTF-8.
_TEXT = r'"[\t !#-\[\]-\x{D7FF}\x{E000}-\x{10FFFF}]*"'
_LITERAL = rf"{_TEXT}(?:@[A-Za-z]{{2,3}}(?:-[A-Za-z]{{4}})?(?:-[A-Za-z]{{2}})?|\^\^{_IRI})?"
_TRIPLE = rf"^{_NODE}[ \t]+{_IRI}[ \t]+(?:{_NODE}|{_LITERAL})"
_END = r"[ \t]*\.[ \t]*\r?\n$"
# Well-formed to the pattern, but forbidden or in need of repair.
_SUSPECT = r"angString>|rdf\.(?:freebase|basekb)\.com/.*\$[0-9A-F]{4}"


def split_lines(chunk: bytes) -> pa.StringArray:
    """The lines of a chunk that ends in a newline, each with its own. They may not be UTF-8."""
    ends = np.flatnonzero(np.frombuffer(chunk, np.uint8) == ord("\n")) + 1
    offsets = np.concatenate([[0], ends]).astype(np.int32)
    return pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(chunk))


def joined(lines: pa.StringArray) -> bytes:
    if not len(lines):
        return b""
    offsets = np.frombuffer(lines.buffers()[1], np.int32)[lines.offset :]
    return bytes(lines.buffers()[2][offsets[0] : offsets[len(lines)]])


def are_plain(lines: pa.StringArray, *, graphs: bool) -> pa.BooleanArray:
    pattern = _TRIPLE + (rf"(?:[ \t]+{_IRI})?" if graphs else "") + _END
    return pc.and_not(pc.match_substring_regex(lines, pattern), pc.match_substring_regex(lines, _SUSPECT))


def scope_plain(lines: pa.StringArray, scope: str) -> pa.StringArray:
    """Put `scope` before the label of each blank subject and object."""
    for before in (r"^()", r"^(\S+\s+\S+\s+)"):
        lines = pc.replace_substring_regex(lines, before + "_:", rf"\1_:{scope}")
    return lines


def plain_table(lines: pa.StringArray) -> pa.Table:
    parts = pc.ascii_split_whitespace(lines, max_splits=2)
    subjects, predicates = (pc.ascii_trim(pc.list_element(parts, place), "<>") for place in (0, 1))
    rest = pc.ascii_rtrim(pc.list_element(parts, 2), " \t\r\n.")
    is_literal = pc.starts_with(rest, '"')
    tables = [
        pa.table([subjects.filter(chosen), predicates.filter(chosen), *columns(rest.filter(chosen))], schema=SCHEMA)
        for chosen, columns in ((pc.invert(is_literal), _node_columns), (is_literal, _literal_columns))
    ]
    return pa.concat_tables(tables)


def _without_graph(terms: pa.StringArray) -> pa.StringArray:
    return pc.list_element(pc.ascii_split_whitespace(terms, max_splits=1), 0)


def _node_columns(rest: pa.StringArray) -> list[pa.Array]:
    nodes = _without_graph(rest)
    kinds = pc.if_else(pc.starts_with(nodes, "<"), pa.scalar(IRI, pa.int8()), pa.scalar(BLANK, pa.int8()))
    nothing = pa.nulls(len(nodes), pa.string())
    return [pc.ascii_trim(nodes, "<>"), kinds, nothing, nothing]


def _literal_columns(rest: pa.StringArray) -> list[pa.Array]:
    parts = pc.split_pattern(rest, '"', max_splits=2)
    suffixes = _without_graph(pc.list_element(parts, 2))
    is_typed = pc.and_(pc.starts_with(suffixes, "^"), pc.not_equal(suffixes, f"^^<{XSD_STRING}>"))
    nothing = pa.scalar(None, pa.string())
    return [
        pc.list_element(parts, 1),
        pa.array(np.full(len(rest), LITERAL, np.int8)),
        pc.if_else(is_typed, pc.ascii_trim(suffixes, "^<>"), nothing),
        pc.if_else(pc.starts_with(suffixes, "@"), pc.ascii_lower(pc.ascii_ltrim(suffixes, "@")), nothing),
    ]
