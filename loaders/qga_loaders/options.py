"""The settings of a load, checked before anything is read or written."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from qga.errors import SettingError
from qga_loaders.reporting.progress import Progress
from qga_loaders.reporting.sizes import size_bytes

if TYPE_CHECKING:
    from qga_loaders.reading.contexts import Contexts

ENGINES = ("local", "spark")
DEFAULT_MEMORY = "4G"
LEAST_MEMORY = 256 << 20


@dataclass(frozen=True)
class Options:
    replace: bool
    strict: bool
    profile: str | Path | None
    memory: int
    endpoint: str | None
    model: str | None
    progress: Progress
    contexts: "Contexts"
    reindex: bool


def memory_bytes(size: str | int) -> int:
    try:
        amount = size_bytes(str(size))
    except ValueError as error:
        raise SettingError(f"memory must be {error}, not {size!r}") from None
    if amount < LEAST_MEMORY:
        raise SettingError(f"memory must be at least {LEAST_MEMORY >> 20}M, not {size!r}; the unit is M or G")
    return amount
