"""Each vertex's roles and classes, and how often two such traits meet in one vertex.

traits(vertex, trait, triples)
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from scipy import sparse

from qga_loaders.indexing.tables import Batches, Tables, count
from qga_loaders.indexing.writer import IndexWriter, fill

MAX_VERTEX_TRAITS = 2048
"""A hub's pairs grow with the square of its traits, so only its first are paired. Common roles come first."""
MAX_PAIRS = 50_000_000
"""Past this, each trait keeps an equal number of its most frequent companions."""
_PAIRS_AT_ONCE = 4_000_000

_PAIRS = pa.schema([("trait", pa.int32()), ("other", pa.int32()), ("vertices", pa.int32())])


def write_traits(tables: Tables, writer: IndexWriter, nodes: int, predicates: int, classes: int) -> None:
    traits = 2 * predicates + classes
    tables.store(
        "traits",
        f"""SELECT id AS vertex, trait, triples FROM (
            SELECT term, role AS trait, triples FROM roles
            UNION ALL SELECT term, {2 * predicates} + number, 1 FROM memberships
        ) held JOIN vertices USING (term)""",
    )
    tables.drop("roles", "memberships")
    by_node = f"SELECT vertex, trait, triples FROM traits WHERE vertex < {nodes} ORDER BY vertex, trait"
    _write_rows(tables.stream(by_node), writer, "traits", nodes)
    sizes = np.zeros(traits, np.int32)
    for batch in tables.stream("SELECT trait, count(*) AS size FROM traits GROUP BY trait"):
        sizes[batch["trait"].to_numpy()] = batch["size"].to_numpy()
    writer.column("traits.size").add(sizes)

    tables.transform("met", "SELECT vertex, trait FROM traits", partial(_pairs, traits), _PAIRS, by="vertex")
    tables.store("pairs", "SELECT trait, other, CAST(sum(vertices) AS INT) AS vertices FROM met GROUP BY trait, other")
    if count(tables, "pairs") > MAX_PAIRS:
        tables.store(
            "pairs",
            f"""SELECT trait, other, vertices FROM (
                SELECT *, row_number() OVER (PARTITION BY trait ORDER BY vertices DESC, other) AS place FROM pairs
            ) ranked WHERE place <= {MAX_PAIRS // traits} OR trait = other""",
        )
    _write_rows(tables.stream("SELECT * FROM pairs ORDER BY trait, other"), writer, "cooccurrence", traits)
    tables.drop("pairs")


def _write_rows(batches: Batches, writer: IndexWriter, name: str, rows: int) -> None:
    first = writer.row_starts(f"{name}.first")
    fill(batches, first, writer.column(f"{name}.trait"), writer.column(f"{name}.count"))
    first.finish(rows)


def incidences(traits: int, batches: Batches) -> Iterator[tuple[NDArray[np.int32], sparse.csr_array]]:
    """Rows of vertex and trait, grouped by vertex, as some vertices at a time and the matrix of their traits."""
    held = np.empty((2, 0), np.int32)
    for batch in batches:
        held = np.hstack((held, np.array([batch["vertex"].to_numpy(), batch["trait"].to_numpy()], np.int32)))
        # The last vertex may go on in the next batch.
        whole = held.shape[1] - np.count_nonzero(held[0] == held[0, -1:])
        if whole:
            yield _incidence(traits, held[:, :whole])
        held = held[:, whole:]
    if held.size:
        yield _incidence(traits, held)


def _incidence(traits: int, entries: NDArray[np.int32]) -> tuple[NDArray[np.int32], sparse.csr_array]:
    starts = np.flatnonzero(np.diff(entries[0], prepend=-1, append=-1))
    matrix = sparse.csr_array((np.ones_like(entries[1]), entries[1].copy(), starts), shape=(len(starts) - 1, traits))
    matrix.sort_indices()
    return entries[0, starts[:-1]], matrix


def _pairs(traits: int, batches: Batches) -> Batches:
    """Partial counts, which add up to the product of the incidence matrix with itself."""
    for _, matrix in incidences(traits, batches):
        lengths = np.diff(matrix.indptr)
        unpaired = np.arange(matrix.nnz) - np.repeat(matrix.indptr[:-1], lengths) >= MAX_VERTEX_TRAITS
        if unpaired.any():
            alone = matrix.indices[unpaired]
            yield pa.record_batch([alone, alone, np.ones_like(alone)], schema=_PAIRS)
            matrix.data[unpaired] = 0
            matrix.eliminate_zeros()
        work = np.cumsum(np.diff(matrix.indptr).astype(np.int64) ** 2) // _PAIRS_AT_ONCE
        cuts = np.flatnonzero(np.diff(work, prepend=-1, append=-1))
        for start, end in pairwise(cuts):
            part = matrix[start:end]
            product = (part.T @ part).tocoo()
            yield pa.record_batch([product.row, product.col, product.data], schema=_PAIRS)
