"""Oxigraph's parser for lines, without its limit on the length of a literal."""

import re
from collections.abc import Iterable
from itertools import chain

import pyoxigraph as ox

_PARSER_BUFFER = 15 << 20
_DEEPEST = 100
_DEEP_NESTING = re.compile(rb"\)>>(?:(?>\s++|#[^\r\n]*+)*+\)>>){%d}" % _DEEPEST)
_BEFORE_AND_LITERAL = re.compile(rb'([^"]*+")((?>[^"\\\r\n]++|\\.)*+)(?=")')
# A piece never ends inside an escape or a character.
_PIECE = re.compile(rb"(?>[^\\]{1,1000}+[\x80-\xbf]*+|\\u.{4}|\\U.{8}|\\.){1,1000}+")


def check_nesting(text: bytes) -> None:
    """Oxigraph recurses into triple terms, and some thousands within each other would crash the process."""
    if _DEEP_NESTING.search(text):
        raise SyntaxError(f"triple terms are nested more than {_DEEPEST} deep")


def parse_line(line: bytes, syntax: ox.RdfFormat = ox.RdfFormat.N_QUADS) -> list[ox.Quad]:
    """The quads of a line of N-Triples or N-Quads. Raises `SyntaxError`."""
    check_nesting(line)
    long = _BEFORE_AND_LITERAL.match(line) if len(line) > _PARSER_BUFFER else None
    try:
        if long is None:
            return list(ox.parse(line, syntax))
        quad = next(ox.parse(long[1] + line[long.end() :], syntax), None)
    except MemoryError:
        raise SyntaxError("a term is longer than 16 MB") from None
    if quad is None or not isinstance(quad.object, ox.Literal):
        raise SyntaxError("a term is longer than 16 MB")
    text = "".join(_unescaped(piece[0]) for piece in _PIECE.finditer(long[2]))
    language = quad.object.language
    literal = ox.Literal(text, language=language) if language else ox.Literal(text, datatype=quad.object.datatype)
    return [ox.Quad(quad.subject, quad.predicate, literal, quad.graph_name)]


def parse_valid(nquads: bytes) -> Iterable[ox.Quad]:
    """The quads of lines that have been checked before. Blank nodes keep their labels."""
    if len(nquads) > _PARSER_BUFFER:
        return chain.from_iterable(map(parse_line, nquads.split(b"\n")))
    return ox.parse(nquads, ox.RdfFormat.N_QUADS, lenient=True)


def _unescaped(piece: bytes) -> str:
    literal = next(ox.parse(b'<a:s> <a:p> "%s" .' % piece, ox.RdfFormat.N_TRIPLES)).object
    assert isinstance(literal, ox.Literal)
    return literal.value
