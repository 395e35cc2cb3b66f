"""The builder's tables in DuckDB, which spills to disk what does not fit in its share of the memory."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from qga_loaders.errors import LoadError
from qga_loaders.indexing.tables import BATCH_ROWS, Batches, Tables, Transform
from qga_loaders.reading.staging import SCHEMA

MEMORY_PER_THREAD = 256 << 20

_SPARK_FUNCTIONS = """
    CREATE MACRO explode(list) AS unnest(list);
    CREATE MACRO regexp_like(text, pattern) AS regexp_matches(text, pattern);
"""


@contextmanager
def local_tables(staged: Path, scratch: Path, memory: int) -> Iterator[Tables]:
    connection = duckdb.connect(
        config={
            "memory_limit": f"{memory}B",
            "threads": max(1, min(os.cpu_count() or 1, memory // MEMORY_PER_THREAD)),
            "temp_directory": str(scratch / "spill"),
            "preserve_insertion_order": False,
            "autoinstall_known_extensions": False,
        }
    )
    try:
        yield _LocalTables(connection, staged, scratch)
    except duckdb.OutOfMemoryException as error:
        raise LoadError(f"out of memory or disk while indexing; raise --memory ({_first_line(error)})") from error
    except duckdb.IOException as error:
        raise LoadError(f"cannot build the index: {_first_line(error)}") from error
    except (RuntimeError, OSError, duckdb.InterruptException) as error:
        # DuckDB catches Ctrl-C and reports it as an error of its own.
        if "interrupt" in str(error).lower():
            raise KeyboardInterrupt from None
        raise
    finally:
        connection.interrupt()
        connection.close()


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]


class _LocalTables:
    def __init__(self, connection: duckdb.DuckDBPyConnection, staged: Path, scratch: Path) -> None:
        self._connection = connection
        self._scratch = scratch
        connection.execute(_SPARK_FUNCTIONS + "SET enable_progress_bar = false")
        if files := sorted(staged.glob("*.parquet")):
            self._read("staged", files)
        else:
            self.upload("staged", SCHEMA.empty_table())

    def store(self, name: str, sql: str) -> None:
        self._connection.execute(f"CREATE OR REPLACE TABLE {name} AS {sql}")

    def view(self, name: str, sql: str) -> None:
        self._connection.execute(f"CREATE VIEW {name} AS {sql}")

    def number(self, name: str, sql: str, order: str) -> None:
        self.store(name, f"SELECT CAST(row_number() OVER (ORDER BY {order}) - 1 AS INT) AS id, * FROM ({sql})")

    def transform(self, name: str, sql: str, function: Transform, schema: pa.Schema, by: str | None = None) -> None:
        path = self._scratch / f"{name}.parquet"
        with pq.ParquetWriter(path, schema, use_dictionary=False, write_statistics=False) as writer:
            for batch in function(self.stream(f"SELECT * FROM ({sql}) ORDER BY {by}" if by else sql)):
                writer.write_batch(batch)
        self._read(name, [path])

    def upload(self, name: str, table: pa.Table) -> None:
        # A copy, since DuckDB plans joins badly over an Arrow table, whose size it does not know.
        self._connection.register("uploaded", table)
        self.store(name, "SELECT * FROM uploaded")
        self._connection.unregister("uploaded")

    def stream(self, sql: str, batch_rows: int = BATCH_ROWS) -> Batches:
        yield from self._connection.sql(sql).to_arrow_reader(min(batch_rows, BATCH_ROWS))

    def drop(self, *names: str) -> None:
        self._connection.execute(";".join(f"DROP TABLE {name}" for name in names))

    def _read(self, name: str, files: list[Path]) -> None:
        # DuckDB takes a path for a pattern, and a folder named a=b for a column.
        patterns = ["".join(f"[{char}]" if char in "*?[" else char for char in str(file)) for file in files]
        self._connection.read_parquet(patterns, hive_partitioning=False).create_view(name)
