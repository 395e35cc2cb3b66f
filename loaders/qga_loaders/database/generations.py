"""Writing a new generation of a database, and switching to it atomically."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from qga.database import FORMAT_VERSION, GENERATION_NAME, MANIFEST, POINTER, Generation, current_name
from qga.errors import DatabaseError
from qga.locks import lock, require_posix
from qga_loaders.errors import LoadError

LOCK = "qga.lock"
_NEXT_POINTER = f"{POINTER}.next"
# What an otherwise empty folder or volume may hold.
_HARMLESS = {"lost+found", ".DS_Store", ".gitkeep", ".gitignore"}


class Draft:
    """A generation being written, which no reader sees before `publish`."""

    def __init__(self, db: Path, previous: Generation | None) -> None:
        numbers = [int(match[1]) for name in os.listdir(db) if (match := GENERATION_NAME.fullmatch(name))]
        self.previous = previous
        self.folder = db / f"generation-{max(numbers, default=0) + 1}-{secrets.token_hex(4)}"
        self.scratch = self.folder / "scratch"
        self.scratch.mkdir(parents=True)

    def inherit(self, *, linked: str | None = None, copied: str) -> None:
        """Take over from the previous generation a folder whose files never change, and a file that may."""
        if self.previous is None:
            return
        if (self.previous.folder / copied).exists():
            shutil.copyfile(self.previous.folder / copied, self.folder / copied)
        if linked is not None:
            for file in (self.previous.folder / linked).glob("*"):
                try:
                    os.link(file, self.folder / linked / file.name)
                except OSError:  # not every file system has hard links
                    shutil.copyfile(file, self.folder / linked / file.name)

    def publish(self, manifest: dict[str, Any]) -> None:
        shutil.rmtree(self.scratch)
        _write_record(self.folder / MANIFEST, manifest)
        for path in [*self.folder.rglob("*"), self.folder, self.folder.parent]:
            _flush(path)
        _point(self.folder.parent, self.folder.name)


@contextmanager
def new_generation(db: Path, *, replace: bool) -> Iterator[Draft]:
    """Hold the database for one load. On the way out, all but the current generation is cleared away."""
    require_posix()
    db = db.absolute()
    if any("\udc80" <= character <= "\udcff" for character in str(db)):  # Arrow and DuckDB could not open it
        raise LoadError(f"the path {db} is not UTF-8; choose another --db")
    existed = db.exists()
    with _locked(db):
        _sweep(db)
        draft = Draft(db, None if replace else _previous(db))
        try:
            yield draft
        finally:
            draft.previous = None  # ends our own lease on it
            if _current_or_none(db) != draft.folder.name:
                shutil.rmtree(draft.folder, ignore_errors=True)
            _sweep(db)
            if not _generations(db):
                _abandon(db, remove_folder=not existed)


@contextmanager
def _locked(db: Path) -> Iterator[None]:
    if db.exists() and not db.is_dir():
        raise LoadError(f"{db} is a file, not a database folder; choose another --db")
    db.mkdir(parents=True, exist_ok=True)
    names = set(os.listdir(db)) - _HARMLESS
    if names and LOCK not in names and _current_or_none(db) is None:
        raise LoadError(f"{db} is not empty and is not a QGA database; choose a new or empty folder for --db")
    with open(db / LOCK, "a") as file:
        try:
            lock(file, wait=False)
        except BlockingIOError:
            raise LoadError(f"another load is already writing to {db}; try again when it has finished") from None
        if not (db / POINTER).exists() and not _generations(db):
            _point(db, None)
        yield


def _previous(db: Path) -> Generation | None:
    name = current_name(db)
    return None if name is None else Generation(db / name)


def _current_or_none(db: Path) -> str | None:
    try:
        return current_name(db)
    except DatabaseError:
        return None


def _generations(db: Path) -> list[Path]:
    return [path for path in db.iterdir() if GENERATION_NAME.fullmatch(path.name)]


def _sweep(db: Path) -> None:
    """Remove what killed loads left, and the old generations that no reader holds."""
    try:
        current = current_name(db)
    except DatabaseError:
        return  # any of them may be the one worth keeping
    (db / _NEXT_POINTER).unlink(missing_ok=True)
    for folder in _generations(db):
        if folder.name == current:
            continue
        try:
            with open(folder / MANIFEST, "r+b") as manifest:
                lock(manifest, wait=False)
                (folder / MANIFEST).unlink()
        except FileNotFoundError:
            pass
        except OSError:
            continue
        shutil.rmtree(folder, ignore_errors=True)


def _abandon(db: Path, *, remove_folder: bool) -> None:
    """Leave no trace of a first load that failed."""
    for name in (POINTER, LOCK):
        (db / name).unlink(missing_ok=True)
    if remove_folder:
        with suppress(OSError):
            db.rmdir()


def _point(db: Path, generation: str | None) -> None:
    _write_record(db / _NEXT_POINTER, {"generation": generation})
    _flush(db / _NEXT_POINTER)
    os.replace(db / _NEXT_POINTER, db / POINTER)
    _flush(db)


def _write_record(path: Path, record: dict[str, Any]) -> None:
    path.write_text(json.dumps({"format_version": FORMAT_VERSION, **record}, indent=1) + "\n", encoding="ascii")


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
