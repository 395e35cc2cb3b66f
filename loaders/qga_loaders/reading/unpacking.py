"""Compressed files and archives, known by their first bytes, to the documents in them."""

import bz2
import errno
import gzip
import lzma
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

import pyarrow as pa

from qga_loaders.errors import InputError
from qga_loaders.reading.blocks import BLOCK_BYTES, Blocks, blocks_of, file_of, peek

# An archive can be made to hold itself.
_MOST_LAYERS = 6
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_TAR = re.compile(rb"(?s).{257}ustar(?:\x0000|  \x00)")


class Document(NamedTuple):
    member: str  # its path within the archives around it, each part after a slash; empty if there are none
    blocks: Blocks


def is_hidden(name: str) -> bool:
    """Whether a file or folder is one that systems and editors leave behind."""
    return name.startswith(".") or name.endswith("~") or name == "__MACOSX"


def is_archive(head: bytes) -> bool:
    return head.startswith(_ZIP) or _TAR.match(head) is not None


def compression_of(head: bytes) -> str | None:
    return next((name for name, (magic, _) in _COMPRESSIONS.items() if re.match(magic, head)), None)


def decompressed(blocks: Blocks) -> tuple[bytes, Blocks]:
    """The stream with all its layers of compression undone, and its head."""
    for _ in range(_MOST_LAYERS):
        head, blocks = peek(blocks)
        name = compression_of(head)
        if name is None:
            return head, blocks
        blocks = _checked(name, _COMPRESSIONS[name][1](blocks))
    raise InputError(f"compressed more than {_MOST_LAYERS} times over")


def documents(blocks: Blocks, scratch: Path, file: IO[bytes] | None = None, depth: int = 0) -> Iterator[Document]:
    """Each must be read before the next is asked for. `file` is the same stream, if it can seek."""
    if depth > _MOST_LAYERS:
        raise InputError(f"archives are nested more than {_MOST_LAYERS} deep")
    outer_head, blocks = peek(blocks)
    head, blocks = decompressed(blocks)
    if not is_archive(head):
        yield Document("", blocks)
        return
    is_zip = head.startswith(_ZIP)
    members = _zip_members(blocks, scratch, file if outer_head == head else None) if is_zip else _tar_members(blocks)
    for name, content in members:
        path = PurePosixPath(name)
        if not any(map(is_hidden, path.parts)):
            for inner in documents(content, scratch, None, depth + 1):
                yield Document(f"/{path}{inner.member}", inner.blocks)


def _zip_members(blocks: Blocks, scratch: Path, file: IO[bytes] | None) -> Iterator[tuple[str, Blocks]]:
    with tempfile.TemporaryFile(dir=scratch) as copy:
        if file is None:  # the table of contents is at the end
            copy.writelines(blocks)
        with _faults_of("zip"), zipfile.ZipFile(file or copy) as archive:
            for member in archive.infolist():
                if member.flag_bits & 1:
                    raise InputError("the zip archive needs a password; unpack it first")
                if not member.is_dir():
                    yield member.filename, _checked("zip", blocks_of(archive.open(member)))


def _tar_members(blocks: Blocks) -> Iterator[tuple[str, Blocks]]:
    stream = file_of(blocks)
    with _faults_of("tar"), tarfile.open(fileobj=stream, mode="r|") as archive:
        for member in archive:
            if member.isfile() and (content := archive.extractfile(member)):
                yield member.name, _checked("tar", blocks_of(content))
    for _ in blocks_of(stream):  # a compressed archive has its checksum at the very end
        pass


def _checked(kind: str, blocks: Blocks) -> Blocks:
    with _faults_of(kind):
        yield from blocks


@contextmanager
def _faults_of(kind: str) -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise InputError(f"the {kind} archive cannot be read ({error}); unpack it first") from error
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError) as error:
        if getattr(error, "errno", None) not in (None, errno.EINVAL):  # the disk's fault, not the archive's
            raise
        is_cut = isinstance(error, EOFError) or re.search("Truncated|not a zip file|end of data", str(error))
        fault = "truncated" if is_cut else f"damaged ({error})"
        raise InputError(f"the {kind} archive is {fault}; download it again") from error


def _gzip(blocks: Blocks) -> Blocks:
    yield from blocks_of(gzip.GzipFile(fileobj=file_of(blocks)))


def _zstd(blocks: Blocks) -> Blocks:
    yield from blocks_of(pa.CompressedInputStream(file_of(blocks), "zstd"))


def _streams(blocks: Blocks, new: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]) -> Blocks:
    """Joined streams. `bz2.open` and `lzma.open` take a damaged one for trailing rubbish, and silently stop there."""
    decompressor = None
    for block in blocks:
        while True:
            if decompressor is None:
                if not (block := block.lstrip(b"\0")):
                    break
                decompressor = new()
            yield decompressor.decompress(block, BLOCK_BYTES)
            block = b""
            if decompressor.eof:
                block, decompressor = decompressor.unused_data, None
            elif decompressor.needs_input:
                break
    if decompressor is not None:
        raise EOFError


_COMPRESSIONS: dict[str, tuple[bytes, Callable[[Blocks], Blocks]]] = {
    "gzip": (rb"\x1f\x8b", _gzip),
    "bzip2": (rb"BZh[1-9]", lambda blocks: _streams(blocks, bz2.BZ2Decompressor)),
    "xz": (rb"\xfd7zXZ", lambda blocks: _streams(blocks, lzma.LZMADecompressor)),
    "zstd": (rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _zstd),
}
