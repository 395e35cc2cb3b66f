"""The sentence model, which tells how near two phrases are in meaning."""

import logging
import os
import threading
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qga.errors import SettingError

REPOSITORY = "Xenova/all-MiniLM-L6-v2"
REVISION = "751bff37182d3f1213fa05d7196b954e230abad9"
TOKENIZER = "tokenizer.json"
WEIGHTS = "onnx/model_quantized.onnx"
MAX_PIECES = 32
BATCH = 64
CACHED_TEXTS = 8192

Vectors = NDArray[np.float32]

_log = logging.getLogger("qga")
_loading = threading.Lock()


class SentenceModel:
    def __init__(self, tokenizer: Path, weights: Path, threads: int) -> None:
        import onnxruntime
        from tokenizers import Tokenizer

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        options.log_severity_level = 3
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        self._session = onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])
        self._inputs = [given.name for given in self._session.get_inputs()]
        self._tokenizer = Tokenizer.from_file(str(tokenizer)).compile()
        self.signature = f"{weights.name} {weights.stat().st_size}"
        """Vectors of different models cannot be compared."""
        self.dimension = self._run([self._pieces("a")]).shape[1]
        self.embed_one = lru_cache(CACHED_TEXTS)(self._embed_one)

    def embed(self, texts: Sequence[str]) -> Vectors:
        """A unit vector for each text. Texts of one length run together, so that none is padded."""
        pieces = [self._pieces(text) for text in texts]
        vectors = np.empty((len(texts), self.dimension), np.float32)
        for length in {len(ids) for ids in pieces}:
            rows = [row for row, ids in enumerate(pieces) if len(ids) == length]
            for start in range(0, len(rows), BATCH):
                batch = rows[start : start + BATCH]
                vectors[batch] = self._run([pieces[row] for row in batch])
        return vectors

    def _embed_one(self, text: str) -> Vectors:
        return np.asarray(self.embed([text])[0])

    def rank(self, word: str) -> int | None:
        """A word's place in the model's vocabulary, where commoner words come first."""
        ids = self._pieces(word)
        return ids[1] if len(ids) == 3 and word.isascii() else None

    def _pieces(self, text: str) -> list[int]:
        ids = list(self._tokenizer.encode(text, padding=None, truncation=None).ids)
        return ids if len(ids) <= MAX_PIECES else [*ids[: MAX_PIECES - 1], ids[-1]]

    def _run(self, pieces: list[list[int]]) -> Vectors:
        ids = np.array(pieces, np.int64)
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        sums = self._session.run(None, {name: inputs[name] for name in self._inputs})[0].sum(axis=1)
        return np.asarray(sums / np.linalg.norm(sums, axis=1, keepdims=True), np.float32)


def sentence_model(setting: str | None, threads: int = 1) -> SentenceModel | None:
    """The model that the setting names, loaded once a process; None if it is turned off or cannot be had."""
    with _loading:
        files = _files(setting or os.environ.get("QGA_MODEL") or None)
        return files and _loaded(*files, threads)


@cache
def _loaded(tokenizer: Path, weights: Path, threads: int) -> SentenceModel:
    try:
        return SentenceModel(tokenizer, weights, threads)
    except Exception as error:  # Neither library has a base class for its errors.
        cause = " ".join(str(error).split())[:200]
        raise SettingError(f"the sentence model in {tokenizer.parent} is damaged ({cause})") from error


@cache
def _files(setting: str | None) -> tuple[Path, Path] | None:
    if setting == "none":
        return None
    if setting is not None:
        return _in_folder(Path(setting))
    try:
        return _fetch(TOKENIZER), _fetch(WEIGHTS)
    except Exception as error:  # The hub's client passes on the errors of whichever HTTP library it uses.
        _log.warning(
            "warning: the sentence model %s could not be fetched (%s). Words will match by spelling only, so "
            'paraphrases such as "wife" for "spouse" are lost. Set QGA_MODEL to a folder that holds it, or to "none".',
            REPOSITORY,
            type(error).__name__,
        )
        return None


def _in_folder(folder: Path) -> tuple[Path, Path]:
    weights = next((path for path in (folder / WEIGHTS, folder / Path(WEIGHTS).name) if path.is_file()), None)
    if weights is None or not (folder / TOKENIZER).is_file():
        raise SettingError(f"no sentence model in {folder}: it must hold {TOKENIZER} and {WEIGHTS} of {REPOSITORY}")
    return folder / TOKENIZER, weights


def _fetch(name: str) -> Path:
    from huggingface_hub import get_hf_file_metadata, hf_hub_download, hf_hub_url, try_to_load_from_cache

    if isinstance(cached := try_to_load_from_cache(REPOSITORY, name, revision=REVISION), str):
        return Path(cached)
    # This asks once, whereas a download with no network tries again for half a minute.
    get_hf_file_metadata(hf_hub_url(REPOSITORY, name, revision=REVISION))
    return Path(hf_hub_download(REPOSITORY, name, revision=REVISION))
