"""A worker's answer on its way to the app."""

from multiprocessing.connection import Connection

from qga_plugin.server.errors import client_has_gone
from qga_plugin.server.workers.jobs import Part

_PART_BYTES = 1 << 15


class Output:
    """Sends an answer in parts. A short one is a single message, so a failure in it still gets its own status."""

    def __init__(self, connection: Connection) -> None:
        self.headers: dict[str, str] = {}
        self._connection = connection
        self._held = bytearray()

    def write(self, data: bytes) -> int:
        if len(self._held) >= _PART_BYTES:
            if self._connection.poll():
                raise client_has_gone()
            self._send(is_last=False)
        self._held += data
        return len(data)

    def flush(self) -> None:
        """Oxigraph calls this even when the query has failed, so it must send nothing."""

    def finish(self) -> None:
        self._send(is_last=True)

    def _send(self, *, is_last: bool) -> None:
        self._connection.send(Part(self.headers, bytes(self._held), is_last))
        self._held.clear()
