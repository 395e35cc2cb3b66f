"""Streams as iterators of byte blocks, which can be chained and looked into without seeking."""

import io
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any

Blocks = Iterator[bytes]

BLOCK_BYTES = 1 << 18
HEAD_BYTES = 1 << 16


def blocks_of(file: IO[bytes] | io.BufferedIOBase) -> Blocks:
    return iter(lambda: file.read(BLOCK_BYTES), b"")


def peek(blocks: Blocks) -> tuple[bytes, Blocks]:
    """The first `HEAD_BYTES`, or all if there are fewer, and the stream with nothing taken from it."""
    head = b""
    while len(head) < HEAD_BYTES and (block := next(blocks, None)) is not None:
        head += block
    return head[:HEAD_BYTES], chain([head] if head else [], blocks)


def file_of(blocks: Blocks) -> IO[bytes]:
    return io.BufferedReader(_BlockFile(blocks), BLOCK_BYTES)


class _BlockFile(io.RawIOBase):
    def __init__(self, blocks: Blocks) -> None:
        self._blocks = filter(None, blocks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size
