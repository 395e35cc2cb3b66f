"""The account of a source: what became of each of its lines."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from qga_loaders.errors import printable
from qga_loaders.reading.batch import Batch, Reject

REJECTS = "rejects.tsv"
REJECTS_HEADER = "file\tline\treason\ttext\n"

_QUOTED_BYTES = 10_000


@dataclass
class Tally:
    """In RDF/XML and JSON-LD, each statement counts as a line."""

    triples: int = 0
    lines: int = 0
    blank: int = 0
    repaired: Counter[str] = field(default_factory=Counter)
    rejected: Counter[str] = field(default_factory=Counter)

    def count(self, batch: Batch) -> None:
        self.lines += batch.lines
        self.blank += batch.blank
        self.repaired.update(batch.repairs)
        self.rejected.update(reject.cause for reject in batch.rejects)

    @classmethod
    def of_records(cls, records: Iterable[dict[str, Any]]) -> "Tally":
        """The sum over these sources of a manifest."""
        total = cls()
        for record in records:
            total.triples += record["triples"]
            total.lines += record["lines"]
            total.blank += record["blank"]
            total.repaired.update(record["repaired"])
            total.rejected.update(record["rejected"])
        return total

    def __str__(self) -> str:
        repaired, rejected = self.repaired.total(), self.rejected.total()
        # One line of Turtle can hold several repaired triples.
        loaded = max(0, self.lines - self.blank - repaired - rejected)
        return (
            f"{counted(self.lines, 'line')}: {loaded:,} loaded, {repaired:,} repaired, {rejected:,} rejected, "
            f"{self.blank:,} blank or comment"
        )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def reject_row(file: str, reject: Reject) -> str:
    text = reject.text[:_QUOTED_BYTES].decode(errors="backslashreplace")
    cut = "..." if len(reject.text) > _QUOTED_BYTES else ""
    cells = (file, str(reject.line or ""), f"{reject.cause}: {reject.detail}", text + cut)
    return "\t".join(map(printable, cells)) + "\n"
