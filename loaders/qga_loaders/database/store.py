"""Filling the store in another process, while this one reads on and builds the indexes.

The triples wait on disk, so that the store, which is the slowest part of a load, holds nothing else up.
"""

import os
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Self

from qga_loaders.errors import LoadError
from qga_loaders.reporting.progress import Progress

_SECONDS_BETWEEN_LOOKS = 0.25


class StoreFiller:
    def __init__(self, path: Path, scratch: Path, memory: int, previous: Path | None) -> None:
        self._spool = scratch / "spool"
        self._spool.mkdir()
        self._sizes: dict[str, int] = {}
        self._held: list[str] = []
        arguments = [path, self._spool, str(memory), *filter(None, [previous])]
        # Not multiprocessing, which would run an unguarded script again. The caller may have changed `sys.path`.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "qga_loaders.database.store_process", *map(str, arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
            env={
                **os.environ,
                "PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path))),
                "MALLOC_ARENA_MAX": "2",
            },
        )

    def add(self, nquads: bytes, *, hold: bool) -> None:
        """Queue valid N-Quads. With `hold`, they wait for `settle`."""
        if nquads:
            name = str(len(self._sizes))
            (self._spool / name).write_bytes(zlib.compress(nquads, 1))
            self._sizes[name] = nquads.count(b"\n")
            self._held.append(name)
        if not hold:
            self.settle(keep=True)

    def settle(self, *, keep: bool) -> None:
        for name in self._held:
            if keep:
                self._send(name)
            else:
                (self._spool / name).unlink()
        self._held = []

    def finish(self) -> None:
        """No more triples will come."""
        self._send("")

    def wait(self, progress: Progress) -> int:
        """The number of triples in the finished store."""
        if left := self._waiting():
            with progress.stage("filling the store", left, "triples") as advance:
                while left and not self._has_ended():
                    done = left - self._waiting()
                    advance(done)
                    left -= done
        if self._process.poll() is None:
            with progress.stage("compacting the store") as advance:
                while not self._has_ended():
                    advance(0)
        return int(self._outcome())

    def _waiting(self) -> int:
        return sum(self._sizes[name] for name in os.listdir(self._spool))

    def _has_ended(self) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_BETWEEN_LOOKS)
        return self._process.returncode is not None

    def _send(self, line: str) -> None:
        assert self._process.stdin is not None
        try:
            self._process.stdin.write(f"{line}\n".encode())
        except BrokenPipeError:
            self._outcome()
            raise

    def _outcome(self) -> str:
        """The last line that the process printed. Raises if it failed."""
        assert self._process.stdout is not None
        last_line = self._process.stdout.read().decode(errors="replace").strip().rpartition("\n")[2]
        status = self._process.wait()
        if status < 0:
            raise LoadError(f"the store's process was killed by signal {-status}; if memory ran out, lower --memory")
        if status:
            raise LoadError(f"the store failed: {last_line}")
        return last_line

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._process:
            self._process.kill()
