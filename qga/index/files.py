"""The files of an index: one JSON catalogue, and flat little-endian arrays that are mapped into memory."""

import json
import mmap
from bisect import bisect_left
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qga.errors import DatabaseError

CATALOGUE = "catalogue.json"
FAN_OUT = 64
"""How many entries of an array one entry of its minima stands for."""

Ints = NDArray[np.int32]


class Files:
    """Maps every file at once, so that a reader outlives the removal of its folder."""

    def __init__(self, folder: Path) -> None:
        try:
            self.catalogue: dict[str, Any] = json.loads((folder / CATALOGUE).read_bytes())
            self._maps = {name: _mapped(folder / name, size) for name, (_, size) in self.catalogue["files"].items()}
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise DatabaseError(f"the index in {folder} is damaged ({error}); load the data again") from error

    def __contains__(self, name: str) -> bool:
        return name in self._maps

    def raw(self, name: str) -> mmap.mmap | bytes:
        return self._maps[name]

    def array(self, name: str) -> NDArray[Any]:
        return np.frombuffer(self._maps[name], dtype=self.catalogue["files"][name][0])


def _mapped(path: Path, size: int) -> mmap.mmap | bytes:
    if path.stat().st_size != size:
        raise ValueError(f"{path.name} should have {size} bytes")
    if size == 0:
        return b""
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


class Strings:
    """A list of UTF-8 strings: their bytes end to end, and where each starts."""

    def __init__(self, files: Files, name: str) -> None:
        self._text = files.raw(f"{name}.text")
        # A memoryview gives plain ints, several times faster than an array does.
        self._starts = files.array(f"{name}.starts").data

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, position: int) -> bytes:
        return self._text[self._starts[position] : self._starts[position + 1]]

    def joined(self, start: int, end: int) -> bytes:
        return self._text[self._starts[start] : self._starts[end]]

    def span(self, low: bytes, high: bytes, order: memoryview | None = None) -> tuple[int, int]:
        """Where the strings from `low` up to `high` lie in the sorted list, or in the `order` that sorts it."""
        positions = range(len(self)) if order is None else order
        start = bisect_left(positions, low, key=self.__getitem__)
        # Most spans are short, so gallop rather than halve the whole list again.
        step = 1
        while start + step < len(positions) and self[positions[start + step - 1]] < high:
            step *= 8
        return start, bisect_left(positions, high, start, min(start + step, len(positions)), key=self.__getitem__)

    def equal(self, text: str, order: memoryview | None = None) -> tuple[int, int]:
        encoded = text.encode(errors="surrogatepass")
        return self.span(encoded, encoded + b"\x00", order)

    def starting(self, prefix: str, order: memoryview | None = None) -> tuple[int, int]:
        encoded = prefix.encode(errors="surrogatepass")
        return self.span(encoded, encoded + b"\xff", order)


class Ranks:
    """An array under layers of block minima, which find the least values of any span without reading all of it."""

    def __init__(self, files: Files, name: str) -> None:
        self.values: Ints = files.array(name)
        self._layers = [self.values]
        while (layer := f"{name}.minima{len(self._layers)}") in files:
            self._layers.append(files.array(layer))

    def least(self, start: int, end: int, count: int) -> list[int]:
        """The least `count` values of a span, in order; fewer where it repeats some."""
        return sorted(set(self.values[self._least_positions(0, start, end, count)].tolist()))

    def _least_positions(self, depth: int, start: int, end: int, count: int) -> NDArray[np.intp]:
        if end - start <= (count + 2) * FAN_OUT or depth + 1 == len(self._layers):
            positions = np.arange(start, end)
        else:
            first, last = -(-start // FAN_OUT), end // FAN_OUT
            blocks = self._least_positions(depth + 1, first, last, count)
            inside = (blocks[:, None] * FAN_OUT + np.arange(FAN_OUT)).ravel()
            positions = np.concatenate((np.arange(start, first * FAN_OUT), inside, np.arange(last * FAN_OUT, end)))
        if len(positions) <= count:
            return positions
        return positions[self._layers[depth][positions].argpartition(count)[:count]]
