"""The database behind `--demo`: the bundled sample graph, loaded once into the user's cache folder."""

import hashlib
import os
import shutil
from importlib.metadata import version
from pathlib import Path

from qga.database import FORMAT_VERSION, current_generation
from qga.errors import DatabaseError
from qga.locks import lock

SAMPLE = Path(__file__).with_name("sample.ttl")


def demo_database(model: str | None = None) -> Path:
    """The folder of the loaded sample graph. `model` is the engine's setting of that name."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "qga"
    db = cache / f"demo-{_fingerprint(model)}"
    if _is_loaded(db):
        return db
    try:
        cache.mkdir(parents=True, exist_ok=True)
        file = (cache / "demo.lock").open("w")
    except OSError as error:
        raise DatabaseError(
            f"cannot write the demo database to {cache}: {error.strerror}; set XDG_CACHE_HOME to a writable folder"
        ) from error
    with file:
        # A second command that starts meanwhile waits for this load, where the loader would refuse it.
        lock(file)
        if not _is_loaded(db):
            from qga_loaders import load

            shutil.rmtree(db, ignore_errors=True)
            load([SAMPLE], db, model=model)
    return db


def _fingerprint(model: str | None) -> str:
    """Changes with anything that would change the loaded database."""
    recipe = repr((version("qga-sparql"), FORMAT_VERSION, model or os.environ.get("QGA_MODEL")))
    return hashlib.sha256(SAMPLE.read_bytes() + recipe.encode()).hexdigest()[:12]


def _is_loaded(db: Path) -> bool:
    try:
        current_generation(db)
    except DatabaseError:
        return False
    return True
