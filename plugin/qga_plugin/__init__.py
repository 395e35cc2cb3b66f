"""Ways in to keyword search: `create_app` for HTTP, `register` for rdflib."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qga_plugin.rdflib_service import register
    from qga_plugin.server.app import create_app

__all__ = ["create_app", "register"]

# Imported on first use, so that `--help` need not wait for Flask or rdflib.
_HOMES = {"create_app": "qga_plugin.server.app", "register": "qga_plugin.rdflib_service"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
