"""Keeps the embedded store from calling outside services.

Oxigraph follows any SERVICE by itself, and needs no space around the word: `1SERVICEe:x{` is a call. So the guard does
not look for the keyword. It takes each occurrence of its seven letters for a call until it is shown to be none.
"""

import re
from collections.abc import Collection, Iterator
from itertools import islice

from qga_plugin.rewriting.errors import RewriteError
from qga_plugin.rewriting.lexer import IRI_CHARACTER, Node, code, lex, quote_width
from qga_plugin.rewriting.prologue import SERVICES, Prologue, expand_code_points
from qga_plugin.rewriting.tree import at_line, excerpt

_SERVICE = re.compile("service", re.IGNORECASE)
_SILENT = re.compile("silent", re.IGNORECASE)
# A store may read this as an IRI, or as "less than" and a string, comment or bracket. No expression has "://".
_IRI_OR_COMPARISON = re.compile(rf"<(?![A-Za-z]++://)(?={IRI_CHARACTER}*?['#(]){IRI_CHARACTER}*+>")
_DOUBTFUL_ESCAPE = re.compile(r"""\\[^tbnrf"'\\]""")
_INERT = ("string", "comment", "iri", "variable")
# Looking ahead from each suspect could take quadratic time, so a query that needs more than this is refused.
_READS_OF_THE_TEXT = 8


def check_services(query: str, allowed: Collection[str]) -> None:
    """Raise `RewriteError` unless each SERVICE of the query is ours or has one of the `allowed` IRIs."""
    # The standard expands `\u0053` before it parses; not every store does.
    for text in dict.fromkeys((query, expand_code_points(query))):
        if _SERVICE.search(text):
            _check(text, allowed)


def _check(query: str, allowed: Collection[str]) -> None:
    prologue = Prologue(query)
    budget = _READS_OF_THE_TEXT * len(query)
    for offset in _suspects(query):
        for ahead in _continuations(query, offset):
            budget -= ahead[-1].end - offset if len(ahead) == 2 else len(query) - offset
            if budget < 0:
                raise RewriteError(at_line(query, offset, "cannot tell whether this query calls a SERVICE"))
            if _may_be_call(ahead) and not _is_allowed(ahead[0], prologue, allowed):
                refusal = f"SERVICE {excerpt(ahead[0].text)} is not allowed: it is not on this server's list"
                raise RewriteError(at_line(query, offset, refusal))


def _suspects(query: str) -> Iterator[int]:
    """Where each "service" that may be the keyword ends."""
    open_parentheses = 0
    for token in lex(query):
        open_parentheses += (token.text == "(") - (token.text == ")")
        if _is_ambiguous(query, token, in_expression=open_parentheses != 0):
            yield from (match.end() for match in _SERVICE.finditer(query, token.start))
            return
        if token.kind not in _INERT:
            # Stores agree that a local name runs to its end, unless it has a dot.
            is_whole = token.kind == "name" and "." not in token.text
            end = token.start + token.text.index(":") if is_whole else token.end
            yield from (match.end() for match in _SERVICE.finditer(query, token.start, end))


def _is_ambiguous(query: str, token: Node, *, in_expression: bool) -> bool:
    """Whether a store might disagree with us, from here on, about what is inside a string or comment."""
    if token.kind == "string":
        # A parser that fails on an escape may try again, with the three quotes as an empty string and one more.
        return quote_width(token) == 3 and bool(_DOUBTFUL_ESCAPE.search(token.text))
    if token.kind == "iri" and not in_expression and query[token.start - 1] != "<":
        return False
    return token.kind == "unclosed" or bool(_IRI_OR_COMPARISON.match(query, token.start))


def _continuations(query: str, offset: int) -> Iterator[list[Node]]:
    """The next two tokens, and the two after a SILENT, which needs no space around it either."""
    ahead = list(islice(code(query, offset), 2))
    yield ahead
    if ahead and (silent := _SILENT.match(query, ahead[0].start)):
        yield list(islice(code(query, silent.end()), 2))


def _may_be_call(ahead: list[Node]) -> bool:
    if len(ahead) < 2:
        return False
    name, following = ahead
    # The lexer splits the rare IRI that looks like a comparison, and a prefix such as "true.x:".
    is_split = name.text == "<" or (name.kind == "boolean" and following.text == "." and following.start == name.end)
    return is_split or (name.kind in ("iri", "name", "variable") and following.text == "{")


def _is_allowed(name: Node, prologue: Prologue, allowed: Collection[str]) -> bool:
    # Only a standard prologue is sure to be read by the store as we read it.
    written = name.text[1:-1] if name.kind == "iri" else None
    iri = prologue.iri(name) if prologue.is_standard else written
    return iri is not None and (iri in allowed or iri in SERVICES)
