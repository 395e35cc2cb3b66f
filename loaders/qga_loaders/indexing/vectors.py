"""TransE vectors for as many of the best connected vertices as fit in memory, and a centroid for each trait."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qga_loaders.indexing.tables import BATCH_ROWS, Tables, among, count
from qga_loaders.indexing.traits import incidences
from qga_loaders.indexing.writer import IndexWriter
from qga_loaders.reporting.progress import Progress
from qga_loaders.transe import DIMENSION, Triples, Vectors, default_epochs, train_transe

BYTES_PER_VERTEX = 4 * DIMENSION + 1
BYTES_PER_TRIPLE = 64
"""A triple with the copies and sort keys that training makes of it."""
_SAMPLING_PRIME = 1_000_003


@dataclass(frozen=True)
class Sample:
    """The first of the nodes and the first of the other vertices, and the triples among them."""

    nodes: int
    others: int
    triples: Triples

    @property
    def vertices(self) -> int:
        return self.nodes + self.others


def sample_graph(tables: Tables, nodes: int, noise: list[int], memory: int) -> Sample:
    linked = count(tables, "vertices WHERE degree > 0 AND is_node AND NOT is_reserved")
    others = count(tables, "vertices WHERE degree > 0 AND NOT is_node")
    share = min(1.0, memory * 2 / 3 / BYTES_PER_VERTEX / max(linked + others, 1))
    linked, others = int(linked * share), int(others * share)
    tables.view(
        "sampled",
        f"""SELECT id, term, CASE WHEN is_node THEN id ELSE id - {nodes - linked} END AS place FROM vertices
        WHERE id < {linked} OR id >= {nodes} AND id < {nodes + others}""",
    )
    tables.store(
        "training",
        f"""SELECT a.place AS s, p, b.place AS o FROM edges
        JOIN sampled a ON s = a.term JOIN sampled b ON o = b.term WHERE p NOT IN {among(noise)}""",
    )
    room = (memory - (linked + others) * BYTES_PER_VERTEX) // BYTES_PER_TRIPLE
    kept = int(_SAMPLING_PRIME * min(1.0, room / max(count(tables, "training"), 1)))
    # Arithmetic rather than a hash function, so that every engine draws the same sample.
    draw = f"(CAST(s AS BIGINT) * 611953 + CAST(o AS BIGINT) * 746773 + CAST(p AS BIGINT) * 104729) % {_SAMPLING_PRIME}"
    parts = [
        np.column_stack([column.to_numpy() for column in batch.columns]).astype(np.int32)
        for batch in tables.stream(f"SELECT s, p, o FROM training WHERE {draw} < {kept}")
    ]
    tables.drop("training")
    return Sample(linked, others, np.concatenate([np.empty((0, 3), np.int32), *parts]))


def write_vectors(
    tables: Tables, writer: IndexWriter, sample: Sample, predicates: int, traits: int, progress: Progress
) -> None:
    vectors, translations = _train(sample, predicates, progress)
    trained = np.zeros(sample.vertices, np.bool_)
    trained[sample.triples[:, 0]] = trained[sample.triples[:, 2]] = True
    vectors[~trained] = 0
    placed = "SELECT place AS vertex, trait FROM traits JOIN sampled ON vertex = id"
    centroids = _centroids(tables, f"{placed} ORDER BY place", traits, vectors, trained)
    # A node that training never met gets what the reader gives to the nodes past the sample.
    for vertices, matrix in incidences(traits, tables.stream(f"{placed} WHERE place < {sample.nodes} ORDER BY place")):
        unmet = matrix[~trained[vertices]].astype(np.float32)
        vectors[vertices[~trained[vertices]]] = unmet @ centroids / np.diff(unmet.indptr)[:, None]
    stored = writer.column("vectors.nodes", np.float16)
    for start in range(0, sample.nodes, BATCH_ROWS):
        stored.add(vectors[start : min(start + BATCH_ROWS, sample.nodes)])
    writer.column("vectors.predicates", np.float32).add(translations)
    writer.column("vectors.centroids", np.float32).add(centroids)


def _train(sample: Sample, predicates: int, progress: Progress) -> tuple[Vectors, Vectors]:
    if not len(sample.triples):
        return np.zeros((sample.vertices, DIMENSION), np.float32), np.zeros((predicates, DIMENSION), np.float32)
    with progress.stage("training vectors", default_epochs(len(sample.triples)), "epochs") as advance:
        return train_transe(sample.triples, sample.vertices, predicates, advance=advance)


def _centroids(tables: Tables, sql: str, traits: int, vectors: Vectors, trained: NDArray[np.bool_]) -> Vectors:
    # Sums of whole numbers are exact, so they do not depend on where an engine ends its batches.
    scale = 1 << 20
    sums, members = np.zeros((traits, DIMENSION), np.int64), np.zeros(traits, np.int64)
    for vertices, matrix in incidences(traits, tables.stream(sql)):
        present = np.unique(matrix.indices)
        holders = matrix[:, present].T
        sums[present] += holders @ (vectors[vertices] * scale).astype(np.int64)
        members[present] += holders @ trained[vertices].astype(np.int64)
    return np.asarray(sums / scale / np.maximum(members, 1)[:, None], np.float32)
