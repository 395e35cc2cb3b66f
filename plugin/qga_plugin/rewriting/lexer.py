"""SPARQL text as tokens that keep their spans. Any text has tokens, and finding them takes linear time."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

IRI_CHARACTER = r'[^<>"{}|^`\x00-\x20]'
_LETTER = r"A-Za-z0-9_\u00b7-\U0010ffff"
_LOCAL = rf"[{_LETTER}:%-]|\\[_~.!$&'()*+,;=/?#@%-]"
_WORD = rf"[{_LETTER}](?>\.*+[{_LETTER}-])*+"
# The grammar would take `<3)&&?b>` for an IRI, but stores read `(?a<3)&&?b>2` as its writer meant it.
_COMPARISON = rf"(?=[?$0-9(']){IRI_CHARACTER}*?[()']|(?:(?!/){IRI_CHARACTER})*?&&"


def _string(quote: str, *, closed: bool) -> str:
    long = rf"{quote * 3}(?>[^{quote}\\]++|\\.|{quote}(?!{quote * 2}))*+"
    short = rf"(?!{quote * 3}){quote}(?>[^{quote}\\\r\n]++|\\.)*+"
    return f"{long}{quote * 3}|{short}{quote}" if closed else f"{long}|{short}"


_PATTERNS = {
    "space": r"[ \t\r\n]++",
    "variable": rf"[?$][{_LETTER}]++",
    "iri": rf"<(?!{_COMPARISON}){IRI_CHARACTER}*+>",
    "string": "|".join(_string(quote, closed=True) for quote in "\"'"),
    # One token, as trying again from each quote within it would take quadratic time.
    "unclosed": "|".join(_string(quote, closed=False) for quote in "\"'"),
    "comment": r"#[^\r\n]*+",
    "number": r"[+-]?(?:[0-9]++(?:\.[0-9]++|\.(?=[eE][+-]?[0-9]))?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?",
    "boolean": rf"(?i:true|false)(?![{_LETTER}:-])",
    "blank": rf"_:{_WORD}",
    "name": rf"(?:{_WORD})?:(?:(?:{_LOCAL})(?>\.*+(?:{_LOCAL}))*+)?",
    "word": _WORD,
    "language": r"@[A-Za-z]++(?>--?[A-Za-z0-9]++)*+",
    "mark": rf"\^\^|<(?!<{IRI_CHARACTER}*+>)<|>>|.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()), re.DOTALL)


class Node(NamedTuple):
    """A token, or in a tree also a pair of brackets or a literal with its tag."""

    kind: str
    """A key of `_PATTERNS`, where "name" is a prefixed name; in a tree also "{", "(" or "["."""
    text: str
    start: int
    end: int
    children: Sequence["Node"] = ()

    @property
    def word(self) -> str:
        """The SPARQL keyword that this is, in capitals, if any."""
        return self.text.upper() if self.kind == "word" else ""


def lex(text: str, start: int = 0) -> Iterator[Node]:
    """Tokens that cover the text with no gap."""
    for match in _TOKEN.finditer(text, start):
        yield Node(match.lastgroup or "", match[0], *match.span())


def code(text: str, start: int = 0) -> Iterator[Node]:
    """The tokens that are neither space nor comment."""
    for match in _TOKEN.finditer(text, start):
        kind = match.lastgroup or ""
        if kind not in ("space", "comment"):
            yield Node(kind, match[0], *match.span())


def quote_width(string: Node) -> int:
    return 3 if string.text.startswith(string.text[0] * 3) else 1
