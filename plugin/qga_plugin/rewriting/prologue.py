"""The head of a query: its prefixes, its base and its form."""

import re
from collections.abc import Mapping
from typing import Literal
from urllib.parse import urljoin

from qga_plugin.rewriting.lexer import Node, code

Form = Literal["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"]

KEYWORD = "keyword:"
SERVICES = ("qga:", KEYWORD)
"""The names of our service. Each is also a prefix for itself, unless the query declares it otherwise."""

_FORMS: tuple[Form, ...] = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_MAX_NAMESPACE = 2048
SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*+:")
# Matches an escaped backslash too, so that the text `\\u0041` is not taken for an escape.
_CODE_POINT = re.compile(r"\\\\|\\u([0-9A-Fa-f]{4})|\\U((?:000[0-9A-Fa-f]|0010)[0-9A-Fa-f]{4})")


class Prologue:
    """Reads no further than the query's form. `prefixes` and `base` hold unless the query declares its own."""

    def __init__(self, query: str, prefixes: Mapping[str, str] | None = None, base: str | None = None) -> None:
        self._prefixes: dict[str, str | None] = {**{service[:-1]: service for service in SERVICES}, **(prefixes or {})}
        self._base = base
        self.form: Form | None = None
        self.is_standard = True
        """False if it holds anything but declarations, such as a vendor's pragma."""
        self.end = 0
        """Of its last declaration."""
        pending: list[Node] = []
        for token in code(query):
            self.form = next((form for form in _FORMS if token.word.startswith(form)), None)
            if self.form or token.text == "{":
                break
            if token.word in ("PREFIX", "BASE"):
                self.is_standard &= not pending
                pending = []
            pending.append(token)
            if token.kind == "iri" and self._declare(pending):
                pending, self.end = [], token.end
        self.is_standard &= not pending

    def _declare(self, tokens: list[Node]) -> bool:
        if len(tokens) == 2 and tokens[0].word == "BASE":
            self._base = self._namespace(tokens[1])
        elif len(tokens) == 3 and tokens[0].word == "PREFIX" and tokens[1].text.endswith(":"):
            self._prefixes[tokens[1].text[:-1]] = self._namespace(tokens[2])
        else:
            return False
        return True

    def _namespace(self, node: Node) -> str | None:
        """None if it is relative, or so long that copying it for each name would take quadratic time."""
        iri = self.iri(node)
        return iri if iri and SCHEME.match(iri) and len(iri) <= _MAX_NAMESPACE else None

    def iri(self, node: Node) -> str | None:
        """The IRI that a token spells, if it spells one."""
        if node.kind == "name":
            prefix, _, local = node.text.partition(":")
            namespace = self._prefixes.get(prefix)
            return None if namespace is None else namespace + local.replace("\\", "")
        if node.kind != "iri":
            return None
        iri = expand_code_points(node.text[1:-1])
        if self._base is None or SCHEME.match(iri):
            return iri
        try:
            # `urljoin` drops an empty fragment, which is how many namespaces end.
            return urljoin(self._base, iri.removesuffix("#")) + "#" * iri.endswith("#")
        except ValueError:
            return None

    def option(self, node: Node) -> str | None:
        """The local name of a token in the `keyword:` namespace."""
        iri = self.iri(node)
        return iri.removeprefix(KEYWORD) if iri and iri.startswith(KEYWORD) else None


def query_form(query: str) -> Form | None:
    """None for an update, and for text that is not SPARQL."""
    return Prologue(query).form


def expand_code_points(text: str) -> str:
    return _CODE_POINT.sub(lambda match: chr(int(match[1] or match[2], 16)) if match.lastindex else match[0], text)
