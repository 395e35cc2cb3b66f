"""The trained network, run by onnxruntime. `training/network.py` defines it."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qga.errors import SettingError
from qga.linking.schema_names import Floats
from qga.text.phrase import Token

SHIPPED = Path(__file__).with_name("weights")
SETTINGS, ENCODER, DECODER = "model.json", "encoder.onnx", "decoder.onnx"
VERSION = 1
"""Of the features and the steps. Weights that were trained for others cannot be used."""
ENCODER_INPUTS = ("spellings", "words", "word_vectors", "elements", "name_vectors", "matches")
ENCODED = ("encoded_words", "encoded_elements", "pairs", "claims", "hidden_words")
STEP_INPUTS = ("memory", "kinds", "pointers", "state", "choices")
UNKNOWN = 1
"""The spelling of a word outside the vocabulary. That of the first within is 2."""


def spelling(token: Token) -> str:
    return "" if token.iri or token.is_number else token.key


class Network:
    def __init__(self, folder: Path) -> None:
        import onnxruntime

        settings = json.loads((folder / SETTINGS).read_bytes())
        if settings["version"] != VERSION:
            raise ValueError(f"they have version {settings['version']}, and this release reads {VERSION}")
        self.sentence_model: str = settings["sentence_model"]
        """The signature of the one whose vectors it was trained with."""
        self.calibration: dict[str, float] = settings["calibration"]
        self.width: int = settings["width"]
        self._spellings = {word: number for number, word in enumerate(settings["vocabulary"], UNKNOWN + 1)}
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.log_severity_level = 4
        options.enable_mem_pattern = False
        self._encoder, self._decoder = (
            onnxruntime.InferenceSession(folder / name, options, providers=["CPUExecutionProvider"])
            for name in (ENCODER, DECODER)
        )

    def encode(self, spellings: Sequence[str], *features: Floats) -> dict[str, Floats]:
        """It is given `ENCODER_INPUTS`."""
        given: list[NDArray[Any]] = [
            np.array([self._spellings.get(word, UNKNOWN) for word in spellings], np.int64),
            *features,
        ]
        encoded = self._encoder.run(None, {name: each[None] for name, each in zip(ENCODER_INPUTS, given, strict=True)})
        return dict(zip(ENCODED, encoded, strict=True))

    def step(self, encoded: dict[str, Floats], *given: NDArray[Any]) -> tuple[Floats, Floats]:
        """For each reading, given as `STEP_INPUTS`: the score of every next step, and its new memory."""
        feed = encoded | {name: each[None] for name, each in zip(STEP_INPUTS, given, strict=True)}
        scores, memory = self._decoder.run(None, feed)
        return scores[0], memory[0]


def load_network(folder: str | Path | None) -> Network:
    """Loaded once a process, unless its files change."""
    path = SHIPPED if folder is None else Path(folder).absolute()
    if missing := [name for name in (SETTINGS, ENCODER, DECODER) if not (path / name).is_file()]:
        raise SettingError(f"no weights in {path}: it lacks {missing[0]}; `python -m training` makes such a folder")
    try:
        return _loaded(path, (path / SETTINGS).stat().st_mtime_ns)
    except Exception as error:  # onnxruntime has no base class for its errors.
        raise SettingError(f"the weights in {path} cannot be used ({' '.join(str(error).split())[:200]})") from error


@cache
def _loaded(folder: Path, changed: int) -> Network:
    return Network(folder)
