"""Reading sources into a new generation: their triples to the staged tables and the store, their faults to a file."""

import hashlib
import os
import shutil
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pyarrow.parquet as pq

from qga_loaders.database.generations import Draft
from qga_loaders.database.store import StoreFiller
from qga_loaders.errors import LoadError, NotRdfError
from qga_loaders.input.cluster import Cluster
from qga_loaders.input.sources import Source, errors_of
from qga_loaders.options import Options
from qga_loaders.reading.batch import Batch, Reject
from qga_loaders.reading.blocks import blocks_of
from qga_loaders.reading.document import DocumentReader
from qga_loaders.reading.repair import CODE_PAGE
from qga_loaders.reading.staging import StagedWriter
from qga_loaders.reading.syntax import has_rdf_name, syntax_of
from qga_loaders.reading.tally import REJECTS, REJECTS_HEADER, Tally, counted, reject_row
from qga_loaders.reading.text import as_utf8
from qga_loaders.reading.unpacking import Document, documents
from qga_loaders.reporting.progress import Advance, Progress

Record = dict[str, Any]
"""What a manifest keeps of one source."""


def unseen(sources: list[Source], earlier: list[Record], progress: Progress, *, strict: bool) -> list[Source]:
    """The sources whose content the database lacks. Two files of one load are two files, even if they are alike."""
    known = Counter(record["sha256"] for record in _standing(earlier, strict))
    locations = {record["path"] for record in earlier if record["bytes"] is not None}
    fresh = []
    for source in sources:
        if known[source.digest] > 0:
            known[source.digest] -= 1
            progress.tell(f"{source.name} is already loaded")
            continue
        if source.location in locations and all(record["sha256"] != source.digest for record in earlier):
            progress.warn(f"{source.name} has changed since it was loaded; its old triples stay (--replace drops them)")
        fresh.append(source)
    return fresh


def _standing(earlier: list[Record], strict: bool) -> list[Record]:
    """A strict load reads a faulty file again, so as to stop at its fault."""
    return [record for record in earlier if not (strict and (record["repaired"] or record["rejected"]))]


