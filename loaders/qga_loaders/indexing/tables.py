"""What the builder asks of an SQL engine. Its SQL keeps to what DuckDB and Spark both understand."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol

import pyarrow as pa

Batches = Iterator[pa.RecordBatch]
Transform = Callable[[Batches], Batches]

BATCH_ROWS = 1 << 17


class Tables(Protocol):
    """Named tables, of which `staged` is there from the start. None of them need fit in memory."""

    def store(self, name: str, sql: str) -> None:
        """Work out a query and keep its rows. The query may read the table that it replaces."""

    def view(self, name: str, sql: str) -> None:
        """Name a query without running it."""

    def number(self, name: str, sql: str, order: str) -> None:
        """Like `store`, with a column `id` that counts the rows from 0 in an order that has no ties."""

    def transform(self, name: str, sql: str, function: Transform, schema: pa.Schema, by: str | None = None) -> None:
        """Store what a function makes of a query's rows. Rows with the same `by` reach it one after another."""

    def upload(self, name: str, table: pa.Table) -> None:
        """Make a small table known."""

    def stream(self, sql: str, batch_rows: int = BATCH_ROWS) -> Batches:
        """A query's rows, in its order. Read them all before asking anything else."""

    def drop(self, *names: str) -> None:
        """Free stored tables."""


def rows(tables: Tables, sql: str) -> list[tuple[Any, ...]]:
    return [row for batch in tables.stream(sql) for row in rows_of(batch)]


def rows_of(batch: pa.RecordBatch) -> Iterator[tuple[Any, ...]]:
    return zip(*(column.to_pylist() for column in batch.columns), strict=True)


def count(tables: Tables, source: str) -> int:
    return int(rows(tables, f"SELECT count(*) FROM {source}")[0][0])


def batch_of(records: Sequence[Sequence[Any]], schema: pa.Schema) -> pa.RecordBatch:
    return pa.record_batch(list(zip(*records, strict=True)) or [() for _ in schema], schema=schema)


def upload_rows(tables: Tables, name: str, records: Iterable[Sequence[Any]], **columns: type) -> None:
    """The way for any text of the user's to reach SQL: it is never spliced in."""
    kinds = {int: pa.int32(), str: pa.string(), bool: pa.bool_()}
    schema = pa.schema([(column, kinds[kind]) for column, kind in columns.items()])
    tables.upload(name, pa.Table.from_batches([batch_of(list(records), schema)]))


def among(numbers: Iterable[int]) -> str:
    """The list for an `IN`, which may not be empty."""
    return f"({', '.join(map(str, numbers)) or -1})"
