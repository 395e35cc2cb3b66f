"""The files that a load is asked for: finding them, and failing on a wrong one before hours go into the others."""

import hashlib
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import pyoxigraph as ox

from qga.database import POINTER
from qga_loaders.errors import InputError, LoadError, NotRdfError
from qga_loaders.input.cluster import Cluster
from qga_loaders.reading.blocks import blocks_of, peek
from qga_loaders.reading.syntax import LINE_SYNTAXES, has_rdf_name, is_line_based, syntax_of
from qga_loaders.reading.text import as_utf8
from qga_loaders.reading.unpacking import compression_of, decompressed, is_archive, is_hidden
from qga_loaders.reporting.progress import Advance, Progress

STANDARD_INPUT = "-"

_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")
# Hadoop's readers go by the name.
_CLUSTER_SUFFIXES = {".gz": "gzip", ".bz2": "bzip2"}


@dataclass
class Source:
    name: str  # as the user would write it
    path: Path | None  # None for standard input, and for what only a cluster can reach
    size: int | None = None  # None if it can be read only once
    digest: str | None = None
    cluster_url: str | None = None  # set if a cluster can read it

    @property
    def location(self) -> str:
        return os.path.abspath(self.path) if self.path else self.name

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        if self.path is None:
            yield sys.stdin.buffer
            return
        try:
            file = self.path.open("rb")
        except OSError as error:
            raise _unreadable(error) from error
        with file:
            yield file


@contextmanager
def errors_of(name: str) -> Iterator[None]:
    """Put the name of a file before what a reader has to say of it."""
    try:
        yield
    except InputError as error:
        raise LoadError(f"{name}: {error}") from error


def find_sources(
    arguments: Iterable[str], cluster: Cluster | None, progress: Progress, *, strict: bool
) -> list[Source]:
    """Each file once, in the order given; those of a folder in order of name."""
    found: dict[str, Source] = {}
    for argument in arguments:
        for source in _sources_of(argument, cluster, progress, strict):
            found.setdefault(os.path.realpath(source.path) if source.path else source.name, source)
    return list(found.values())


def take_digests(sources: list[Source], progress: Progress) -> None:
    files = [source for source in sources if source.path and source.size is not None]
    if files:
        with progress.stage("checksums", sum(source.size or 0 for source in files), "B") as advance:
            for source in files:
                source.digest = _digest(source, advance)


def _digest(source: Source, advance: Advance) -> str:
    digest = hashlib.sha256()
    with source.open() as file:
        for block in blocks_of(file):
            digest.update(block)
            advance(len(block))
    return digest.hexdigest()


def _sources_of(argument: str, cluster: Cluster | None, progress: Progress, strict: bool) -> list[Source]:
    if argument == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise LoadError("nothing is piped to standard input; try: bzcat dump.nt.bz2 | qga-load -")
        return [Source("standard input", None)]
    if _URL.match(argument):
        if cluster is None:
            raise LoadError(
                "a URL is not a file: download the dump first, or use --endpoint URL for a SPARQL endpoint, "
                "or --engine spark for a path that Spark can read"
            )
        return [
            Source(url, None, digest=hashlib.sha256(f"{url} {mark}".encode()).hexdigest(), cluster_url=url)
            for url, mark in cluster.files(argument)
        ]
    if not argument:
        raise LoadError("a file name is empty")
    path = Path(os.path.expanduser(argument))
    try:
        if path.is_dir():
            return _folder_sources(path, progress, strict)
        with errors_of(argument):
            return [_inspected(path, strict, expected=True) if path.is_file() else _pipe(path)]
    except OSError as error:
        raise _unreadable(error) from error


def _pipe(path: Path) -> Source:
    path.stat()  # it may just as well be missing
    return Source(str(path), path)


def _folder_sources(folder: Path, progress: Progress, strict: bool) -> list[Source]:
    if (folder / POINTER).exists():
        raise LoadError(f"{folder} is a database, not a folder of dumps; name it with --db")
    sources = []
    for path in _files_under(folder, set()):
        expected = has_rdf_name(path.name)
        with errors_of(str(path)):
            try:
                sources.append(_inspected(path, strict, expected=expected))
            except NotRdfError as error:
                if expected:
                    raise
                progress.warn(f"skipped {path}: {error}")
    if not sources:
        raise LoadError(f"{folder} holds no RDF files")
    return sources


def _files_under(folder: Path, seen: set[Path]) -> Iterator[Path]:
    if folder.resolve() in seen or (folder / POINTER).exists():
        return
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if is_hidden(path.name) or path.name == "lost+found":
            continue
        if path.is_dir():
            yield from _files_under(path, seen)
        elif path.is_file() or (has_rdf_name(path.name) and not path.exists()):  # a broken link to a dump is an error
            yield path


def _inspected(path: Path, strict: bool, *, expected: bool) -> Source:
    source = Source(str(path), path, path.stat().st_size)
    with source.open() as file:
        packed_head, blocks = peek(blocks_of(file))
        head, blocks = decompressed(blocks)
        if is_archive(head):
            return source
        text, _ = as_utf8(blocks)
    syntax = syntax_of(path.name, text, strict=strict, expected=expected)
    is_lines = syntax in LINE_SYNTAXES or (syntax in (ox.RdfFormat.TURTLE, ox.RdfFormat.TRIG) and is_line_based(text))
    if is_lines and text and text == head and _CLUSTER_SUFFIXES.get(path.suffix) == compression_of(packed_head):
        source.cluster_url = path.absolute().as_uri()
    return source


def _unreadable(error: OSError) -> LoadError:
    if isinstance(error, FileNotFoundError):
        return LoadError(f"{error.filename}: no such file or folder; check the path")
    return LoadError(f"cannot read {error.filename}: {error.strerror}")
