"""The app's handle on one worker process."""

import os
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import psutil

from qga_plugin.server.errors import HttpError

# Requests run side by side in the workers, so a library's own threads would only compete with them.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"), "1")


class UnreadError(HttpError):
    """The worker ended before it read what it was sent, so that cannot have been the cause."""


class WorkerProcess:
    def __init__(self) -> None:
        self.deadline: float | None = None
        """When its present job must end, if it has one."""
        self.is_abandoned: Callable[[], bool] | None = None
        """Tells whether that job's client has given up."""
        self.is_bloated = False
        self.fate: HttpError | None = None
        """What its job is told, once the worker has been killed."""
        self.ended = threading.Event()
        ours, theirs = socket.socketpair()
        with ours, theirs:
            self._process = subprocess.Popen(
                # -P keeps the current folder out of the worker's import path, which is to be the same as ours.
                [sys.executable, "-P", "-m", "qga_plugin.server.workers.worker", str(theirs.fileno())],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                process_group=0,
            )
            self._connection = Connection(ours.detach())
        self.pid = self._process.pid
        self._usage = psutil.Process(self.pid)

    def send(self, message: object) -> None:
        try:
            self._connection.send(message)
        except OSError:
            raise UnreadError(*self._death().args) from None

    def receive(self) -> Any:
        try:
            return self._connection.recv()
        except ConnectionResetError:
            raise UnreadError(*self._death().args) from None
        except (EOFError, OSError):
            raise self._death() from None

    def _death(self) -> HttpError:
        return self.kill(HttpError(500, "the worker died: the query crashed the store, or the process was killed"))

    @property
    def is_alive(self) -> bool:
        return self.fate is None and self._process.poll() is None

    def memory(self) -> int:
        """Resident bytes, but for file-backed pages where the system tells them apart."""
        try:
            usage = self._usage.memory_info()
        except psutil.Error:
            return 0
        return usage.rss - getattr(usage, "shared", 0)

    def kill(self, fate: HttpError) -> HttpError:
        """Returns the first fate that it was given."""
        self.fate = self.fate or fate
        self._process.kill()
        self.ended.set()
        return HttpError(*self.fate.args)

    def reap(self) -> int:
        """Kills it if need be, and returns its exit code. The connection stays open for whoever is reading from it."""
        self._death()
        assert self._process.stdin
        self._process.stdin.close()
        return self._process.wait()
