"""Keyword search over RDF by Query Graph Assembly."""

from pathlib import Path
from typing import TYPE_CHECKING

from qga.errors import QgaError
from qga.settings import Settings as _Settings

if TYPE_CHECKING:
    from qga.engine import Engine

__all__ = ["QgaError", "open"]


def open(
    db: str | Path | None = None,
    *,
    method: str = _Settings.method,
    cost: str = _Settings.cost,
    bound: str = _Settings.bound,
    k: int = _Settings.k,
    N: int = _Settings.N,
    model: str | None = None,
    weights: str | None = None,
    min_confidence: float = _Settings.min_confidence,
    upstream: str | None = None,
) -> "Engine":
    """Open a database that `qga-load` made: by default `$QGA_DB`, else `./qga-db`."""
    # Imported here, so that a command's `--help` need not wait for numpy and rdflib.
    from qga.credentials import environment_headers
    from qga.database import INDEX, current_generation, default_db
    from qga.engine import Engine, open_backend
    from qga.index import Index

    settings = _Settings(
        method=method, cost=cost, bound=bound, k=k, N=N, model=model, weights=weights, min_confidence=min_confidence
    )
    generation = current_generation(default_db() if db is None else db)
    backend = open_backend(generation, upstream, headers=environment_headers())
    return Engine(Index(generation.folder / INDEX), backend, settings, generation)
