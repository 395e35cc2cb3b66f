"""Turtle, TriG and N3, a chunk at a time. A fault costs its line where the layout shows how, else its statement."""

import re

import pyoxigraph as ox

from qga_loaders.errors import InputError
from qga_loaders.reading.anonymous import AnonymousNodes
from qga_loaders.reading.batch import Batch, Reject
from qga_loaders.reading.lines import parse_lines
from qga_loaders.reading.quads import check_nesting
from qga_loaders.reading.repair import reject, repair
from qga_loaders.reading.statements import Statement, clauses, is_blank, paragraphs, split_statements
from qga_loaders.reading.text import LONGEST_LINE

_BLANK_LINE = re.compile(rb"^[ \t\r]*(?:#.*)?\n", re.MULTILINE)
_LONG_QUOTE_LINE = re.compile(rb"(?:\"\"\"|''').*")


class TurtleReader:
    """Carries the prefixes, the base, an open graph and an unfinished statement from one chunk to the next."""

    def __init__(self, syntax: ox.RdfFormat, scope: str, base: str, *, strict: bool) -> None:
        self._syntax = syntax
        self._scope = scope
        self._strict = strict
        self._first_base = self._base = base
        self._prefixes: dict[str, str] = {}
        self._anonymous = AnonymousNodes(scope)
        self._rest = Statement(b"", 1)
        self._nquads: list[bytes] = []
        self._repairs: list[str] = []
        self._rejects: dict[int, Reject] = {}

    @property
    def is_idle(self) -> bool:
        """Whether the text so far has no bearing on the next line."""
        unchanged = not self._prefixes and self._base == self._first_base
        return unchanged and not self._rest.graph and is_blank(self._rest.text)

    def read(self, chunk: bytes, first_line: int, *, last: bool) -> Batch:
        self._nquads, self._repairs, self._rejects = [], [], {}
        rest = self._rest
        text = rest.text + chunk
        self._anonymous.start_text(text)
        self._read_text(Statement(text, first_line - rest.text.count(b"\n"), rest.graph), last)
        batch = parse_lines(self._anonymous.renamed(b"".join(self._nquads)), self._scope, strict=self._strict)
        batch.lines = chunk.count(b"\n")
        batch.blank = len(_BLANK_LINE.findall(chunk))
        batch.repairs.update(self._repairs)
        batch.rejects = [*self._rejects.values(), *(fault._replace(line=None) for fault in batch.rejects)]
        return batch

    def _read_text(self, rest: Statement, last: bool) -> None:
        while True:
            statements, rest = split_statements(rest.text, rest.line, rest.graph, formulas=self._is_n3)
            self._read_all(statements)
            if not last and len(rest.text) <= LONGEST_LINE:
                self._rest = rest
                return
            # The rest will never end. Most likely a long quote was left open: give up its line, and go on.
            quote = _LONG_QUOTE_LINE.search(rest.text)
            if quote is None or is_blank(rest.text):
                break
            self._read_all([rest._replace(text=rest.text[: quote.end()], graph_after=rest.graph)])
            rest = Statement(rest.text[quote.end() :], rest.line + rest.text.count(b"\n", 0, quote.end()), rest.graph)
        if not last:
            raise InputError(f"the statement at line {rest.line} is longer than the limit of {LONGEST_LINE >> 20} MB")
        if not is_blank(rest.text):
            self._read_all([rest._replace(graph_after=rest.graph)])
        if rest.graph:
            line = rest.line + rest.text.rstrip().count(b"\n")
            self._rejects.setdefault(line, reject(line, SyntaxError("end of file before a graph's closing }"), b""))

    @property
    def _is_n3(self) -> bool:
        return self._syntax == ox.RdfFormat.N3

    def _read_all(self, statements: list[Statement]) -> None:
        """Parse the statements together, and on a fault each half by itself."""
        if not statements or (self._strict and self._rejects):
            return
        first = statements[0]
        try:
            self._parse(b"".join(statement.text for statement in statements), first.graph, statements[-1].graph_after)
        except SyntaxError as error:
            if len(statements) > 1:
                self._read_all(statements[: len(statements) // 2])
                self._read_all(statements[len(statements) // 2 :])
            elif self._strict:
                line = first.line + max(0, (error.lineno or 1) - 1 - first.graph.count(b"\n"))
                self._rejects[line] = reject(line, error, first.text.strip())
            elif self._mend(first):
                self._salvage(first)

    def _salvage(self, statement: Statement) -> None:
        for paragraph in paragraphs(statement):
            if not self._mend(paragraph):
                continue
            subject, parts = clauses(paragraph)
            for part in parts:
                before = b"" if part is parts[0] else subject + b" "
                if error := self._mend(part, before, b"" if part is parts[-1] else b"\n."):
                    for line, text in enumerate(part.text.split(b"\n"), part.line):
                        if not is_blank(text):
                            self._rejects[line] = reject(line, error, text.rstrip(b"\r"))

    def _mend(self, statement: Statement, before: bytes = b"", after: bytes = b"") -> SyntaxError | None:
        """Read a statement with what repairs it needs, or give the reason that this is impossible."""
        text, cause = repair(statement.text.replace(b"\xef\xbb\xbf@", b"@"), self._prefixes)
        graph = repair(statement.graph, self._prefixes)[0]
        try:
            self._parse(repair(before, self._prefixes)[0] + text + after, graph, statement.graph_after)
        except SyntaxError as error:
            return error
        if cause:
            pairs = zip(statement.text.split(b"\n"), text.split(b"\n"), strict=False)
            self._repairs += [cause for old, new in pairs if old != new and not is_blank(old)]
        return None

    def _parse(self, text: bytes, graph: bytes, graph_after: bytes) -> None:
        # All on the first line, so that the parser's line numbers stay those of the text.
        prefixes = "".join(f"@prefix {name}: <{iri}> . " for name, iri in self._prefixes.items()).encode()
        text = prefixes + graph + text + (b"\n}" if graph_after else b"\n")
        check_nesting(text)
        parser = ox.parse(text, self._syntax, base_iri=self._base)
        try:
            quads = list(parser)
        except MemoryError as error:
            raise SyntaxError(str(error)) from None
        if self._is_n3 and any(not isinstance(quad.graph_name, ox.DefaultGraph) for quad in quads):
            raise SyntaxError("a formula is quoted, not asserted")
        self._nquads.append(ox.serialize(quads, format=ox.RdfFormat.N_QUADS) or b"")
        self._prefixes, self._base = parser.prefixes, parser.base_iri or self._base
