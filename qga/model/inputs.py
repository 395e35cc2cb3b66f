"""A linked search as the arrays that the network reads."""

from typing import NamedTuple

import numpy as np

from qga.linking.candidates import Candidates, Linker
from qga.linking.links import Ids
from qga.linking.schema_names import NO_TEXT, Floats
from qga.model.descriptions import Descriptions
from qga.model.fit import element_fit
from qga.model.matches import IMPLIED, NAME, WORD, Matches
from qga.text.phrase import Token

VECTOR_SIZE = 384


class Inputs(NamedTuple):
    words: Floats
    elements: Floats
    matches: Floats
    fit: Floats
    meanings: list[str | None]
    """For each word, the text whose sentence vector it gets."""
    name_rows: Ids
    """For each element, its name and that of the class at its far end, as places in `SchemaNames.texts`."""


class Featuriser:
    def __init__(self, linker: Linker) -> None:
        self._linker, self._descriptions, self._matches = linker, Descriptions(linker), Matches(linker)
        links, schema_names = linker.links, linker.schema_names
        self._class_rows = schema_names.classes.text_rows
        far_classes = links.class_slots[0, np.arange(links.count) ^ 1]
        self._link_rows = np.column_stack(
            (schema_names.predicates.text_rows[links.slots], self._class_rows[far_classes])
        )

    def inputs(self, found: Candidates) -> Inputs:
        linker, starts = self._linker, found.starts
        fit = element_fit(linker.index, linker.links, found)
        rows = np.full((starts[-1], 2), NO_TEXT, np.intp)
        rows[: starts[1]] = self._link_rows[list(found.links)]
        rows[starts[1] : starts[2], 0] = self._class_rows[linker.schema_names.classes.slots[list(found.classes)]]
        matches = self._matches.of(found, fit)
        return Inputs(
            self._descriptions.words(found, matches[..., [WORD, NAME, IMPLIED]].max(axis=2)),
            self._descriptions.elements(found),
            matches,
            fit,
            [self._meaning(token) for token in found.phrase.tokens],
            rows,
        )

    def vectors(self, inputs: Inputs, signature: str) -> tuple[Floats, Floats]:
        """Of words and elements. They are zeros unless the sentence model is the one that the network knows."""
        similarities = self._linker.similarities
        words = np.zeros((len(inputs.meanings), VECTOR_SIZE), np.float32)
        if (
            similarities.model is None
            or similarities.vectors is None
            or similarities.model.signature != signature
            or not len(similarities.vectors)
        ):
            return words, np.zeros((*inputs.name_rows.shape, VECTOR_SIZE), np.float32)
        for row, text in zip(words, inputs.meanings, strict=True):
            if text is not None:
                row[:] = similarities.vector(text)
        return words, similarities.vectors[inputs.name_rows] * (inputs.name_rows != NO_TEXT)[..., None]

    def _meaning(self, token: Token) -> str | None:
        similarities = self._linker.similarities
        is_known = similarities.model is not None and not token.is_function and token.key.isalpha()
        return token.key if is_known and similarities.is_meaningful(token.key) else None
