"""The layout of a database folder, and how a reader finds and keeps its current generation.

    qga.json                  the format version and the name of the current generation
    generation-N-XXXXXXXX/    manifest.json, index/ and, unless the triples live elsewhere, store/

A generation never changes once `qga.json` names it. A reader holds a shared lock on its manifest, and a load removes
an old generation only if it can take that lock for itself.
"""

import json
import os
import re
import weakref
from pathlib import Path
from typing import Any

from qga.errors import DatabaseError
from qga.locks import lock, require_posix

FORMAT_VERSION = 2

POINTER = "qga.json"
MANIFEST = "manifest.json"
STORE = "store"
INDEX = "index"
MERGED = "qga-merged"
"""An empty file in a store whose default graph holds a copy of every named graph."""
GENERATION_NAME = re.compile(r"generation-(\d+)-[0-9a-f]{8}")


class Generation:
    """One finished load. Its files stay on disk for as long as this object lives, whatever is loaded next."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.name = folder.name
        try:
            lease = os.open(folder / MANIFEST, os.O_RDONLY)
            weakref.finalize(self, os.close, lease)
            lock(lease, shared=True)
            # Read by name: if a load removed the generation just before we got the lock, this fails.
            self.manifest = _read_record(folder / MANIFEST, folder.parent)
        except OSError as error:
            raise _unreadable(folder.parent, error) from error
        self.endpoint: str | None = self.manifest.get("endpoint")
        self.store_path = folder / STORE if self.manifest.get("store") else None
        for part in (folder / INDEX, self.store_path):
            if part is not None and not part.is_dir():
                raise damaged(folder.parent, f"{self.name}/{part.name} is missing")


def default_db() -> Path:
    return Path(os.environ.get("QGA_DB") or "qga-db")


def current_generation(db: str | Path) -> Generation:
    """Open the generation that the latest finished load made."""
    require_posix()
    folder = Path(db).absolute()
    while True:
        name = current_name(folder)
        if name is None:
            raise DatabaseError(f"no load into {db} has finished yet; run: qga-load FILE... --db {db}")
        try:
            return Generation(folder / name)
        except DatabaseError:
            if current_name(folder) == name:  # otherwise a load switched generations under us
                raise


def current_name(db: Path) -> str | None:
    """The name of the current generation, or None before the first load has finished."""
    try:
        name = _read_record(db / POINTER, db).get("generation")
    except (FileNotFoundError, NotADirectoryError):
        raise DatabaseError(f"no database at {db}; make one with: qga-load FILE... --db {db}") from None
    except OSError as error:
        raise _unreadable(db, error) from error
    if name is None or (isinstance(name, str) and GENERATION_NAME.fullmatch(name)):
        return name
    raise damaged(db, f"{POINTER} names no generation")


def damaged(db: Path, cause: str) -> DatabaseError:
    return DatabaseError(f"the database at {db} is damaged ({cause}); load it again with qga-load --replace")


def _unreadable(db: Path, error: OSError) -> DatabaseError:
    if isinstance(error, FileNotFoundError):
        return damaged(db, f"{os.path.relpath(error.filename, db)} is missing")
    return DatabaseError(f"cannot read the database at {db}: {error.strerror}")


def _read_record(path: Path, db: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_bytes())
    except ValueError:
        raise damaged(db, f"{path.name} is not JSON") from None
    if not isinstance(record, dict) or not isinstance(record.get("format_version"), int):
        raise damaged(db, f"{path.name} has no format version")
    if record["format_version"] > FORMAT_VERSION:
        raise DatabaseError(
            f"the database at {db} has format {record['format_version']}, but this release reads only up to "
            f"{FORMAT_VERSION}; upgrade qga-sparql"
        )
    return record
