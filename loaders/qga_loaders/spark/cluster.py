"""`qga_loaders.input.cluster.Cluster` on Spark."""

import shutil
from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import pyoxigraph as ox
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.types import from_arrow_schema

from qga_loaders.errors import InputError, LoadError
from qga_loaders.indexing import build_index
from qga_loaders.input.sources import errors_of
from qga_loaders.reading.batch import Batch
from qga_loaders.reading.lines import parse_lines
from qga_loaders.reading.syntax import LINE_SYNTAXES, is_line_based, syntax_of
from qga_loaders.reporting.progress import Progress
from qga_loaders.spark.parsing import SPLITS, parse_split, reported_batches
from qga_loaders.spark.paths import escaped, exactly, unescaped
from qga_loaders.spark.tables import SparkTables

HEAD_LINES = 200


class SparkCluster:
    def __init__(self, session: SparkSession, scratch: Path) -> None:
        self._session = session
        self._scratch = scratch

    def files(self, url: str) -> list[tuple[str, str]]:
        listing = self._session.read.format("binaryFile").option("recursiveFileLookup", "true").load(unescaped(url))
        found = listing.selectExpr("path", "length", "unix_millis(modificationTime)").collect()
        if not found:
            raise LoadError(f"{url} holds no files that Spark reads; it passes over names that start with _ or a dot")
        return sorted((escaped(path), f"{length} {modified}") for path, length, modified in found)

    def read_lines(self, url: str, scope: str, staged: Path, *, strict: bool, nquads: bool) -> Iterator[Batch]:
        attempts = Path(mkdtemp(dir=self._scratch))
        attempts.chmod(self._scratch.stat().st_mode)
        lines = self._lines(url)
        graphs = _line_syntax(url, lines, strict) == ox.RdfFormat.N_QUADS or not strict
        parse = partial(parse_split, attempts, partial(parse_lines, scope=scope, strict=strict, graphs=graphs), nquads)
        splits = lines.mapInArrow(parse, from_arrow_schema(SPLITS)).collect()
        for number, (_, folder) in enumerate(sorted(splits)):
            yield from reported_batches(Path(folder))
            for file in Path(folder).glob("*.parquet"):
                file.rename(staged / f"{number:06}-{file.name}")
        shutil.rmtree(attempts)

    def _lines(self, url: str) -> DataFrame:
        """As bytes, for a line in another encoding must reach the repairs as it stands."""
        text = self._session.read.text(exactly(url), lineSep="\n")
        if not text.inputFiles():
            raise LoadError(f"Spark does not read {url}; it passes over names that start with _ or a dot")
        return text.selectExpr("CAST(value AS BINARY) AS line", "_metadata.file_block_start AS start")

    def build_index(
        self, staged: Path, out: Path, *, profile: str | Path | None, memory: int, progress: Progress, model: str | None
    ) -> dict[str, Any]:
        return build_index(
            staged,
            out,
            profile=profile,
            memory=memory,
            progress=progress,
            model=model,
            open_tables=lambda staged, scratch, _: nullcontext(SparkTables(self._session, staged, scratch)),
        )


def _line_syntax(url: str, lines: DataFrame, strict: bool) -> ox.RdfFormat:
    head = b"".join(bytes(row.line) + b"\n" for row in lines.head(HEAD_LINES))
    with errors_of(url):
        syntax = syntax_of(url, head, strict=strict, expected=True)
        if syntax in LINE_SYNTAXES or (syntax in (ox.RdfFormat.TURTLE, ox.RdfFormat.TRIG) and is_line_based(head)):
            return syntax
        raise InputError("Spark reads only files of one triple a line; give this one as a local path")
