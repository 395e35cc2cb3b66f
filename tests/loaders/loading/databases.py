"""Making and looking into small databases."""

import sys
from pathlib import Path

import pyoxigraph as ox

import qga_loaders
from qga.database import current_generation

LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"
COMMAND = [sys.executable, "-m", "qga_loaders.command"]


def load(paths, db, **settings):
    qga_loaders.load(paths, db, **{"quiet": True, **settings})


def towns(start, stop):
    return "".join(f'<http://example.org/town{n}> {LABEL} "Town {n}"@en .\n' for n in range(start, stop))


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def stored(db):
    return list(ox.Store.read_only(str(current_generation(db).store_path)))


def manifest(db):
    return current_generation(db).manifest


def generations(db):
    return sorted(path.name for path in Path(db).glob("generation-*"))
