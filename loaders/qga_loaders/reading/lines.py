"""N-Triples and N-Quads: a pure function from a chunk of lines to a batch. A bad line costs that line only."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph as ox

from qga_loaders.reading import plain
from qga_loaders.reading.batch import Batch
from qga_loaders.reading.quads import parse_line
from qga_loaders.reading.repair import reject, repair
from qga_loaders.reading.staging import BLANK, IRI, LITERAL, XSD_STRING, Row, table_of


def parse_lines(chunk: bytes, scope: str, *, first_line: int = 1, strict: bool = False, graphs: bool = True) -> Batch:
    """Read whole lines of UTF-8.

    `scope`, letters and digits, is put before every blank node label: the same for all chunks of a file, and for no
    other file. `strict` turns repairs off. Without `graphs`, a fourth term is a fault.
    """
    if chunk and not chunk.endswith(b"\n"):
        chunk += b"\n"
    lines = plain.split_lines(chunk)
    is_plain = plain.are_plain(lines, graphs=graphs)
    good = lines.filter(is_plain)
    if b"_:" in chunk:
        good = plain.scope_plain(good, scope)
    batch = Batch(plain.plain_table(good), plain.joined(good), len(lines))

    others = pc.indices_nonzero(pc.invert(is_plain))
    syntax = ox.RdfFormat.N_QUADS if graphs else ox.RdfFormat.N_TRIPLES
    quads: list[ox.Quad] = []
    for offset, line in zip(others.to_pylist(), lines.take(others).view(pa.binary()).to_pylist(), strict=True):
        try:
            found, cause = (parse_line(line, syntax), None) if strict else _parse_or_repair(line, syntax)
        except SyntaxError as error:
            if line.lstrip().startswith(b"#"):  # a comment in some other encoding
                batch.blank += 1
            else:
                batch.rejects.append(reject(first_line + offset, error, line.rstrip(b"\r\n")))
            continue
        quads += [_scoped(quad, scope) for quad in found] if b"_:" in line else found
        if not found:
            batch.blank += 1
        elif cause:
            batch.repairs[cause] += 1
    if quads:
        rows = [row for quad in quads if (row := _row(quad))]
        batch.table = pa.concat_tables([batch.table, table_of(rows)])
        batch.nquads += ox.serialize(quads, format=ox.RdfFormat.N_QUADS) or b""
    return batch


def _parse_or_repair(line: bytes, syntax: ox.RdfFormat) -> tuple[list[ox.Quad], str | None]:
    if b"$" not in line:  # Freebase's escapes are valid as they stand, so the parser would let them by
        try:
            return parse_line(line, syntax), None
        except SyntaxError:
            pass
    # `cat` leaves the byte-order marks of the files that it joins.
    mended, cause = repair(line.removeprefix(b"\xef\xbb\xbf"))
    return parse_line(mended, syntax), cause


def _scoped(quad: ox.Quad, scope: str) -> ox.Quad:
    def renamed(term: Any) -> Any:
        if isinstance(term, ox.Triple):
            return ox.Triple(*map(renamed, term))
        return ox.BlankNode(scope + term.value) if isinstance(term, ox.BlankNode) else term

    return ox.Quad(*map(renamed, quad))


def _row(quad: ox.Quad) -> Row | None:
    """None for a triple term of RDF 1.2, which is stored but not searched."""
    node, predicate, value = quad.subject, quad.predicate.value, quad.object
    subject = node.value if isinstance(node, ox.NamedNode) else str(node)
    if isinstance(value, ox.Literal):
        language = value.language
        datatype = None if language else value.datatype.value
        return subject, predicate, value.value, LITERAL, None if datatype == XSD_STRING else datatype, language
    if isinstance(value, ox.NamedNode):
        return subject, predicate, value.value, IRI, None, None
    return (subject, predicate, str(value), BLANK, None, None) if isinstance(value, ox.BlankNode) else None
