"""A worker process, run as a module with its socket's number. It does one job at a time, and may be killed."""

import gc
import logging
import os
import select
import signal
import sys
import threading
from contextlib import suppress
from logging.handlers import BufferingHandler
from multiprocessing.connection import Connection

from qga.errors import QgaError
from qga_plugin.server.errors import HttpError
from qga_plugin.server.workers.answering import Answerer
from qga_plugin.server.workers.following import Follower
from qga_plugin.server.workers.jobs import CANCEL, Ready, Setup
from qga_plugin.server.workers.output import Output
from qga_plugin.server.workers.routes import ROUTES

_IDLE_MILLISECONDS = 1000
_OBJECTS_A_COLLECTION = 50_000
"""A hard search makes about so many. At Python's default, the collector takes a tenth of its time."""


def main() -> None:
    # A service manager signals every process at once. So that the server can drain, a signal waits for the job's end.
    signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM))
    threading.Thread(target=_exit_with_server, daemon=True).start()
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    with suppress(EOFError, ConnectionError):
        _work(Connection(int(sys.argv[1])))


def _exit_with_server() -> None:
    """The server holds the other end of standard input, which closes however the server ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _work(connection: Connection) -> None:
    setup: Setup = connection.recv()
    warnings = BufferingHandler(sys.maxsize)
    logging.root.addHandler(warnings)
    try:
        answerers = Follower(setup.db, lambda generation: Answerer(generation, setup.settings))
    except QgaError as error:
        connection.send(error)
        return
    logging.root.removeHandler(warnings)
    connection.send(Ready(list(ROUTES), [record.getMessage() for record in warnings.buffer]))
    # `Connection.poll` would build a selector for each job.
    inbox = select.poll()
    inbox.register(connection, select.POLLIN)
    while not signal.sigpending():
        if inbox.poll(_IDLE_MILLISECONDS):
            _do_job(connection, answerers)
        else:
            answerers.current()  # lets go of an old generation, so that the next load can remove it


def _do_job(connection: Connection, answerers: Follower[Answerer]) -> None:
    job = connection.recv()
    if job == CANCEL:
        return
    output = Output(connection)
    try:
        answerers.current().answer(job, output)
    except HttpError as error:
        connection.send(error)
    else:
        output.finish()


if __name__ == "__main__":
    main()
