"""The readers from end to end, without the cost of a store and an index."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pyoxigraph as ox

from qga_loaders.reading.blocks import BLOCK_BYTES
from qga_loaders.reading.contexts import Contexts
from qga_loaders.reading.document import DocumentReader
from qga_loaders.reading.quads import parse_line
from qga_loaders.reading.syntax import syntax_of
from qga_loaders.reading.tally import Tally
from qga_loaders.reading.text import as_utf8
from qga_loaders.reading.unpacking import documents

BASE = "http://example.org/base"
XSD_STRING = "http://www.w3.org/2001/XMLSchema#string"


@dataclass
class Result:
    quads: list = field(default_factory=list)
    rejects: list = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)

    @property
    def rejected_lines(self):
        return sorted(reject.line for reject in self.rejects)


def read(data, name="dump.nt", *, strict=False, base=BASE, block=BLOCK_BYTES, memory=1 << 32, context=()):
    """Also checks that the store would get only valid N-Quads, and that the index would get the same triples."""
    data = data.encode() if isinstance(data, str) else data
    blocks = (data[start : start + block] for start in range(0, len(data), block)) if isinstance(data, bytes) else data
    result = Result()
    for number, document in enumerate(documents(blocks, Path(tempfile.gettempdir()))):
        head, text = as_utf8(document.blocks)
        syntax = syntax_of(name + document.member, head, strict=strict, expected=True)
        for batch in DocumentReader(syntax, f"d{number}x", base, strict, memory, Contexts(context)).read(text):
            quads = [quad for line in batch.nquads.split(b"\n") for quad in parse_line(line)]
            rows = [tuple(row.values()) for row in batch.table.to_pylist()]
            assert sorted(rows, key=repr) == sorted(filter(None, map(_row, quads)), key=repr)
            result.quads += quads
            result.rejects += batch.rejects
            result.tally.count(batch)
    return result


def _row(quad):
    def name(node):
        return node.value if isinstance(node, ox.NamedNode) else str(node)

    start, value = (name(quad.subject), quad.predicate.value), quad.object
    if isinstance(value, ox.Literal):
        datatype = None if value.language or value.datatype.value == XSD_STRING else value.datatype.value
        return *start, value.value, 2, datatype, value.language
    return (
        None
        if isinstance(value, ox.Triple)
        else (*start, name(value), int(isinstance(value, ox.BlankNode)), None, None)
    )


def canonical(quads):
    """Equal for two sets of quads that differ only in the labels of their blank nodes."""
    dataset = ox.Dataset(quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def parsed(text, syntax=ox.RdfFormat.TRIG):
    return canonical(ox.parse(text, syntax, base_iri=BASE))
