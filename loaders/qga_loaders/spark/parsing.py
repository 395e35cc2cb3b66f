"""What a worker does with its split of a file, and how the driver picks up the result.

A task may run twice, or die half way. So each attempt writes to a folder of its own, and the driver reads only those
that Spark reports as done.
"""

import pickle
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from tempfile import mkdtemp

import pyarrow as pa

from qga_loaders.indexing.tables import Batches, batch_of
from qga_loaders.reading.batch import Batch
from qga_loaders.reading.staging import SCHEMA, StagedWriter
from qga_loaders.reading.text import line_chunks

SPLITS = pa.schema([("start", pa.int64()), ("folder", pa.string())])
_REPORTS = "batches.zst"


def parse_split(scratch: Path, parse: Callable[[bytes], Batch], nquads: bool, batches: Batches) -> Batches:
    """From rows of a line's bytes and the start of its split, to one row of `SPLITS`."""
    first = next(batches, None)
    if first is None:
        return
    folder = Path(mkdtemp(dir=scratch))
    folder.chmod(scratch.stat().st_mode)
    blocks = (b"\n".join([*batch["line"].to_pylist(), b""]) for batch in chain([first], batches))
    with StagedWriter(folder) as writer, pa.output_stream(folder / _REPORTS, "zstd") as reports:
        for chunk in line_chunks(blocks):
            batch = parse(chunk)
            writer.add(batch.table)
            batch.table, batch.nquads = SCHEMA.empty_table(), batch.nquads if nquads else b""
            pickle.dump(batch, reports)
        pickle.dump(None, reports)
    yield batch_of([(first["start"][0].as_py(), str(folder))], SPLITS)


def reported_batches(folder: Path) -> Iterator[Batch]:
    with pa.input_stream(folder / _REPORTS, "zstd") as reports:
        while (batch := pickle.load(reports)) is not None:
            yield batch
