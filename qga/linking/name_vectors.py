"""The sentence vectors of a graph's own words, worked out at load so that opening a database is quick.

They are only a cache: what the files lack, or hold from another model, is embedded when it is needed.
"""

import json
import os
from collections.abc import Sequence

import numpy as np

from qga.index import Index
from qga.linking.schema_names import SchemaNames
from qga.text.sentence_model import SentenceModel, Vectors, sentence_model

TEXTS = "meanings.json"
VECTORS = "meanings.npy"
MAX_THREADS = 8


def write_name_vectors(index: Index, model: str | None) -> None:
    embedder = sentence_model(model, threads=min(os.cpu_count() or 1, MAX_THREADS))
    if embedder is not None:
        texts = SchemaNames(index).texts
        np.save(index.folder / VECTORS, embedder.embed(texts).astype(np.float16))
        (index.folder / TEXTS).write_text(json.dumps({"model": embedder.signature, "texts": texts}))


def read_name_vectors(index: Index, model: SentenceModel, texts: Sequence[str]) -> Vectors:
    vectors = np.empty((len(texts), model.dimension), np.float32)
    rows, stored = _stored(index, model)
    found = [number for number, text in enumerate(texts) if text in rows]
    missing = [number for number, text in enumerate(texts) if text not in rows]
    vectors[found] = stored[[rows[texts[number]] for number in found]]
    vectors[missing] = model.embed([texts[number] for number in missing])
    return vectors


def _stored(index: Index, model: SentenceModel) -> tuple[dict[str, int], Vectors]:
    try:
        record = json.loads((index.folder / TEXTS).read_bytes())
        vectors = np.load(index.folder / VECTORS, mmap_mode="r")
        if record["model"] == model.signature and vectors.shape == (len(record["texts"]), model.dimension):
            return {text: row for row, text in enumerate(record["texts"])}, vectors
    except (OSError, EOFError, ValueError, KeyError, TypeError):
        pass
    return {}, np.empty((0, model.dimension), np.float32)
