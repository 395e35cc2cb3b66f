"""Cutting Turtle, TriG and N3 into statements without parsing them, so that a fault stays within its own."""

import re
from typing import NamedTuple

from qga_loaders.reading import tokens

_GAP = rf"(?>\s++|{tokens.COMMENT})*+"
# A quote that its line never closes ends with that line, short of a last dot.
_UNCLOSED = r"""(?:"(?!"")|'(?!''))(?>[^\n.]++|\.(?![ \t\r]*\n))*+"""
_STATEMENT = re.compile(
    (
        rf"{_GAP}(?:(?i:PREFIX\s+[^\s:]*+:|BASE)\s*+{tokens.IRI}"
        rf"""|(?>[^"'<#.{{}}|\\]++|{tokens.OPAQUE}|{_UNCLOSED}|\{{\||\|\}}?|[<\\]|\.(?![\s#}}]))*+"""
        r"(?:\.|(?P<opens>\{)|(?P<closes>\})))"
    ).encode()
)
_OPAQUE = re.compile(tokens.OPAQUE.encode())
_GRAPH_HEADER = re.compile(
    rf"{_GAP}(?i:GRAPH(?![\w:.-]){_GAP})?(?:{tokens.IRI}|\[\s*\]|[^\s<\"':]*:[^\s<\"{{]*)?{_GAP}\{{".encode()
)
_ANONYMOUS_GRAPH = re.compile(rb"\[ *\](?=\s*\{$)")
_SUBJECT = re.compile(rf"{_GAP}({tokens.IRI}|[^\s\[(<\"';,]*:[^\s\[(<\"';,]*)\s".encode())
_NOTHING = re.compile(_GAP.encode())


class Statement(NamedTuple):
    text: bytes  # with the space and comments before it
    line: int  # of the start of the text
    graph: bytes = b""  # the header, up to its brace, of the TriG block that is open before it
    graph_after: bytes = b""


def is_blank(text: bytes) -> bool:
    return _NOTHING.fullmatch(text) is not None


def split_statements(text: bytes, line: int, graph: bytes, *, formulas: bool) -> tuple[list[Statement], Statement]:
    """The whole statements of `text`, and its unfinished rest. Braces hold N3 `formulas`, or else TriG's graphs."""
    statements = []
    start = position = depth = 0
    while match := _STATEMENT.match(text, position):
        position = match.end()
        piece, after = text[start:position], graph
        if formulas:
            depth = max(0, depth + bool(match["opens"]) - bool(match["closes"]))
            if depth or match["closes"]:
                continue
        elif match["opens"]:
            if graph or not _GRAPH_HEADER.fullmatch(piece):  # a stray brace must not spoil all that follows
                continue
            # With a label, `[] {` stays one graph when its block is parsed in pieces.
            piece = after = _ANONYMOUS_GRAPH.sub(b"_:anonymous-graph-%d-%d" % (line, position), piece)
        elif match["closes"]:
            if not graph:
                continue
            after = b""
        statements.append(Statement(piece, line, graph, after))
        line += piece.count(b"\n")
        start, graph = position, after
    return statements, Statement(text[start:], line, graph)


def _outline(text: bytes) -> list[bytes]:
    """The lines of a text with strings and IRIs masked and comments dropped. A masked line break shows as a comma."""

    def mask(token: re.Match[bytes]) -> bytes:
        return b"" if token[0].startswith(b"#") else b"x" + b",\n x" * token[0].count(b"\n")

    return [line.rstrip() for line in _OPAQUE.sub(mask, text).split(b"\n")]


def paragraphs(statement: Statement) -> list[Statement]:
    """Cut a faulty statement where a line starts at the margin though the one before did not ask to go on."""
    lines, starts = statement.text.split(b"\n"), [0]
    previous = b""
    for number, line in enumerate(_outline(statement.text)):
        if line[:1].strip() and previous and not previous.endswith((b";", b",", b"[", b"(")):
            starts.append(number)
        previous = line or previous
    return _cut(statement, lines, starts)


def clauses(statement: Statement) -> tuple[bytes, list[Statement]]:
    """Cut a faulty statement after each line that ends in a semicolon of its own subject. Also gives that subject.

    Indentation must vouch for every cut: past a line that is not indented, the subject may be another.
    """
    subject = _SUBJECT.match(statement.text)
    if subject is None:
        return b"", [statement]
    lines, starts = statement.text.split(b"\n"), [0]
    margin, depth = None, 0
    for number, line in enumerate(_outline(statement.text)[:-1]):
        if not line:
            continue
        indent = len(line) - len(line.lstrip())
        if margin is None:
            margin = indent
        elif indent <= margin:
            break
        depth += line.count(b"[") + line.count(b"(") - line.count(b"]") - line.count(b")")
        if depth < 0:
            break
        if depth == 0 and line.endswith(b";"):
            starts.append(number + 1)
    return subject[1], _cut(statement, lines, starts)


def _cut(statement: Statement, lines: list[bytes], starts: list[int]) -> list[Statement]:
    ends = [*starts[1:], len(lines)]
    return [
        Statement(
            b"\n".join(lines[start:end]),
            statement.line + start,
            statement.graph,
            statement.graph_after if end == len(lines) else statement.graph,
        )
        for start, end in zip(starts, ends, strict=True)
    ]
