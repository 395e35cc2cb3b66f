"""The server's settings. Light to import, so that `--help` stays quick."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from qga.errors import SettingError
from qga.settings import Settings
from qga_loaders.reporting.sizes import size_bytes
from qga_plugin.options import ENGINE_OPTIONS, Option, switch, values_of, whole_number

_PORT = 7878
_LONGEST_TIMEOUT = 86_400


def _seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= _LONGEST_TIMEOUT:
        raise ValueError(f"a number of seconds above 0 and up to {_LONGEST_TIMEOUT}")
    return value


def _size(text: str) -> int:
    if (size := size_bytes(text)) < 1:
        raise ValueError("a size above 0")
    return size


def _address(text: str) -> str:
    try:
        parts = urlsplit(text)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or not text.isprintable() or " " in text:
        raise ValueError("an address such as http://HOST:PORT/sparql")
    if "@" in parts.netloc:
        raise ValueError("an address with no user or password, as each client sends its own")
    return text


def _items(text: str) -> tuple[str, ...]:
    return tuple(text.replace(",", " ").split())


def _addresses(text: str) -> tuple[str, ...]:
    return tuple(map(_address, _items(text)))


def _origins(text: str) -> tuple[str, ...]:
    origins = tuple(origin.rstrip("/") for origin in _items(text) if origin != "none")
    if not all(re.fullmatch(r"\*|[a-z][a-z0-9+.-]*://[^/]+", origin) for origin in origins):
        raise ValueError("'*', 'none', or origins such as https://example.org")
    return origins


LISTENING_OPTIONS = (
    Option("host", "127.0.0.1", str, "HOST", "the address to listen on"),
    Option("port", _PORT, whole_number(0, 65535), "PORT", "the port to listen on; 0 takes a free one"),
    Option("demo", False, switch, "", "serve the bundled sample graph"),
    Option("quiet", False, switch, "", "log no line for each request"),
)
APP_OPTIONS = (
    Option("timeout", "30", _seconds, "SECONDS", "how long a query may run"),
    Option("workers", "2", whole_number(1, 256), "N", "processes that read keywords and query the store"),
    Option("worker_memory", "2G", _size, "SIZE", "what one worker may use, file-backed pages aside"),
    Option("max_requests", "64", whole_number(1, 1000), "N", "requests running or waiting at once; more get 503"),
    Option("max_body", "4M", _size, "SIZE", "the largest request body"),
    Option("cors", "*", _origins, "ORIGINS", "the sites whose pages may read answers, or 'none'"),
    Option("allow_service", "", _addresses, "URLS", "the endpoints that the embedded store may call with SERVICE"),
    Option("hide_labels", False, switch, "", "turn off the page, /search, /about and /suggest"),
    Option("upstream", None, _address, "URL", "the endpoint to stand in front of; else the one the database records"),
    Option("allow_updates", False, switch, "", "pass updates on to the upstream"),
    Option("update_url", None, _address, "URL", "where the upstream takes updates, if not at its query address"),
)


@dataclass(frozen=True, kw_only=True)
class ServerSettings:
    """The values of `APP_OPTIONS`, and the engine's."""

    engine: Settings
    timeout: float
    workers: int
    worker_memory: int
    max_requests: int
    max_body: int
    cors: tuple[str, ...]
    allow_service: tuple[str, ...]
    hide_labels: bool
    upstream: str | None
    allow_updates: bool
    update_url: str | None


def listening_settings(given: Mapping[str, Any]) -> dict[str, Any]:
    # Kubernetes sets this variable to the address of any service that is called qga.
    if given.get("port") is None and os.environ.get("QGA_PORT", "").startswith("tcp://"):
        given = {**given, "port": _PORT}
    return values_of(LISTENING_OPTIONS, given)


def server_settings(given: Mapping[str, Any]) -> ServerSettings:
    """What is not given comes from its `QGA_*` variable, else it is the default."""
    known = [option.name for option in (*APP_OPTIONS, *ENGINE_OPTIONS)]
    if unknown := sorted(set(given) - set(known)):
        raise SettingError(f"there is no setting {unknown[0]!r}; choose from {', '.join(known)}")
    return ServerSettings(engine=Settings(**values_of(ENGINE_OPTIONS, given)), **values_of(APP_OPTIONS, given))
