"""RDF/XML, parsed a few top-level elements at a time, so that a bad element costs only itself."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

import pyoxigraph as ox

from qga_loaders.reading.batch import Reject
from qga_loaders.reading.blocks import Blocks, file_of
from qga_loaders.reading.repair import fault_detail
from qga_loaders.reading.trees import Statements, as_lines, malformed
from qga_loaders.reading.xml_checks import XmlChecker

BAD_ELEMENT = "element that is not RDF/XML"

_LONGEST_HELD = 16 << 20
"""Past this much of one element, the rest of the document goes straight to the parser."""
_DEEPEST_SOUGHT = 100
_MARKUP = re.compile(
    rb"""(?s)<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|<(?P<closes>/)?(?P<name>[^\s/>]++)(?>[^>"']++|"[^"]*+"|'[^']*+')*+>"""
)
_COMMENT = re.compile(rb"(?s)<!--.*?-->|<\?.*?\?>")
_HOLDS_PROPERTIES = re.compile(rb"""parseType\s*=\s*["']Resource""")
_NO_LANGUAGE = re.compile(rb"""xml:lang\s*=\s*(?:""|'')""")


@dataclass
class _Element:
    """Its places in a piece of well-formed XML."""

    start: int
    content: int
    closing: int = 0
    end: int = 0
    children: list["_Element"] = field(default_factory=list)


@dataclass(frozen=True)
class RdfXmlReader:
    base: str
    strict: bool

    def read(self, chunks: Blocks) -> Statements:
        checker = XmlChecker()
        body = checker.body(chunks)
        held, start, line = b"", 0, 0
        before = after = b""
        for chunk in body:
            held += chunk
            if not line:
                line, before = checker.root_line, checker.doctype()
            if checker.last_child > start:
                if not start:
                    root = _MARKUP.match(held)
                    assert root is not None
                    before, after, start = before + root[0], b"</%s>" % root["name"], root.end()
                    held, line = held[start:], line + root[0].count(b"\n")
                cut = checker.last_child - start
                yield from self._read_piece(held[:cut], line, before, after)
                held, start, line = held[cut:], start + cut, line + held.count(b"\n", 0, cut)
            if len(held) > _LONGEST_HELD:
                yield from self._stream(chain([before, held], body), line)
                return
        yield from self._read_piece(held[: checker.root_end - start] if start else held, line, before, after)

    def _stream(self, chunks: Blocks, line: int) -> Statements:
        try:
            yield from as_lines(ox.parse(file_of(chunks), ox.RdfFormat.RDF_XML, base_iri=self.base, lenient=True))
        except (SyntaxError, MemoryError) as error:
            raise malformed(ox.RdfFormat.RDF_XML, error, f" in or after the element at line {line}") from None

    def _read_piece(self, piece: bytes, line: int, before: bytes, after: bytes) -> Statements:
        """`piece` is whole elements from `line` on, and makes a document between `before` and `after`."""
        try:
            yield from self._parse(before + piece + after)
            return
        except SyntaxError as error:
            fault = error
        found = list(self._salvage(piece, line, before, after))
        if not any(isinstance(part, Reject) for part in found):  # a fault between elements, such as a repeated rdf:ID
            raise malformed(ox.RdfFormat.RDF_XML, fault, f" in or after the element at line {line}")
        yield from found

    def _salvage(self, piece: bytes, line: int, before: bytes, after: bytes) -> Statements:
        counted = position = 0

        def reject(start: int, end: int, detail: str) -> Reject:
            nonlocal line, counted
            line, counted = line + piece.count(b"\n", counted, start), start
            return Reject(line, BAD_ELEMENT, detail, piece[start:end])

        size = len(piece)
        for element in [*_elements(piece), _Element(size, size, size, size)]:  # the last is for any text at the end
            if _COMMENT.sub(b"", between := piece[position : element.start]).strip():
                yield reject(element.start - len(between.lstrip()), element.start, "text between elements")
            position = element.end
            if element.start == element.end:
                return
            try:
                yield from self._parse(before + piece[element.start : element.end] + after)
            except SyntaxError:
                faults = self._faults(piece, element, before, after, is_node=True, depth=0)
                yield from (reject(bad.start, bad.end, detail) for bad, detail in faults)
                if rest := _without(piece, element, [bad for bad, _ in faults]):
                    yield from self._parse(before + rest + after)

    def _faults(
        self, piece: bytes, element: _Element, before: bytes, after: bytes, *, is_node: bool, depth: int
    ) -> list[tuple[_Element, str]]:
        """The least elements, in order, without which this one parses."""
        detail = self._fault(before + piece[element.start : element.end] + after)
        if detail is None:
            return []
        opening, closing = piece[element.start : element.content], piece[element.closing : element.end]
        if depth == _DEEPEST_SOUGHT or self._fault(before + opening + closing + after):
            return [(element, detail)]
        holds_nodes = not (is_node or _HOLDS_PROPERTIES.search(opening))
        faults = []
        for child in element.children:
            faults += self._faults(
                piece, child, before + opening, closing + after, is_node=holds_nodes, depth=depth + 1
            )
            # A property that lost its node would state an empty text, or a shorter list.
            if holds_nodes and faults and faults[-1][0] is child:
                return [(element, detail)]
        if self._fault(before + _without(piece, element, [bad for bad, _ in faults]) + after):
            return [(element, detail)]
        return faults

    def _fault(self, document: bytes) -> str | None:
        try:
            self._parse(document)
        except SyntaxError as error:
            return fault_detail(error)
        return None

    def _parse(self, document: bytes) -> list[str]:
        # Only a lenient parser takes an empty xml:lang. Its statements are checked again as lines.
        lenient = not self.strict or bool(_NO_LANGUAGE.search(document))
        try:
            return list(as_lines(ox.parse(document, ox.RdfFormat.RDF_XML, base_iri=self.base, lenient=lenient)))
        except MemoryError as error:
            raise malformed(ox.RdfFormat.RDF_XML, error) from None


def _elements(piece: bytes) -> Iterator[_Element]:
    """The outermost elements."""
    open_elements: list[_Element] = []
    for tag in _MARKUP.finditer(piece):
        if not tag["name"]:
            continue
        if not tag["closes"]:
            open_elements.append(_Element(tag.start(), tag.end()))
        if tag["closes"] or tag[0].endswith(b"/>"):
            element = open_elements.pop()
            element.closing, element.end = tag.start() if tag["closes"] else tag.end(), tag.end()
            if open_elements:
                open_elements[-1].children.append(element)
            else:
                yield element


def _without(piece: bytes, element: _Element, parts: list[_Element]) -> bytes:
    edges = [element.start, *(edge for part in parts for edge in (part.start, part.end)), element.end]
    return b"".join(piece[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
