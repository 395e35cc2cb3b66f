"""File locks, by which loads and readers keep out of each other's way."""

from importlib.util import find_spec
from typing import IO, Any

from qga.errors import QgaError


def require_posix() -> None:
    """A portable lock would not do: loads also remove open files, and the server hands sockets to its workers."""
    if find_spec("fcntl") is None:
        raise QgaError("QGA's databases need a POSIX system such as Linux; on Windows, run it in WSL or Docker")


def lock(file: int | IO[Any], *, shared: bool = False, wait: bool = True) -> None:
    """Held until the file is closed. Without `wait`, raises `BlockingIOError` if another holds it."""
    import fcntl

    fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | (0 if wait else fcntl.LOCK_NB))
