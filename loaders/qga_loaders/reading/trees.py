"""What RDF/XML and JSON-LD share. A tree has no lines to lose, so its statements are written as lines of N-Quads, to be
repaired or rejected as such."""

from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from qga_loaders.errors import InputError
from qga_loaders.reading.anonymous import AnonymousNodes
from qga_loaders.reading.batch import Batch, Reject
from qga_loaders.reading.lines import parse_lines
from qga_loaders.reading.repair import fault_detail
from qga_loaders.reading.text import CHUNK_BYTES

Statements = Iterator[str | Reject]
"""Lines of N-Quads, among the parts of the document that could not be read."""


def as_lines(quads: Iterable[ox.Quad]) -> Iterator[str]:
    for quad in quads:
        # Only an IRI can still hold a line break. The parser takes xml:lang="" for a tag, though it means none.
        line = f"{quad} .".replace("\n", "%0A").replace("\r", "%0D")
        yield line[:-3] + " ." if line.endswith('"@ .') else line


def batches(statements: Statements, scope: str, *, strict: bool) -> Iterator[Batch]:
    anonymous = AnonymousNodes(scope)

    def batch_of(lines: list[str], rejects: list[Reject]) -> Batch:
        batch = parse_lines(anonymous.renamed("\n".join(lines).encode()), scope, strict=strict)
        batch.rejects = [*rejects, *(fault._replace(line=None) for fault in batch.rejects)]
        batch.lines += len(rejects)
        return batch

    lines: list[str] = []
    rejects: list[Reject] = []
    size = 0
    for statement in statements:
        if isinstance(statement, Reject):
            rejects.append(statement)
            size += len(statement.text)
        else:
            lines.append(statement)
            size += len(statement)
        if size >= CHUNK_BYTES:
            yield batch_of(lines, rejects)
            lines, rejects, size = [], [], 0
    yield batch_of(lines, rejects)


def malformed(syntax: ox.RdfFormat, error: SyntaxError | MemoryError, place: str = "") -> InputError:
    if isinstance(error, MemoryError):
        return InputError(f"a term is too long for the {syntax.name} parser")
    place = place or (f" at line {error.lineno}" if error.lineno else "")
    return InputError(f"malformed {syntax.name}{place}: {fault_detail(error)}")
