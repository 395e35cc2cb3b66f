"""The worker processes: lending them to requests in turn, holding them to their limits, and replacing them."""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress

from qga.errors import QgaError
from qga_plugin.server.errors import HttpError, client_has_gone, log, timed_out, unavailable
from qga_plugin.server.workers.jobs import CANCEL, Job, Part, Ready, Setup
from qga_plugin.server.workers.process import UnreadError, WorkerProcess

_WATCH_SECONDS = 0.05
_RESTART_PAUSE_SECONDS = 1.0
_CANCEL_SECONDS = 1.0
# However short the timeout, a request waits long enough for a killed worker to be replaced.
_LEAST_PATIENCE_SECONDS = 10.0
_SLOW_START_SECONDS = 30.0


class Pool:
    """Each of its places has a thread, which starts a worker, watches it, and starts the next when it ends."""

    def __init__(self, setup: Setup, on_replace: Callable[[], None]) -> None:
        self.routes: list[str] = []
        self._setup = setup
        self._settings = setup.settings
        self._on_replace = on_replace
        self._starting = threading.Lock()
        self._closed = threading.Event()
        self._warned: set[str] = set()
        try:
            for outcome in self._start():
                outcome.result()
        except BaseException:
            self.close()
            raise

    def _start(self) -> list[Future[None]]:
        self._lock = threading.Lock()
        self._started: set[WorkerProcess] = set()
        self._ready: set[WorkerProcess] = set()
        self._idle: list[WorkerProcess] = []
        self._waiting: deque[Future[WorkerProcess]] = deque()
        self._owner = os.getpid()
        outcomes = [Future[None]() for _ in range(self._settings.workers)]
        for outcome in outcomes:
            threading.Thread(target=self._keep_place, args=(outcome,), name="qga-keeper", daemon=True).start()
        return outcomes

    def _restart_after_fork(self) -> None:
        """A WSGI server may fork after it has made the app. The child needs workers of its own."""
        with self._starting:
            if self._owner != os.getpid():
                self._start()

    def count_ready(self) -> int:
        self._restart_after_fork()
        return len(self._ready)

    def count_waiting(self) -> int:
        return len(self._waiting)

    def run(self, job: Job, is_abandoned: Callable[[], bool] | None) -> "Answer":
        """Returns once the first part of the answer is in hand. Raises `HttpError`."""
        for _ in range(self._settings.workers):
            with suppress(UnreadError):
                return self._start_job(job, is_abandoned)
        return self._start_job(job, is_abandoned)

    def _start_job(self, job: Job, is_abandoned: Callable[[], bool] | None) -> "Answer":
        worker = self._borrow()
        if is_abandoned and is_abandoned():
            self._give_back(worker)
            raise client_has_gone()
        worker.is_abandoned = is_abandoned
        worker.deadline = time.monotonic() + self._settings.timeout
        return Answer(worker, job, self._give_back)

    def close(self) -> None:
        if self._owner != os.getpid():
            return
        with self._lock:
            self._closed.set()
            workers = list(self._started)
        for worker in workers:
            worker.kill(unavailable("the server is stopping"))
            worker.reap()

    def _borrow(self) -> WorkerProcess:
        self._restart_after_fork()
        with self._lock:
            while self._idle:
                # The one used last has the warmest caches.
                if (worker := self._idle.pop()).is_alive:
                    return worker
            turn = Future[WorkerProcess]()
            self._waiting.append(turn)
        wait([turn], max(self._settings.timeout, _LEAST_PATIENCE_SECONDS))
        if not self._ready:
            wait([turn], _SLOW_START_SECONDS)
        with self._lock:
            if turn.done():
                return turn.result()
            self._waiting.remove(turn)
        raise unavailable("every worker is busy")

    def _give_back(self, worker: WorkerProcess) -> None:
        with self._lock:
            worker.deadline = worker.is_abandoned = None
            if worker.is_bloated:
                worker.kill(unavailable("the worker held too much memory after a query"))
            if not worker.is_alive:
                return
            if self._waiting:
                self._waiting.popleft().set_result(worker)
            else:
                self._idle.append(worker)

    def _keep_place(self, first_start: Future[None]) -> None:
        while not self._closed.is_set():
            try:
                self._keep_one_worker(first_start)
            except (QgaError, OSError) as error:
                failure = error if isinstance(error, QgaError) else QgaError(f"cannot start a worker: {error}")
                if not first_start.done():
                    first_start.set_exception(failure)
                elif not self._closed.is_set():
                    log.error("%s", failure)
                self._closed.wait(_RESTART_PAUSE_SECONDS)

    def _keep_one_worker(self, first_start: Future[None]) -> None:
        with self._lock:
            if self._closed.is_set():
                return
            worker = WorkerProcess()
            self._started.add(worker)
        try:
            resting = self._prepare(worker)
            self._ready.add(worker)
            self._give_back(worker)
            if not first_start.done():
                first_start.set_result(None)
            self._watch(worker, resting)
        finally:
            with self._lock:
                self._ready.discard(worker)
                self._idle = [other for other in self._idle if other is not worker]
            code = worker.reap()
            with self._lock:
                self._started.discard(worker)
        if worker.fate and not self._closed.is_set():
            log.warning("replacing worker %d (exit code %d): %s", worker.pid, code, worker.fate.message)
            self._on_replace()

    def _prepare(self, worker: WorkerProcess) -> int:
        """Waits until it is ready, and returns the memory that it needs at rest."""
        try:
            worker.send(self._setup)
            greeting: Ready | QgaError = worker.receive()
        except HttpError:
            raise QgaError("a worker died as it started") from None
        if isinstance(greeting, QgaError):
            raise greeting
        self.routes = greeting.routes
        with self._lock:
            for warning in greeting.warnings:
                if warning not in self._warned:
                    self._warned.add(warning)
                    log.warning("%s", warning)
        resting = worker.memory()
        if resting >= self._settings.worker_memory:
            raise QgaError(f"a worker needs {resting >> 20} MB before any query; raise --worker-memory")
        return resting

    def _watch(self, worker: WorkerProcess, resting: int) -> None:
        """Returns when the worker has ended."""
        cap = self._settings.worker_memory
        while not worker.ended.wait(_WATCH_SECONDS) and worker.is_alive:
            if worker.deadline is None:
                continue
            memory = worker.memory()
            with self._lock:
                if worker.deadline is None:
                    continue
                if time.monotonic() > worker.deadline:
                    worker.kill(timed_out(self._settings.timeout))
                elif (is_abandoned := worker.is_abandoned) and is_abandoned():
                    worker.kill(client_has_gone())
                elif memory > cap:
                    advice = "narrow it, or raise --worker-memory"
                    worker.kill(HttpError(500, f"the query needed more than {cap >> 20} MB of memory; {advice}"))
                # Freed memory seldom goes back to the system, and the next query should not be charged for it.
                worker.is_bloated |= memory > (resting + cap) / 2


class Answer:
    """The parts of a worker's answer. The worker is given back as soon as the last has been read, or on `close`."""

    def __init__(self, worker: WorkerProcess, job: Job, give_back: Callable[[WorkerProcess], None]) -> None:
        self._worker: WorkerProcess | None = worker
        self._give_back = give_back
        worker.send(job)
        self.first = self._receive(worker)

    def __iter__(self) -> Iterator[bytes]:
        yield self.first.body
        while self._worker:
            yield self._receive(self._worker).body

    def close(self) -> None:
        if worker := self._worker:
            # Ending the answer is far cheaper than the kill that the watcher would make for a client that has gone.
            worker.is_abandoned = None
            worker.deadline = time.monotonic() + _CANCEL_SECONDS
            with suppress(HttpError):
                worker.send(CANCEL)
                while self._worker:
                    self._receive(worker)

    def _receive(self, worker: WorkerProcess) -> Part:
        self._worker = None
        message: Part | HttpError = worker.receive()
        if isinstance(message, Part) and not message.is_last:
            self._worker = worker
            return message
        self._give_back(worker)
        if isinstance(message, HttpError):
            raise message
        return message
