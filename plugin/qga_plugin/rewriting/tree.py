"""A query as nested brackets, and the RDF terms in it. This is all the grammar that stores agree on."""

import re

from rdflib import XSD
from rdflib.term import Identifier

from qga.backends.terms import iri, literal
from qga_plugin.rewriting.errors import LimitError, RewriteError
from qga_plugin.rewriting.lexer import Node, code, quote_width
from qga_plugin.rewriting.prologue import Prologue, expand_code_points

MAX_NESTING = 64

_CLOSERS = {"{": "}", "(": ")", "[": "]"}
_ESCAPE = re.compile(r"\\(u.{4}|U.{8}|.)", re.DOTALL)
_ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_SURROGATE = re.compile("[\ud800-\udfff]")
_QUOTED_CHARACTERS = 60


class Source:
    """One query's text, with what is needed to read its tokens and to say where they stand."""

    def __init__(self, text: str, prologue: Prologue) -> None:
        self.text = text
        self.prologue = prologue

    def error(self, node: Node, message: str) -> RewriteError:
        return RewriteError(at_line(self.text, node.start, message))

    def quote(self, node: Node) -> str:
        return excerpt(self.text[node.start : node.end])

    def tree(self) -> list[Node]:
        """The outermost nodes. A string holds its language tag or datatype as its child."""
        nodes: list[Node] = []
        around: list[tuple[Node, list[Node]]] = []
        for token in code(self.text):
            if token.text in _CLOSERS:
                around.append((token, nodes))
                nodes = []
                if len(around) > MAX_NESTING:
                    raise _too_deep(self.text, token)
            elif token.text in ("}", ")", "]"):
                if not around or _CLOSERS[around[-1][0].text] != token.text:
                    raise self.error(token, f"this {token.text} closes nothing")
                opener, outer = around.pop()
                outer.append(Node(opener.text, opener.text, opener.start, token.end, nodes))
                nodes = outer
            elif token.kind == "language" and nodes and nodes[-1].kind == "string":
                nodes[-1] = nodes[-1]._replace(end=token.end, children=[token])
            elif len(nodes) > 1 and nodes[-1].text == "^^" and nodes[-2].kind == "string":
                nodes[-2:] = [nodes[-2]._replace(end=token.end, children=[token])]
            elif token.kind == "unclosed":
                raise self.error(token, "this string is never closed")
            else:
                nodes.append(token)
        if around:
            raise self.error(around[-1][0], f"this {around[-1][0].text} is never closed")
        return nodes

    def term(self, node: Node) -> Identifier | None:
        """The IRI or literal that a node spells, if any."""
        if node.kind in ("iri", "name"):
            return iri(self._iri(node))
        if node.kind == "boolean":
            return literal(node.text.lower(), None, str(XSD.boolean))
        if node.kind == "number":
            datatype = XSD.double if "e" in node.text.lower() else XSD.decimal if "." in node.text else XSD.integer
            return literal(node.text, None, str(datatype))
        if node.kind != "string":
            return None
        if not node.children:
            return literal(self._string(node), None, None)
        tag = node.children[0]
        if tag.kind == "language":
            # RDF 1.2 may add a direction of writing, after "--".
            return literal(self._string(node), tag.text[1:].partition("--")[0], None)
        return literal(self._string(node), None, self._iri(tag))

    def _iri(self, node: Node) -> str:
        resolved = self.prologue.iri(node)
        if resolved is None:
            problem = "has a prefix that is not declared" if node.kind == "name" else "is not an IRI"
            raise self.error(node, f"{self.quote(node)} {problem}")
        return resolved

    def _string(self, node: Node) -> str:
        def unescape(match: re.Match[str]) -> str:
            character = _ESCAPED.get(match[1]) or expand_code_points(match[0])
            if len(character) != 1:
                raise self.error(node, f"a string has the unknown escape {excerpt(match[0])}")
            return character

        width = quote_width(node)
        value = _ESCAPE.sub(unescape, node.text[width:-width])
        if _SURROGATE.search(value):
            # JSON encoders, which many clients use to quote a string, write a character past U+FFFF as a pair.
            return value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return value


def check_nesting(query: str) -> None:
    """Refuse brackets so deep that a store's parser might run out of stack."""
    if sum(map(query.count, (*_CLOSERS, "<<"))) <= MAX_NESTING:
        return
    depth = 0
    for token in code(query):
        if token.text in (*_CLOSERS, "<<"):
            depth += 1
            if depth > MAX_NESTING:
                raise _too_deep(query, token)
        elif token.text in ("}", ")", "]", ">>"):
            depth = max(depth - 1, 0)


def _too_deep(query: str, bracket: Node) -> LimitError:
    return LimitError(at_line(query, bracket.start, f"the query's nesting is past the limit of {MAX_NESTING} brackets"))


def at_line(query: str, offset: int, message: str) -> str:
    line = query.count("\n", 0, offset) + 1
    return f"line {line}: {message}"


def excerpt(text: str) -> str:
    """Short and printable, for a message."""
    shown = "".join(character if character.isprintable() else " " for character in text[:_QUOTED_CHARACTERS])
    return shown + "…" * (len(text) > _QUOTED_CHARACTERS)
