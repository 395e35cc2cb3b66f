"""One document of a known syntax to batches of triples."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import pyoxigraph as ox

from qga_loaders.errors import InputError
from qga_loaders.reading.anonymous import AnonymousNodes
from qga_loaders.reading.batch import Batch
from qga_loaders.reading.blocks import HEAD_BYTES, Blocks, file_of
from qga_loaders.reading.json_ld import checked_json
from qga_loaders.reading.lines import parse_lines
from qga_loaders.reading.quads import check_nesting
from qga_loaders.reading.rdf_xml import checked_xml
from qga_loaders.reading.repair import fault_detail
from qga_loaders.reading.syntax import LINE_SYNTAXES, is_line_based
from qga_loaders.reading.text import CHUNK_BYTES, line_chunks
from qga_loaders.reading.turtle import TurtleReader


@dataclass(frozen=True)
class DocumentReader:
    syntax: ox.RdfFormat
    scope: str  # of its blank nodes: see `parse_lines`
    base: str
    strict: bool
    memory: int

    def read(self, utf8: Blocks) -> Iterator[Batch]:
        chunks = line_chunks(utf8)
        if self.syntax == ox.RdfFormat.RDF_XML:
            return self._read_tree(checked_xml(chunks))
        if self.syntax == ox.RdfFormat.JSON_LD:
            return self._read_tree(checked_json(chunks, self.memory))
        return self._read_text(chunks)

    def _read_text(self, chunks: Blocks) -> Iterator[Batch]:
        turtle = TurtleReader(self.syntax, self.scope, self.base, strict=self.strict)
        line = 1
        for chunk in chunks:
            batch = self._as_lines(chunk, line) if turtle.is_idle else None
            batch = batch or turtle.read(chunk, line, last=False)
            line += batch.lines
            yield batch
        if not turtle.is_idle:
            yield turtle.read(b"", line, last=True)

    def _as_lines(self, chunk: bytes, line: int) -> Batch | None:
        """The chunk by the line reader, which is several times faster, unless it may need the Turtle reader."""
        must = self.syntax in LINE_SYNTAXES
        if not must and not is_line_based(chunk[:HEAD_BYTES]):
            return None
        graphs = not self.strict or self.syntax == ox.RdfFormat.N_QUADS
        batch = parse_lines(chunk, self.scope, first_line=line, strict=self.strict, graphs=graphs)
        if must or not batch.rejects:
            return batch
        # Either the lines are faulty, or they are Turtle. The Turtle reader would risk more than a line on each fault.
        is_turtle = self.strict or not is_line_based(chunk) or self._starts_as_turtle(chunk)
        return None if is_turtle else batch

    def _starts_as_turtle(self, chunk: bytes) -> bool:
        try:
            check_nesting(chunk)
            deque(ox.parse(chunk, self.syntax, base_iri=self.base), maxlen=0)
        except SyntaxError as error:
            return "Unexpected end" in error.msg  # the next chunk may finish the statement
        except MemoryError:
            return False
        return True

    def _read_tree(self, chunks: Blocks) -> Iterator[Batch]:
        """A tree has no lines to lose, so its statements are written as lines, to be repaired or rejected as such."""
        anonymous = AnonymousNodes(self.scope)
        for nquads in self._tree_as_nquads(chunks):
            batch = parse_lines(anonymous.renamed(nquads), self.scope, strict=self.strict)
            batch.rejects = [fault._replace(line=None) for fault in batch.rejects]
            yield batch

    def _tree_as_nquads(self, chunks: Blocks) -> Blocks:
        lines: list[str] = []
        size = 0
        try:
            for quad in ox.parse(file_of(chunks), self.syntax, base_iri=self.base, lenient=not self.strict):
                # Only an IRI can still hold a line break.
                lines.append(f"{quad} .".replace("\n", "%0A").replace("\r", "%0D"))
                size += len(lines[-1])
                if size >= CHUNK_BYTES:
                    yield "\n".join(lines).encode()
                    lines, size = [], 0
        except MemoryError:
            raise InputError(f"a term is too long for the {self.syntax.name} parser") from None
        except SyntaxError as error:
            if "remote context" in error.msg:
                raise InputError(
                    "its JSON-LD @context is in another file, and a load fetches nothing; paste the context in"
                ) from None
            place = f" at line {error.lineno}" if error.lineno else ""
            raise InputError(f"malformed {self.syntax.name}{place}: {fault_detail(error)}") from None
        yield "\n".join(lines).encode()
