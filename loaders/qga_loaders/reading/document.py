"""One document of a known syntax to batches of triples."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

import pyoxigraph as ox

from qga_loaders.reading import trees
from qga_loaders.reading.batch import Batch
from qga_loaders.reading.blocks import HEAD_BYTES, Blocks
from qga_loaders.reading.contexts import Contexts
from qga_loaders.reading.json_ld import JsonLdReader
from qga_loaders.reading.lines import parse_lines
from qga_loaders.reading.quads import check_nesting
from qga_loaders.reading.rdf_xml import RdfXmlReader
from qga_loaders.reading.syntax import LINE_SYNTAXES, is_line_based
from qga_loaders.reading.text import line_chunks
from qga_loaders.reading.turtle import TurtleReader


@dataclass(frozen=True)
class DocumentReader:
    syntax: ox.RdfFormat
    scope: str  # of its blank nodes: see `parse_lines`
    base: str
    strict: bool
    memory: int
    contexts: Contexts = field(default_factory=Contexts)

    def read(self, utf8: Blocks) -> Iterator[Batch]:
        chunks = line_chunks(utf8)
        if self.syntax == ox.RdfFormat.RDF_XML:
            statements = RdfXmlReader(self.base, self.strict).read(chunks)
        elif self.syntax == ox.RdfFormat.JSON_LD:
            statements = JsonLdReader(self.base, self.strict, self.memory, self.contexts).read(chunks)
        else:
            return self._read_text(chunks)
        return trees.batches(statements, self.scope, strict=self.strict)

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
