"""Dumps or an endpoint to a database."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qga_loaders.loading import load

__all__ = ["load"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `qga-load --help` and the store's process stay light.
    if name == "load":
        from qga_loaders.loading import load

        return load
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
