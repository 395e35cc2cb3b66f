"""All the examples together, drawn in padded batches."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
import torch
from torch import Tensor

from qga.model.inputs import VECTOR_SIZE
from qga.model.network import UNKNOWN
from training.examples import LEVELS, Example, Examples

BATCH = 48
SORTED_BATCHES = 40
"""So many batches are drawn at once and sorted by size, which spares padding."""
SHARES = {"real": 0.45, "made up": 0.55}
LEAST_GRAPHS = 0.12
"""A word is in the vocabulary only if the searches of this share of the graphs have it, so that it is of no domain."""
PAD_STEP = -100


class Pool:
    def __init__(self) -> None:
        self.items: list[Example] = []
        self._texts, self._vectors = {"": 0}, [np.zeros(VECTOR_SIZE, np.float16)]
        self._graphs: list[set[str]] = []
        self.vectors = torch.zeros(1, VECTOR_SIZE)

    def add(self, examples: Sequence[Examples]) -> None:
        for own in examples:
            for text, vector in zip(list(own.texts)[1:], own.vectors, strict=True):
                if self._texts.setdefault(text, len(self._texts)) == len(self._vectors):
                    self._vectors.append(vector)
            places = np.array([self._texts[text] for text in own.texts], np.int32)
            self.items += [
                each._replace(meanings=places[each.meanings], names=places[each.names]) for each in own.items
            ]
            self._graphs.append({word for each in own.items for word in each.spellings})
        self.vectors = torch.from_numpy(np.array(self._vectors, np.float32))

    def vocabulary(self) -> list[str]:
        graphs = Counter(word for own in self._graphs for word in own)
        return sorted(word for word, count in graphs.items() if word and count >= LEAST_GRAPHS * len(self._graphs))

    def drawn(self, generator: random.Random) -> Iterator[list[Example]]:
        totals: Counter[str] = Counter()
        for each in self.items:
            totals[each.group] += each.weight  # type: ignore[assignment]
        weights = list(accumulate(each.weight * SHARES.get(each.group, 0) / totals[each.group] for each in self.items))
        while True:
            batches = by_size(generator.choices(self.items, cum_weights=weights, k=BATCH * SORTED_BATCHES))
            generator.shuffle(batches)
            yield from batches


def by_size(items: list[Example]) -> list[list[Example]]:
    items = sorted(items, key=lambda each: (len(each.elements) // 16, len(each.steps) + len(each.words)))
    return [items[start : start + BATCH] for start in range(0, len(items), BATCH)]


def padded(items: list[Example], vocabulary: dict[str, int]) -> dict[str, Tensor]:
    batch = {}
    for name in Example._fields[2:]:
        arrays = [getattr(each, name) for each in items]
        if name == "spellings":
            arrays = [np.array([vocabulary.get(word, UNKNOWN) for word in words]) for words in arrays]
        shape = np.max([array.shape for array in arrays], axis=0)
        whole = np.full((len(items), *shape), PAD_STEP if name == "steps" else 0, arrays[0].dtype)
        for row, array in zip(whole, arrays, strict=True):
            row[tuple(map(slice, array.shape))] = array
        tensor = torch.from_numpy(whole)
        batch[name] = (
            tensor * (1 / LEVELS) if whole.dtype == np.uint8 else tensor if name == "allowed" else tensor.long()
        )
    return batch
