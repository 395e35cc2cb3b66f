"""A whole load: read the sources, fill the store, build the indexes, switch to the new generation."""

import bz2
import gzip
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pyoxigraph as ox

from qga.database import INDEX, STORE
from qga_loaders.generations import new_generation
from qga_loaders.indexing import build_index
from qga_loaders.progress import Progress
from qga_loaders.staging import BLANK, IRI, LITERAL, SCHEMA

_XSD_STRING = "http://www.w3.org/2001/XMLSchema#string"


def _row(quad):
    s, o = quad.subject, quad.object
    subject = s.value if isinstance(s, ox.NamedNode) else str(s)
    if isinstance(o, ox.Literal):
        datatype = None if o.language or o.datatype.value == _XSD_STRING else o.datatype.value
        return subject, quad.predicate.value, o.value, LITERAL, datatype, o.language
    named = isinstance(o, ox.NamedNode)
    return subject, quad.predicate.value, o.value if named else str(o), IRI if named else BLANK, None, None


def load(paths: Iterable[str | Path], db, *, replace=False, profile=None, memory=4 << 30, model=None, quiet=False):
    """Load well-formed files into a new database."""
    files = [file for path in map(Path, paths) for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
    with new_generation(Path(db), replace=replace) as draft:
        staged = draft.folder / "triples"
        staged.mkdir()
        store = ox.Store(draft.folder / STORE)
        for number, file in enumerate(files):
            syntax = ox.RdfFormat.RDF_XML if file.suffix in (".owl", ".rdf") else ox.RdfFormat.TURTLE
            with (
                {".gz": gzip.open, ".bz2": bz2.open}.get(file.suffix, open)(file, "rb") as stream,
                pq.ParquetWriter(staged / f"{number}.parquet", SCHEMA) as writer,
            ):
                quads = ox.parse(stream, syntax, base_iri=file.absolute().as_uri(), rename_blank_nodes=True)
                while batch := list(islice(quads, 200_000)):
                    store.bulk_extend(batch)
                    writer.write_table(pa.table(list(zip(*map(_row, batch), strict=True)), schema=SCHEMA))
        store.optimize()
        del store
        (draft.folder / INDEX).mkdir()
        summary = build_index(
            staged, draft.folder / INDEX, profile=profile, memory=memory, progress=Progress(quiet), model=model
        )
        draft.publish({"store": True, "endpoint": None, "index": summary})