class Intake:
    def __init__(
        self, draft: Draft, staged: Path, store: StoreFiller | None, cluster: Cluster | None, options: Options
    ) -> None:
        self._draft = draft
        self._staged = staged
        self._store = store
        self._cluster = cluster
        self._options = options
        self._progress = options.progress
        self.first_fault: str | None = None

    def read(self, sources: list[Source], earlier: list[Record]) -> list[Record]:
        """The records of those sources that were not, after all, among the `earlier`."""
        records: list[Record] = []
        known = {record["sha256"] for record in _standing(earlier, self._options.strict)}
        sizes = [source.size for source in sources]
        with self._progress.stage("reading", None if None in sizes else sum(filter(None, sizes)), "B") as advance:
            for source in sources:
                if record := self._read_source(source, [*earlier, *records], known, advance):
                    records.append(record)
        if self._options.contexts.assumed_schema_org:
            self._progress.warn(
                "schema.org's JSON-LD context was not fetched but taken as the vocabulary http://schema.org/, so its "
                "URLs and dates are plain strings; for the whole of it, add --context https://schema.org=FILE"
            )
        return records

    def _read_source(self, source: Source, before: list[Record], known: set[str], advance: Advance) -> Record | None:
        # A pipe can be recognised only at its end, so until then nothing of it goes where it cannot be taken back.
        is_on_trial = source.digest is None and bool(known)
        copy = sum(record["sha256"] == source.digest for record in before)
        scope = f"f{source.digest[:12]}c{copy}" if source.digest else f"p{len(before)}"
        folder = self._draft.scratch / "source"
        tally = Tally()
        with StagedWriter(folder) as writer, (folder / REJECTS).open("w", encoding="utf-8") as rejects:
            for name, batch in self._batches(source, scope, folder, advance):
                if batch.rejects:
                    self._note(name, batch.rejects[0])
                    rejects.writelines(reject_row(name, reject) for reject in batch.rejects)
                tally.count(batch)
                writer.add(batch.table)
                if self._store:
                    self._store.add(batch.nquads, hold=is_on_trial)
        is_repeat = is_on_trial and source.digest in known
        if self._store:
            self._store.settle(keep=not is_repeat)
        if is_repeat:
            self._progress.tell(f"{source.name} is already loaded")
        else:
            self._keep(folder, len(before), tally)
            self._warn(source, tally)
        shutil.rmtree(folder)
        return None if is_repeat else _record(source, tally)

    def _batches(self, source: Source, scope: str, folder: Path, advance: Advance) -> Iterator[tuple[str, Batch]]:
        if self._cluster and source.cluster_url:
            lines = 0
            strict, nquads = self._options.strict, self._store is not None
            (folder / "cluster").mkdir()
            for batch in self._cluster.read_lines(
                source.cluster_url, f"{scope}x", folder / "cluster", strict=strict, nquads=nquads
            ):
                batch.rejects = [reject._replace(line=lines + (reject.line or 0)) for reject in batch.rejects]
                lines += batch.lines
                yield source.name, batch
            advance(source.size or 0)
            return
        digest = hashlib.sha256()
        with source.open() as file, errors_of(source.name):
            blocks = blocks_of(file) if source.digest else _watched(blocks_of(file), digest, advance)
            position = 0
            for number, document in enumerate(documents(blocks, folder, file if source.digest else None)):
                for batch in self._read_document(source, document, f"{scope}m{number}x" if number else f"{scope}x"):
                    yield source.name + document.member, batch
                    if source.digest:
                        advance(file.tell() - position)
                        position = file.tell()
        source.digest = source.digest or digest.hexdigest()

    def _read_document(self, source: Source, document: Document, scope: str) -> Iterator[Batch]:
        name, strict = source.name + document.member, self._options.strict
        expected = not document.member or has_rdf_name(name)
        location = os.path.abspath(source.path or "-") + document.member
        with errors_of(name):
            head, blocks = as_utf8(document.blocks)
            try:
                syntax = syntax_of(name, head, strict=strict, expected=expected)
            except NotRdfError as error:
                if expected:
                    raise
                self._progress.warn(f"skipped {name}: {error}")
                return
            base = f"file://{quote(os.fsencode(location))}"
            yield from DocumentReader(syntax, scope, base, strict, self._options.memory, self._options.contexts).read(
                blocks
            )

    def _note(self, name: str, reject: Reject) -> None:
        fault = f"{name}{f', line {reject.line}' if reject.line else ''}: {reject.cause}: {reject.detail}"
        if self._options.strict:
            raise LoadError(f"{fault} (without --strict, a bad line is repaired or set aside)")
        self.first_fault = self.first_fault or fault

    def _keep(self, folder: Path, number: int, tally: Tally) -> None:
        for part, path in enumerate(sorted(folder.rglob("*.parquet"))):
            tally.triples += pq.read_metadata(path).num_rows
            path.rename(self._staged / f"{number:05}-{part:05}.parquet")
        if tally.rejected:
            with (folder / REJECTS).open("rb") as new, (self._draft.folder / REJECTS).open("ab") as rejects:
                rejects.write(b"" if rejects.tell() else REJECTS_HEADER.encode())
                shutil.copyfileobj(new, rejects)

    def _warn(self, source: Source, tally: Tally) -> None:
        if not tally.triples:
            fault = "is empty" if tally.lines == tally.blank else "holds no triples"
            self.first_fault = self.first_fault or f"{source.name} {fault}"
            self._progress.warn(f"{source.name} {fault}")
        if lines := tally.repaired[CODE_PAGE]:
            self._progress.warn(
                f"{source.name}: {counted(lines, 'line')} not in UTF-8, read as Windows-1252; "
                "if that is the wrong code page, convert the file with iconv"
            )


def _watched(blocks: Iterator[bytes], digest: "hashlib._Hash", advance: Advance) -> Iterator[bytes]:
    for block in blocks:
        digest.update(block)
        advance(len(block))
        yield block


def _record(source: Source, tally: Tally) -> Record:
    origin = {"path": source.location, "bytes": source.size, "sha256": source.digest, "loaded_at": timestamp()}
    return origin | vars(tally)


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
