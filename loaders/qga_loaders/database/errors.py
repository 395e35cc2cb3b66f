"""What the machine can do to a load, in one line each, whichever library meets it."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qga.errors import QgaError
from qga_loaders.errors import LoadError

_DISK_FULL = re.compile("No space left|disk is full|quota exceeded", re.IGNORECASE)
_NEARLY_NO_SPACE = 1 << 20


@contextmanager
def system_errors(db: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if message := _message(error, db):
            raise LoadError(message) from error
        raise


def _message(error: Exception, db: Path) -> str | None:
    is_ours = isinstance(error, QgaError)
    if _DISK_FULL.search(str(error)) or (not is_ours and db.exists() and shutil.disk_usage(db).free < _NEARLY_NO_SPACE):
        return f"the disk is full: no space left for {db}, which is as it was"
    if isinstance(error, OSError) and error.strerror:
        place = f" ({os.fsdecode(error.filename)})" if isinstance(error.filename, str | os.PathLike) else ""
        return f"cannot load into {db}: {error.strerror}{place}"
    if isinstance(error, OSError):
        return f"cannot load into {db}: {' '.join(str(error).split())}"
    return "the machine ran out of memory; lower --memory" if isinstance(error, MemoryError) else None
