"""JSON-LD, as one document or as one a line. The parser holds a whole document in memory and recurses into it."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise

import numpy as np
import pyoxigraph as ox

from qga_loaders.errors import InputError
from qga_loaders.reading.batch import Reject
from qga_loaders.reading.blocks import Blocks
from qga_loaders.reading.contexts import Contexts
from qga_loaders.reading.repair import fault_detail
from qga_loaders.reading.trees import Statements, as_lines, malformed

BAD_DOCUMENT = "malformed JSON-LD document"

_DEEPEST = 500
_MEMORY_A_BYTE = 32
_STRING = re.compile(rb'"(?>[^"\\\n]++|\\.)*+"?')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_FILLED_LINE = re.compile(rb"\S[^\n]*+")
_LINES_LOOKED_AT = 20
_COMMENT = (b"#", b"//")
# `cat` leaves the byte-order marks of the files that it joins, and RFC 7464 starts each record with a separator.
_BEFORE_A_DOCUMENT = b"\xef\xbb\xbf\x1e \t"


@dataclass(frozen=True)
class JsonLdReader:
    base: str
    strict: bool
    memory: int
    contexts: Contexts

    def read(self, chunks: Blocks) -> Statements:
        """The chunks are whole lines, so that no string spans two."""
        start = list(islice(chunks, 2))
        chunks = chain(start, chunks)
        if _is_one_a_line(start):
            yield from self._read_lines(chunks)
            return
        try:
            yield from self._parse(b"".join(self._checked(chunks)), is_one_of_many=False)
        except (SyntaxError, MemoryError) as error:
            raise malformed(ox.RdfFormat.JSON_LD, error) from None

    def _read_lines(self, chunks: Blocks) -> Statements:
        lines = (line for chunk in chunks for line in chunk.split(b"\n")[:-1])
        for number, line in enumerate(lines, 1):
            if not (document := line.lstrip(_BEFORE_A_DOCUMENT).rstrip(b", \t\r")) or document.startswith(_COMMENT):
                continue
            try:
                yield from list(self._parse(b"".join(self._checked(iter([document]))), is_one_of_many=True))
            except _BadJsonError as error:
                yield Reject(number, BAD_DOCUMENT, str(error), document)
            except SyntaxError as error:
                yield Reject(number, BAD_DOCUMENT, fault_detail(error), document)
            except MemoryError:
                yield Reject(number, BAD_DOCUMENT, "a term is too long for the parser", document)

    def _parse(self, document: bytes, *, is_one_of_many: bool) -> Iterator[str]:
        quads = ox.parse(
            self.contexts.pasted_into(document, self.base),
            ox.RdfFormat.JSON_LD,
            base_iri=self.base,
            lenient=not self.strict,
            rename_blank_nodes=is_one_of_many,
        )
        try:
            yield from as_lines(quads)
        except SyntaxError as error:
            if "remote context" not in error.msg:
                raise
            url = self.contexts.missing or "URL"
            raise InputError(
                f"its JSON-LD @context is in another file, and a load fetches nothing; "
                f"download it, and add --context {url}=FILE"
            ) from None

    def _checked(self, chunks: Blocks) -> Blocks:
        size = depth = 0
        for chunk in chunks:
            size += len(chunk)
            if size * _MEMORY_A_BYTE > self.memory:
                raise InputError(
                    f"JSON-LD is parsed in memory, and this is past the {self.memory // _MEMORY_A_BYTE >> 20} MB that "
                    "--memory allows; raise --memory, or convert it to N-Quads"
                )
            try:
                chunk.decode()
            except UnicodeDecodeError:
                raise _BadJsonError("not UTF-8, as JSON must be; convert its legacy code page with iconv") from None
            brackets = _STRING.sub(b"", chunk).translate(None, _NOT_BRACKETS)
            opened = brackets.count(b"[") + brackets.count(b"{")
            if depth + opened > _DEEPEST:
                steps = np.where(np.isin(np.frombuffer(brackets, np.uint8), list(b"[{")), 1, -1)
                if depth + np.cumsum(steps).max(initial=0) > _DEEPEST:
                    raise _BadJsonError(f"the JSON is nested more than {_DEEPEST} deep")
            depth += 2 * opened - len(brackets)
            yield chunk
        if depth > 0:
            raise _BadJsonError("the JSON is truncated; download it again")


class _BadJsonError(InputError):
    """Costs one document, which may be the whole file."""


def _is_one_a_line(start: list[bytes]) -> bool:
    """In a single document, a line that is whole JSON is neither the first of several nor followed by another."""
    found = (line[0] for chunk in start for line in _FILLED_LINE.finditer(chunk) if not line[0].startswith(_COMMENT))
    lines = list(islice(found, _LINES_LOOKED_AT))
    if len(lines) < 2:
        return False
    whole = [_is_document(line) for line in lines]
    if whole[0] or any(map(all, pairwise(whole))):
        return True
    return 2 * sum(whole) >= len(whole) and not _may_start_a_document(b"\n".join(lines))


def _may_start_a_document(start: bytes) -> bool:
    text = start.decode(errors="replace").rstrip()
    try:
        json.loads(text)
    except json.JSONDecodeError as error:
        return error.pos >= len(text)
    except (ValueError, RecursionError):
        return False
    return True


def _is_document(line: bytes) -> bool:
    text = line.lstrip(_BEFORE_A_DOCUMENT).decode(errors="replace")
    try:
        return isinstance(json.loads(text), dict | list)
    except (ValueError, RecursionError):
        return False
