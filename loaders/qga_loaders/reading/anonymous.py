"""Repeatable labels for anonymous blank nodes, so that two loads of one file give the same database."""

import re

from qga_loaders.reading import tokens

_RANDOM_LABEL = rb"_:[0-9a-f]{20,32}\b"
_IN_NQUADS = re.compile(f"{tokens.IRI}|{tokens.SHORT_STRING}|".encode() + b"(" + _RANDOM_LABEL + b")(?= )")
_MOST_REMEMBERED = 250_000


class AnonymousNodes:
    """Replaces the parser's random labels by a count. Past a limit on memory they stay random, and still apart."""

    def __init__(self, scope: str) -> None:
        self._prefix = f"_:{scope}n".encode()
        self._count = 0
        self._labels: dict[bytes, bytes] = {}

    def start_text(self, text: bytes) -> None:
        """Begin statements that share no anonymous node with earlier ones. Labels that they spell out are kept."""
        self._labels = {label: label for label in re.findall(_RANDOM_LABEL, text)}

    def renamed(self, nquads: bytes) -> bytes:
        return _IN_NQUADS.sub(self._rename, nquads) if b"_:" in nquads else nquads

    def _rename(self, token: re.Match[bytes]) -> bytes:
        label = token[1]
        if label and label not in self._labels and len(self._labels) < _MOST_REMEMBERED:
            self._count += 1
            self._labels[label] = b"%s%d" % (self._prefix, self._count)
        return self._labels.get(label, token[0])
