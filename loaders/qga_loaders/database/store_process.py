"""The process that fills the store: `python -m qga_loaders.database.store_process STORE SPOOL MEMORY [PREVIOUS_STORE]`.

Each line of its input names a file of compressed N-Quads in SPOOL, to load and remove. After an empty line it merges
the graphs if they overlap, compacts the store and prints the number of triples. It stops dead when its input closes, so
it cannot outlive the load.
"""

import os
import signal
import sys
import threading
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from queue import SimpleQueue

import pyoxigraph as ox

from qga.database import MERGED
from qga_loaders.reading.quads import parse_valid

# What Oxigraph's bulk loader holds until a call ends, and what the process needs besides.
_BYTES_A_QUAD = 700
_BYTES_A_CHARACTER = 2
_OVERHEAD = 150 << 20
_SMALLEST_BATCH = 50 << 20
# LATERAL looks each triple up, where a join would hold them all in memory.
_IN_DEFAULT_TOO = "ASK { ?s ?p ?o LATERAL { GRAPH ?g { ?s ?p ?o } } }"
_IN_TWO_NAMED = "ASK { GRAPH ?g { ?s ?p ?o } LATERAL { GRAPH ?h { ?s ?p ?o } FILTER(!sameTerm(?g, ?h)) } }"


def _listen(names: SimpleQueue[str]) -> None:
    for line in sys.stdin:
        names.put(line.strip())
    os._exit(1)


def _batch(files: Iterator[Path], room: int) -> Iterator[Iterable[ox.Quad]]:
    for file in files:
        nquads = zlib.decompress(file.read_bytes())
        file.unlink()
        yield parse_valid(nquads)
        room -= _BYTES_A_QUAD * nquads.count(b"\n") + _BYTES_A_CHARACTER * len(nquads)
        if room <= 0:
            return


def _fill(path: str, spool: str, memory: str, previous: str | None = None) -> int:
    names: SimpleQueue[str] = SimpleQueue()
    threading.Thread(target=_listen, args=[names], daemon=True).start()
    if previous:
        ox.Store.read_only(previous).backup(path)  # by hard links, where the file system has them
    store = ox.Store(path)
    files = (Path(spool, name) for name in iter(names.get, ""))
    room = max(_SMALLEST_BATCH, int(memory) - _OVERHEAD)
    for first in files:
        # Not `bulk_load`, which would give blank nodes new labels at every call.
        store.bulk_extend(chain.from_iterable(_batch(chain([first], files), room)))
    is_merged = _has_repeats(store)
    if is_merged:
        _merge_graphs(store, room)
        Path(path, MERGED).touch()
    store.optimize()
    store.flush()
    return _default_size(store) if is_merged else len(store)


def _has_repeats(store: ox.Store) -> bool:
    """Whether a triple stands in two graphs. Oxigraph's union of the graphs would match it twice."""
    graphs = len(list(islice(store.named_graphs(), 2)))
    return (graphs > 0 and bool(store.query(_IN_DEFAULT_TOO))) or (graphs > 1 and bool(store.query(_IN_TWO_NAMED)))


def _merge_graphs(store: ox.Store, room: int) -> None:
    named = (quad for graph in store.named_graphs() for quad in store.quads_for_pattern(None, None, None, graph))

    def copies(first: ox.Quad) -> Iterator[ox.Quad]:
        left = room
        for quad in chain([first], named):
            yield ox.Quad(quad.subject, quad.predicate, quad.object)
            left -= _BYTES_A_QUAD + _BYTES_A_CHARACTER * len(str(quad))
            if left <= 0:
                return

    for first in named:
        store.bulk_extend(copies(first))


def _default_size(store: ox.Store) -> int:
    solutions = store.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
    assert isinstance(solutions, ox.QuerySolutions)
    return int(next(solutions)["n"].value)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the load decides what Ctrl-C does
    try:
        outcome, status = str(_fill(*sys.argv[1:])), 0
    except Exception as error:
        outcome, status = " ".join(str(error).split()) or type(error).__name__, 1
    print(outcome, flush=True)
    os._exit(status)  # the listening thread holds standard input, which an orderly exit would wait for
