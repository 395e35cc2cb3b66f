"""Between PyTorch's network and the folder of weights that the engine reads."""

import json
import warnings
from collections.abc import Mapping
from pathlib import Path

import onnx
import torch
from onnx import numpy_helper

from qga.assembly.steps import CHOICE_FEATURES, STATE_FEATURES
from qga.model.descriptions import KINDS, OWN_FEATURES, WORD_FEATURES
from qga.model.inputs import VECTOR_SIZE
from qga.model.matches import MATCH_FEATURES
from qga.model.network import DECODER, ENCODED, ENCODER, ENCODER_INPUTS, SETTINGS, STEP_INPUTS, VERSION
from training.network import Network

_AXES = {
    "spellings": "words",
    "words": "words",
    "word_vectors": "words",
    "elements": "elements",
    "name_vectors": "elements",
    "matches": "words elements",
    "encoded_words": "words",
    "encoded_elements": "elements",
    "pairs": "word_pairs elements",
    "claims": "elements word_claims",
    "hidden_words": "words",
    "choices": "readings elements",
    **dict.fromkeys(STEP_INPUTS[:-1], "readings"),
}


def export(network: Network, folder: Path, sentence_model: str, calibration: Mapping[str, float]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    network.eval()
    words, elements, readings = 5, 7, 2
    given = (
        torch.ones(1, words).long(),
        torch.zeros(1, words, WORD_FEATURES),
        torch.zeros(1, words, VECTOR_SIZE),
        torch.zeros(1, elements, KINDS + OWN_FEATURES),
        torch.zeros(1, elements, 2, VECTOR_SIZE),
        torch.zeros(1, words, elements, MATCH_FEATURES),
    )
    step = (
        torch.zeros(1, readings, network.width),
        torch.zeros(1, readings).long(),
        torch.zeros(1, readings, 3).long(),
        torch.zeros(1, readings, STATE_FEATURES),
        torch.zeros(1, readings, elements, CHOICE_FEATURES),
    )
    with torch.no_grad():
        _write(network.encoder, given, ENCODER_INPUTS, ENCODED, folder / ENCODER)
        encoded = network.encoder(*given)
        _write(network.decoder, (*encoded, *step), ENCODED + STEP_INPUTS, ("scores", "new_memory"), folder / DECODER)
    settings = {
        "version": VERSION,
        "sentence_model": sentence_model,
        "width": network.width,
        "calibration": {name: round(weight, 4) for name, weight in calibration.items()},
        "vocabulary": network.vocabulary,
    }
    (folder / SETTINGS).write_text(json.dumps(settings, indent=1) + "\n")


def _write(
    module: torch.nn.Module,
    given: tuple[torch.Tensor, ...],
    inputs: tuple[str, ...],
    outputs: tuple[str, ...],
    path: Path,
) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        torch.onnx.export(
            module,
            given,
            str(path),
            input_names=inputs,
            output_names=outputs,
            dynamic_axes={name: dict(enumerate(_AXES[name].split(), 1)) for name in inputs},
            do_constant_folding=False,  # The parameters keep their names, so that they can be read back.
            dynamo=False,
        )


def imported(folder: Path) -> Network:
    settings = json.loads((folder / SETTINGS).read_bytes())
    network = Network(settings["vocabulary"], settings["width"])
    for module, name in (network.encoder, ENCODER), (network.decoder, DECODER):
        stored = {
            each.name: torch.tensor(numpy_helper.to_array(each)) for each in onnx.load(folder / name).graph.initializer
        }
        module.load_state_dict({key: stored[key] for key in module.state_dict()})
    return network
