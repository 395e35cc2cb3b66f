"""Telling the requests that might change an upstream's data from those that cannot."""

import re

from qga_plugin.rewriting.lexer import code
from qga_plugin.rewriting.prologue import expand_code_points
from qga_plugin.server.protocol import DIRECT_QUERY, FORM, Operation

_VERB = re.compile("INSERT|DELETE|LOAD|CLEAR|CREATE|DROP|COPY|MOVE|ADD|MODIFY", re.IGNORECASE)
_SEVERAL_WORDS = re.compile(r"[\s{<]")


def may_update(operation: Operation) -> bool:
    """Errs towards yes. Some stores take the Graph Store Protocol at the same address, or an update as `query`."""
    if operation.method not in ("GET", "HEAD", "OPTIONS", "POST"):
        return True
    if operation.body and operation.media_type not in (FORM, DIRECT_QUERY):
        return True
    if any(name.lower() == "update" for name, _ in operation.parameters):
        return True
    # Stores differ in which parameters they read a query from, so any that is more than one word is looked at.
    texts = [value for name, value in operation.parameters if name == "query" or _SEVERAL_WORDS.search(value)]
    return any(map(_has_update_verb, texts))


def _has_update_verb(text: str) -> bool:
    return any(
        _VERB.search(spelling) and any(_VERB.match(token.word) for token in code(spelling))
        for spelling in {text, expand_code_points(text)}
    )
