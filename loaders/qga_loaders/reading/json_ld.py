"""Checks JSON-LD on its way to the parser, which holds a whole document in memory and recurses into it."""

import re

import numpy as np

from qga_loaders.errors import InputError
from qga_loaders.reading.blocks import Blocks

_DEEPEST = 500
_MEMORY_A_BYTE = 32
_STRING = re.compile(rb'"(?:[^"\\\n]++|\\.)*+"?')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def checked_json(chunks: Blocks, memory: int) -> Blocks:
    """The same chunks, which are whole lines, so that no string spans two."""
    size = depth = 0
    for chunk in chunks:
        size += len(chunk)
        if size * _MEMORY_A_BYTE > memory:
            raise InputError(
                f"JSON-LD is parsed in memory, and this is past the {memory // _MEMORY_A_BYTE >> 20} MB that "
                "--memory allows; raise --memory, or convert it to N-Quads"
            )
        try:
            chunk.decode()
        except UnicodeDecodeError:
            raise InputError("not UTF-8, as JSON must be; convert its legacy code page with iconv") from None
        brackets = np.frombuffer(_STRING.sub(b"", chunk).translate(None, _NOT_BRACKETS), np.uint8)
        depths = depth + np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1))
        if depths.max(initial=0) > _DEEPEST:
            raise InputError(f"the JSON is nested more than {_DEEPEST} deep")
        depth = int(depths[-1]) if len(depths) else depth
        yield chunk
    if depth > 0:
        raise InputError("the JSON is truncated; download it again")
