"""What a reader makes of one chunk of input."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa


class Reject(NamedTuple):
    line: int | None  # None in a syntax that has no lines to speak of
    cause: str  # one of a few, for the summary
    detail: str
    text: bytes


@dataclass
class Batch:
    """Each of the `lines` is blank (or a comment), repaired, rejected, or else loaded as it stood."""

    table: pa.Table  # in the staged schema
    nquads: bytes  # the same triples with their graphs, valid and with blank nodes scoped
    lines: int = 0
    blank: int = 0
    repairs: Counter[str] = field(default_factory=Counter)  # lines, by cause
    rejects: list[Reject] = field(default_factory=list)
