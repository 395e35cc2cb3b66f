"""Searches with their steps, as the arrays that the network learns from."""

import random
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qga.assembly.steps import Op
from qga.errors import QgaError
from qga.linking.candidates import Candidates
from qga.model.network import spelling
from training.corpus import Asked, Source
from training.graphs import Graph, View, domain_of
from training.made_up.searches import made_up_searches
from training.made_up.world import World
from training.pattern import Pattern, UnusableError, as_steps, symbols
from training.rewording import reworded, with_noise
from training.unanswerable import foreign_search, with_alien_word, without_a_relation

LEVELS = 255
"""Features are stored in one byte."""
WITHOUT_MODEL = 0.07
UNANSWERABLE = 0.13


class Example(NamedTuple):
    group: str
    """Examples of one group share a fixed part of the training."""
    weight: float
    spellings: list[str]
    meanings: NDArray[np.int32]
    """With `names`: places in the texts of its `Examples`, where 0 is no text."""
    names: NDArray[np.int32]
    words: NDArray[np.uint8]
    elements: NDArray[np.uint8]
    matches: NDArray[np.uint8]
    kinds: NDArray[np.int16]
    pointers: NDArray[np.int16]
    state: NDArray[np.uint8]
    choices: NDArray[np.uint8]
    allowed: NDArray[np.bool_]
    steps: NDArray[np.int16]


@dataclass
class Examples:
    """Of one graph."""

    items: list[Example] = field(default_factory=list)
    texts: dict[str, int] = field(default_factory=lambda: {"": 0})
    vectors: list[NDArray[np.float16]] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    def add(self, view: View, found: Candidates, steps: list[int], group: str, weight: float) -> None:
        (inputs, _, given), similarities = view.along(found, steps), view.linker.similarities

        def place(text: str | None) -> int:
            if text and similarities.model and text not in self.texts:
                self.texts[text] = len(self.texts)
                self.vectors.append(similarities.vector(text).astype(np.float16))
            return self.texts[text] if text and similarities.model else 0

        names = [
            place(similarities.schema_names.texts[row] if row >= 0 else None)
            for row in inputs.name_rows.ravel().tolist()
        ]
        self.items.append(
            Example(
                group,
                weight,
                [spelling(token) for token in found.phrase.tokens],
                np.array(list(map(place, inputs.meanings)), np.int32),
                np.array(names, np.int32).reshape(-1, 2),
                *map(_bytes, (inputs.words, inputs.elements, inputs.matches)),  # type: ignore[call-arg, arg-type]
                given.kinds.astype(np.int16),
                given.pointers.astype(np.int16),
                _bytes(given.state),
                _bytes(given.choices),
                given.allowed,
                np.array(steps, np.int16),
            )
        )


def _bytes(features: NDArray[Any]) -> NDArray[np.uint8]:
    return np.asarray(np.rint(np.clip(features, 0, 1) * LEVELS), np.uint8)


def examples_of(source: Source, graph: Graph, labelled: list[tuple[Asked, Pattern | str]], seed: int) -> Examples:
    made, generator = Examples(), random.Random(f"{seed} {source.name}")
    for asked, pattern in labelled:
        group = "held out" if asked.is_held_out else "real"
        made.counts[pattern if isinstance(pattern, str) else "converted"] += 1
        if isinstance(pattern, Pattern):
            texts = [(asked.question.text, 1.0)] if asked.is_held_out else reworded(asked, generator)
            if not asked.question.is_answerable:
                texts = texts[:1]
            for number, (text, share) in enumerate(texts):
                _teach(made, graph, text, pattern, group, asked.weight * share, generator, counted=not number)
        elif not asked.question.is_answerable:
            with suppress(UnusableError, QgaError):
                made.add(graph.view, graph.view.link(asked.question.text), [Op.REFUSE], group, asked.weight)
    group = "made up, held out" if source.is_held_out else "made up"
    for text, pattern in made_up(source, graph, seed):
        _teach(made, graph, with_noise(text, generator), pattern, group, 1.0, generator)
    return made


def made_up(source: Source, graph: Graph, seed: int) -> Iterator[tuple[str, Pattern]]:
    world = World(graph.view.linker, graph.backend, domain_of(source))
    return islice(made_up_searches(world, f"{seed} {source.name}"), source.made_up)


def _teach(
    made: Examples,
    graph: Graph,
    text: str,
    pattern: Pattern,
    group: str,
    weight: float,
    generator: random.Random,
    counted: bool = False,
) -> None:
    is_training = "held out" not in group
    view = graph.spelling_only if is_training and not counted and generator.random() < WITHOUT_MODEL else graph.view
    try:
        linked = view.link(text)
        walk = symbols(pattern, view.linker, linked)
        found, steps = as_steps(walk, linked)
        made.add(view, found, steps, group, weight)
        made.counts["taught"] += counted
        made.counts["shortlisted"] += counted and found.starts == linked.starts
        if is_training and generator.random() < UNANSWERABLE * (3 if len(steps) == 3 else 1):
            _refuse(made, view, found, pattern, group, weight, generator)
    except (UnusableError, QgaError) as error:
        made.counts[f"dropped: {error}"[:30]] += 1


def _refuse(
    made: Examples, view: View, found: Candidates, pattern: Pattern, group: str, weight: float, generator: random.Random
) -> None:
    """Teaches a near copy of a search that the graph cannot answer."""
    choice = generator.random()
    if choice < 0.06:
        found, steps = foreign_search(view, generator), [int(Op.REFUSE)]
    elif (
        choice < 0.55
        and len(found.phrase.tokens) > 1
        and (cut := without_a_relation(view, found, symbols(pattern, view.linker, found), generator))
    ):
        found, steps = as_steps(cut[1], replace(found, links=cut[0]))
    else:
        found = with_alien_word(view, found, generator)
        found, steps = as_steps([*symbols(pattern, view.linker, found)[:-1], Op.REFUSE], found)
    made.add(view, found, steps, group, weight)
