"""Checks RDF/XML on its way to the parser, which would expand entities without limit and accept half a document."""

import re
from xml.parsers import expat

from qga_loaders.errors import InputError
from qga_loaders.reading.blocks import Blocks

_LONGEST_ENTITIES = 1 << 20
_LONGEST_PROLOG = 16 << 20
_MOST_GROWTH = 100
_REFERENCE = re.compile(r"&([^\s&;#]+);")
_PREDEFINED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


class XmlChecker:
    """Its places are offsets in what `body` has given so far."""

    def __init__(self) -> None:
        self.root_line = 0
        self.last_child = 0
        """Where the latest child of <rdf:RDF> starts; 0 if there is none yet, or if the root is another element."""
        self.root_end = 0
        """Where the root's closing tag starts."""
        self._root_offset: int | None = None
        self._is_list = False
        self._depth = self._blank_lines = 0
        self._declared: dict[str, str] = {}
        self._entities: dict[str, str] = {}
        self._read = self._expanded = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.EntityDeclHandler = self._declare
        self._parser.EndDoctypeDeclHandler = self._expand_all
        self._parser.StartElementHandler = self._start_root
        self._parser.EndElementHandler = self._end

    def body(self, chunks: Blocks) -> Blocks:
        """The well-formed UTF-8 document from its root on. It needs the `doctype`, in which entities are expanded."""
        prolog: bytes | None = b""
        for number, chunk in enumerate(chunks):
            if not number:
                self._blank_lines = chunk.count(b"\n") - chunk.lstrip().count(b"\n")
                chunk = chunk.lstrip()
            self._feed(chunk)
            if prolog is None:
                yield chunk
                continue
            prolog += chunk
            if self._root_offset is not None:
                yield prolog[self._root_offset :]
                prolog = None
            elif len(prolog) > _LONGEST_PROLOG:
                raise InputError(f"the XML has no element in its first {_LONGEST_PROLOG >> 20} MB")
        self._feed(b"", last=True)

    def _feed(self, chunk: bytes, *, last: bool = False) -> None:
        try:
            self._parser.Parse(chunk, last)
        except expat.ExpatError as error:
            raise InputError(self._fault(error, chunk)) from None
        self._read += len(chunk)
        if self._entities:
            names = _REFERENCE.findall(chunk.decode(errors="replace"))
            self._expanded += sum(len(self._entities.get(name, "")) for name in names)
            if self._expanded > max(_MOST_GROWTH * self._read, 8 * _LONGEST_ENTITIES):
                raise _runaway()

    def doctype(self) -> bytes:
        def escaped(value: str) -> str:
            return re.sub(r"""[&<>"'%]""", lambda found: f"&#{ord(found[0])};", value)

        entities = "".join(f'<!ENTITY {name} "{escaped(value)}">' for name, value in self._entities.items())
        return f"<!DOCTYPE RDF [{entities}]>".encode() if entities else b""

    def _fault(self, error: expat.ExpatError, chunk: bytes) -> str:
        line = error.lineno + self._blank_lines
        if error.code in _ENDS_EARLY:
            return f"the XML is truncated at line {line}; download it again"
        if "amplification" in str(error):
            return str(_runaway())
        try:
            chunk.decode()
        except UnicodeDecodeError:
            return f"line {line} is not UTF-8; name the code page in the XML declaration, or convert with iconv"
        return f"malformed XML at line {line}: {expat.ErrorString(error.code)}"

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise InputError(f"the XML entity {name} points to another file, and a load fetches nothing")
        if not is_parameter and name not in _PREDEFINED:
            self._declared[name] = value

    def _expand_all(self) -> None:
        room = _LONGEST_ENTITIES

        def expanded(name: str, depth: int) -> str:
            nonlocal room
            if name not in self._declared:
                return _PREDEFINED.get(name, f"&{name};")
            room -= len(self._declared[name]) + 1
            if room < 0 or depth > 20:
                raise _runaway()
            return _REFERENCE.sub(lambda found: expanded(found[1], depth + 1), self._declared[name])

        self._entities = {name: expanded(name, 0) for name in self._declared}

    def _start_root(self, name: str, _: object) -> None:
        self._root_offset = self._parser.CurrentByteIndex
        self.root_line = self._parser.CurrentLineNumber + self._blank_lines
        self._is_list = name.rpartition(":")[2] == "RDF"
        self._depth = 1
        self._parser.StartElementHandler = self._start

    def _start(self, *_: object) -> None:
        if self._depth == 1 and self._is_list:
            self.last_child = self._place()
        self._depth += 1

    def _end(self, _: str) -> None:
        self._depth -= 1
        if not self._depth:
            self.root_end = self._place()

    def _place(self) -> int:
        return self._parser.CurrentByteIndex - (self._root_offset or 0)


def _runaway() -> InputError:
    return InputError("its XML entities expand past the limit (runaway entity expansion)")
