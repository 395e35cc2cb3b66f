"""Telling, as an upstream's answer passes, whether it is all there. A store may fail after it has sent 200."""

import re
import zlib
from collections.abc import Iterator, Mapping

from qga.backends.errors import TRAILER_BYTES, is_time_limit, late_failure
from qga_plugin.server.errors import HttpError

_JSON, _XML = "application/sparql-results+json", "application/sparql-results+xml"
_XML_END = re.compile(rb"sparql\s*>\s*(<!--.*-->\s*)?\Z", re.DOTALL)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"{}'))
_GZIP_OR_ZLIB = zlib.MAX_WBITS | 32
_UNPACKED_BYTES = 1 << 20


class Inspector:
    """Reads a copy of the body, unpacked, and keeps only its end."""

    def __init__(self, status: int, headers: Mapping[str, str]) -> None:
        self._status, self._headers = status, headers
        self._type = headers.get("Content-Type", "").partition(";")[0].strip().lower()
        encoding = headers.get("Content-Encoding", "identity").strip().lower()
        self._unpacker = zlib.decompressobj(_GZIP_OR_ZLIB) if encoding in ("gzip", "x-gzip", "deflate") else None
        self._is_readable = encoding == "identity" or self._unpacker is not None
        self._may_be_bare = encoding == "deflate"
        self._is_damaged = False
        self._first = self._end = b""
        self._braces = _Braces()

    def read(self, chunk: bytes) -> None:
        if not self._is_readable:
            return
        try:
            for text in self._unpacked(chunk):
                self._first = self._first or text.lstrip()[:1]
                self._end = (self._end + text)[-TRAILER_BYTES:]
                if self._type == _JSON:
                    self._braces.read(text)
        except zlib.error:
            # Some servers send "deflate" with no header, which cannot be told from damage.
            self._is_readable, self._is_damaged = False, not self._may_be_bare

    @property
    def reports_time_limit(self) -> bool:
        return is_time_limit(self._status, self._headers, self._end)

    def check(self) -> None:
        """Raises `HttpError` if an answer that claims success is less than whole."""
        if self._status != 200:
            return
        failure = late_failure(self._end)
        if failure == "timeout":
            raise upstream_time_limit()
        if failure or self._is_damaged or (self._is_readable and self._is_cut()):
            raise HttpError(502, "the upstream endpoint's answer is cut short")

    def _is_cut(self) -> bool:
        if self._unpacker and not self._unpacker.eof:
            return True
        # A body that opens otherwise, as JSONP does, is not ours to judge.
        if self._type == _JSON and self._first in b"{":
            return self._braces.open != 0 or not self._end.rstrip().endswith(b"}")
        return self._type == _XML and self._first in b"<" and not _XML_END.search(self._end)

    def _unpacked(self, chunk: bytes) -> Iterator[bytes]:
        if self._unpacker is None:
            yield chunk
            return
        while chunk:
            if self._unpacker.eof:  # gzip may hold one stream after another
                self._unpacker = zlib.decompressobj(_GZIP_OR_ZLIB)
            yield self._unpacker.decompress(chunk, _UNPACKED_BYTES)
            chunk = self._unpacker.unused_data or self._unpacker.unconsumed_tail


class _Braces:
    """Counts JSON's open braces without parsing it. A last brace alone may only be the end of a row."""

    def __init__(self) -> None:
        self.open = 0
        self._is_in_string = False
        self._escape = b""

    def read(self, text: bytes) -> None:
        text = (self._escape + text).replace(b"\\\\", b"").replace(b'\\"', b"")
        self._escape = b"\\" if text.endswith(b"\\") else b""
        pieces = text.translate(None, _NOT_STRUCTURE).replace(b'""', b"").split(b'"')
        outside = b"".join(pieces[self._is_in_string :: 2])
        self.open += outside.count(b"{") - outside.count(b"}")
        self._is_in_string ^= len(pieces) % 2 == 0


def upstream_time_limit() -> HttpError:
    return HttpError(504, "the upstream endpoint stopped the query at its own time limit")
