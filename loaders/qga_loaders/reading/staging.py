"""The staged triples: the Parquet tables from which the indexes are built."""

from collections.abc import Sequence
from pathlib import Path
from types import TracebackType
from typing import Self

import pyarrow as pa
import pyarrow.parquet as pq
from rdflib.term import BNode, Literal, Node

IRI, BLANK, LITERAL = 0, 1, 2
XSD_STRING = "http://www.w3.org/2001/XMLSchema#string"

Row = tuple[str, str, str, int, str | None, str | None]
SCHEMA = pa.schema(
    [
        ("s", pa.string()),
        ("p", pa.string()),
        ("o", pa.string()),
        ("kind", pa.int8()),
        ("datatype", pa.string()),
        ("lang", pa.string()),
    ]
)

_ROW_GROUP_BYTES = 16 << 20


def table_of(rows: Sequence[Row]) -> pa.Table:
    return pa.table(list(zip(*rows, strict=True)), schema=SCHEMA) if rows else SCHEMA.empty_table()


def row_of(subject: Node, predicate: Node, value: Node) -> Row:
    """The row for a triple of rdflib's terms."""
    name = f"_:{subject}" if isinstance(subject, BNode) else str(subject)
    if isinstance(value, Literal):
        language = value.language.lower() if value.language else None
        datatype = None if language or str(value.datatype or XSD_STRING) == XSD_STRING else str(value.datatype)
        return name, str(predicate), str(value), LITERAL, datatype, language
    if isinstance(value, BNode):
        return name, str(predicate), f"_:{value}", BLANK, None, None
    return name, str(predicate), str(value), IRI, None, None


class StagedWriter:
    """Adds one Parquet file to a folder, gathering small tables into row groups of a useful size."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        path = folder / f"{len(list(folder.glob('*.parquet'))):05}.parquet"
        self._writer = pq.ParquetWriter(
            path, SCHEMA, compression="zstd", use_dictionary=["p", "kind", "datatype", "lang"], write_statistics=False
        )
        self._tables: list[pa.Table] = []
        self._size = 0
        self.rows = 0

    def add(self, table: pa.Table) -> None:
        self._tables.append(table)
        self._size += table.nbytes
        self.rows += len(table)
        if self._size >= _ROW_GROUP_BYTES:
            self._flush()

    def _flush(self) -> None:
        if self._size:
            self._writer.write_table(pa.concat_tables(self._tables))
        self._tables, self._size = [], 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, trace: TracebackType | None) -> None:
        try:
            if kind is None:
                self._flush()
        finally:
            self._writer.close()
