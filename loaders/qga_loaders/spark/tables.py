"""The builder's tables in Spark. Each is kept as Parquet in the shared folder, so a lost worker loses none."""

import shutil
from itertools import accumulate, count
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.types import from_arrow_schema
from pyspark.sql.types import StructType

from qga_loaders.indexing.tables import BATCH_ROWS, Batches, Transform, upload_rows
from qga_loaders.reading.staging import SCHEMA
from qga_loaders.spark.paths import exactly, unescaped


class SparkTables:
    def __init__(self, session: SparkSession, staged: Path, scratch: Path) -> None:
        self._session = session
        self._new_folders = (scratch / f"table-{number}" for number in count())
        self._folders: dict[str, Path] = {}
        self._read(staged, from_arrow_schema(SCHEMA)).createOrReplaceTempView("staged")

    def store(self, name: str, sql: str) -> None:
        self._keep(name, self._session.sql(sql))

    def view(self, name: str, sql: str) -> None:
        self._session.sql(sql).createOrReplaceTempView(name)

    def number(self, name: str, sql: str, order: str) -> None:
        # A window with no partition would put all rows through one task. Sorted files give each row's place instead.
        frame = self._session.sql(f"SELECT * FROM ({sql}) ORDER BY {order}")
        folder = self._write(frame)
        files = _files(folder)
        starts = accumulate((pq.read_metadata(file).num_rows for file in files), initial=0)
        upload_rows(self, "starts", zip((file.name for file in files), starts, strict=False), part=str, start=int)
        placed = self._read(folder, frame.schema).selectExpr("*", "_metadata.file_name AS part", "_metadata.row_index")
        placed = placed.join(self._session.table("starts"), "part")
        self._keep(name, placed.selectExpr("CAST(start + row_index AS INT) AS id", *frame.columns))
        shutil.rmtree(folder)

    def transform(self, name: str, sql: str, function: Transform, schema: pa.Schema, by: str | None = None) -> None:
        frame = self._session.sql(sql)
        if by:
            frame = frame.repartition(by).sortWithinPartitions(by)
        self._keep(name, frame.mapInArrow(function, from_arrow_schema(schema)))

    def upload(self, name: str, table: pa.Table) -> None:
        folder = next(self._new_folders)
        folder.mkdir()
        pq.write_table(table, folder / "part.parquet")
        self._name(name, folder, from_arrow_schema(table.schema))

    def stream(self, sql: str, batch_rows: int = BATCH_ROWS) -> Batches:
        """Through files, which the workers write all at once and the driver reads a batch at a time."""
        frame = self._session.sql(sql)
        folder = self._write(frame.toDF(*(f"column{number}" for number in range(len(frame.columns)))))
        for file in _files(folder):
            with pq.ParquetFile(file, pre_buffer=False) as part:
                for batch in part.iter_batches(batch_rows):
                    yield batch.rename_columns(frame.columns)
        shutil.rmtree(folder)

    def drop(self, *names: str) -> None:
        for name in names:
            shutil.rmtree(self._folders.pop(name))

    def _read(self, folder: Path, schema: StructType) -> DataFrame:
        return self._session.read.schema(schema).parquet(exactly(folder))

    def _write(self, frame: DataFrame) -> Path:
        folder = next(self._new_folders)
        frame.write.parquet(unescaped(folder))
        return folder

    def _keep(self, name: str, frame: DataFrame) -> None:
        self._name(name, self._write(frame), frame.schema)

    def _name(self, name: str, folder: Path, schema: StructType) -> None:
        self._read(folder, schema).createOrReplaceTempView(name)
        if name in self._folders:
            self.drop(name)
        self._folders[name] = folder


def _files(folder: Path) -> list[Path]:
    """In the order of their partitions, whose numbers may outgrow their padding."""
    return sorted(folder.glob("part-*.parquet"), key=lambda file: (int(file.name.split("-")[1]), file.name))
