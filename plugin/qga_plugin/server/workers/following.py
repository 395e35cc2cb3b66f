"""Following a database from one generation to the next."""

import gc
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from qga.database import POINTER, Generation, current_generation
from qga.errors import QgaError
from qga_plugin.server.errors import log

Opened = TypeVar("Opened")


class Follower(Generic[Opened]):
    """Keeps what `open` makes of the latest generation. The old one closes when its last user lets go of it."""

    def __init__(self, db: Path, open: Callable[[Generation], Opened]) -> None:
        self._db = db
        self._pointer = str(db / POINTER)
        self._open = open
        self._lock = threading.Lock()
        self._stamp = self._read_stamp()
        self._opened = open(current_generation(db))

    def current(self) -> Opened:
        """Costs one `stat`, so that a request sent after a load has finished sees that load."""
        if self._read_stamp() != self._stamp:
            with self._lock:
                if (stamp := self._read_stamp()) != self._stamp:
                    self._move_on()
                    self._stamp = stamp
        return self._opened

    def _move_on(self) -> None:
        try:
            self._opened = self._open(current_generation(self._db))
        except QgaError as error:
            log.warning("still serving the last good generation: %s", error)
        # An engine's caches refer back to it, so only the collector frees its memory and closes its files.
        gc.collect()

    def _read_stamp(self) -> tuple[int, int] | None:
        try:
            status = os.stat(self._pointer)
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns
