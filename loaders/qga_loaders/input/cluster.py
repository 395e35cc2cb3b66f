"""What a load asks of a cluster, when it has one. `qga_loaders.spark` provides it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Protocol

from qga_loaders.reading.batch import Batch
from qga_loaders.reporting.progress import Progress


class Cluster(Protocol):
    def files(self, url: str) -> list[tuple[str, str]]:
        """The URL of each file at or under `url`, with a mark that changes when the file does."""

    def read_lines(self, url: str, scope: str, staged: Path, *, strict: bool, nquads: bool) -> Iterator[Batch]:
        """`parse_lines` over one file, in order, with lines counted from 1 in each batch.

        Triples may be written to Parquet files in `staged` instead of a batch's table. Without `nquads`, no store
        needs them.
        """

    def build_index(
        self, staged: Path, out: Path, *, profile: str | Path | None, memory: int, progress: Progress, model: str | None
    ) -> dict[str, Any]:
        """As `qga_loaders.indexing.build_index`."""
