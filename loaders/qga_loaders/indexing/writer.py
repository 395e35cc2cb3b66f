"""Writing the files that `qga.index.files` maps, a batch at a time."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, DTypeLike

from qga.index.files import CATALOGUE, FAN_OUT

_CHUNK = FAN_OUT << 14


class Column:
    """An array on disk that grows at its end."""

    def __init__(self, path: Path, dtype: DTypeLike) -> None:
        self.path = path
        self.dtype = np.dtype(dtype).newbyteorder("<")
        self.length = 0
        path.write_bytes(b"")

    def add(self, values: ArrayLike) -> None:
        array = np.ascontiguousarray(values, self.dtype).ravel()
        with self.path.open("ab") as file:
            file.write(array.data)
        self.length += array.size


class StringColumn:
    def __init__(self, text: Column, starts: Column) -> None:
        self._text, self._starts = text, starts
        starts.add([0])

    def add(self, strings: pa.Array) -> None:
        if len(strings):
            strings = strings.cast(pa.large_string())
            _, offsets, text = strings.buffers()
            ends = np.frombuffer(offsets, np.int64, len(strings) + 1, 8 * strings.offset)
            self._starts.add(ends[1:] - ends[0] + self._text.length)
            self._text.add(np.frombuffer(text or b"", np.uint8)[ends[0] : ends[-1]])


class RowStarts:
    """Where each row of a ragged table starts, from the row numbers of its entries, which come in order."""

    def __init__(self, column: Column) -> None:
        self._column = column
        self._entries = 0

    def add(self, rows: ArrayLike) -> None:
        numbers = np.asarray(rows)
        if len(numbers):
            self._start_rows(numbers, int(numbers[-1]))
            self._entries += len(numbers)

    def finish(self, rows: int) -> None:
        self._start_rows(np.empty(0, np.int64), rows)

    def _start_rows(self, numbers: np.ndarray[Any, Any], last: int) -> None:
        for first in range(self._column.length, last + 1, _CHUNK):
            self._column.add(self._entries + numbers.searchsorted(np.arange(first, min(first + _CHUNK, last + 1))))


class IndexWriter:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._columns: dict[str, Column] = {}
        self._adopted: dict[str, tuple[str, int]] = {}

    def path(self, name: str) -> Path:
        return self._folder / name

    def adopt(self, name: str) -> None:
        """List a finished file that is no column, so that a reader checks its size too."""
        self._adopted[name] = (np.dtype(np.uint8).str, self.path(name).stat().st_size)

    def column(self, name: str, dtype: DTypeLike = np.int32) -> Column:
        self._columns[name] = Column(self._folder / name, dtype)
        return self._columns[name]

    def strings(self, name: str) -> StringColumn:
        return StringColumn(self.column(f"{name}.text", np.uint8), self.column(f"{name}.starts", np.int64))

    def row_starts(self, name: str) -> RowStarts:
        return RowStarts(self.column(name, np.int64))

    def add_minima(self, name: str) -> None:
        """Put the layers of `qga.index.files.Ranks` over a finished column."""
        below, depth = self._columns[name], 1
        while below.length > FAN_OUT:
            layer = self.column(f"{name}.minima{depth}")
            for start in range(0, below.length, _CHUNK):
                values = np.fromfile(below.path, below.dtype, _CHUNK, offset=start * below.dtype.itemsize)
                layer.add(np.minimum.reduceat(values, np.arange(0, len(values), FAN_OUT)))
            below, depth = layer, depth + 1

    def finish(self, catalogue: dict[str, Any]) -> None:
        files = {name: (c.dtype.str, c.length * c.dtype.itemsize) for name, c in sorted(self._columns.items())}
        with (self._folder / CATALOGUE).open("w", encoding="utf-8") as file:
            file.write(
                json.dumps({**catalogue, "files": files | self._adopted}, ensure_ascii=False, separators=(",", ":"))
            )


def fill(batches: Iterable[pa.RecordBatch], *columns: Column | StringColumn | RowStarts) -> None:
    """Pour each column of a query into its file."""
    for batch in batches:
        for column, values in zip(columns, batch.columns, strict=True):
            column.add(values)
