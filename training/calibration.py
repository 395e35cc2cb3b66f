"""Fits the confidence, on graphs and questions that the network did not learn from."""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from qga.assembly.proposals import Proposals
from qga.checking.confidence import EITHER_WAY, signs
from qga.checking.ranking import rank
from qga.errors import QgaError
from qga.linking.candidates import Candidates
from qga.reader import Reader
from qga.settings import Settings
from qga_plugin.evaluation.marking import MOSTLY_RIGHT
from qga_plugin.evaluation.qald import Question
from training.corpus import Asked, Source
from training.examples import made_up
from training.graphs import Graph
from training.made_up.english import misspelt
from training.pattern import Pattern, UnusableError, as_steps, symbols
from training.unanswerable import with_alien_superlative, with_alien_word, without_a_relation

UNANSWERABLE = 0.3
"""The share of the searches that are also tried in a form that has no answer. It is doubled for single facts."""
MADE_UP_WEIGHT = 0.6
TYPOS = 0.15
PULL = 0.5
"""How strongly each weight is drawn to zero."""


class Outcome(NamedTuple):
    signs: dict[str, float]
    is_right: bool
    weight: float


def outcomes(
    source: Source, graph: Graph, labelled: list[tuple[Asked, Pattern | str]], weights: Path, seed: int
) -> list[Outcome]:
    """Of the best readings that have answers: one without is never wrong."""
    reader, view = Reader(graph.view.item_mapping, Settings(weights=str(weights))), graph.view
    generator, found = random.Random(f"{seed} {source.name}"), []

    def try_out(linked: Candidates, question: Question, weight: float) -> None:
        search = (
            Proposals(view.linker, view.featuriser, reader.network, linked, reader.width) if linked.starts[3] else None
        )
        ranked = rank(search, graph.backend, graph.index.type_predicates, reader.terms) if search else []
        if search and ranked and not ranked[0].is_empty:
            is_right = question.is_answerable and graph.f1(ranked[0].proposal.graph, question) >= MOSTLY_RIGHT
            found.append(Outcome(signs(search, ranked[0]), is_right, weight))

    real = [(asked.question, pattern, 1.0) for asked, pattern in labelled if asked.is_held_out]
    for question, pattern, weight in [*real, *(_made_up(source, graph, seed) if source.is_held_out else ())]:
        with suppress(UnusableError, QgaError):
            linked, silence = view.link(question.text), Question("", question.text, None, frozenset())
            try_out(linked, question, weight)
            walk = symbols(pattern, view.linker, linked) if isinstance(pattern, Pattern) else []
            is_fact = len(walk) == 4
            if walk and question.is_answerable and (generator.random() < UNANSWERABLE * (1 + is_fact)):
                cut = without_a_relation(view, linked, walk, generator)
                is_cut = cut and (is_fact or generator.random() < 0.5)
                alien = with_alien_superlative if generator.random() < 0.2 else with_alien_word
                try_out(
                    replace(linked, links=cut[0]) if cut and is_cut else alien(view, linked, generator), silence, weight
                )
    return found


def _made_up(source: Source, graph: Graph, seed: int) -> Iterator[tuple[Question, Pattern, float]]:
    view = graph.view
    generator = random.Random(seed)
    for plain, pattern in made_up(source, graph, seed):
        with suppress(UnusableError, QgaError):
            text = _with_typo(plain, generator)
            linked = view.link(text)
            drawn = view.drawn(*as_steps(symbols(pattern, view.linker, linked), linked))
            if drawn and (gold := graph.answers(drawn)):
                yield Question("", text, None, gold), pattern, MADE_UP_WEIGHT


def _with_typo(text: str, generator: random.Random) -> str:
    """Now and then in a name, which is where people make most."""
    names = [word for word in text.split()[1:] if word.istitle() and word.isalpha() and len(word) > 5]
    if not names or generator.random() > TYPOS:
        return text
    return text.replace(name := generator.choice(names), misspelt(name, generator), 1)


def fit(found: list[Outcome]) -> dict[str, float]:
    """Logistic regression."""
    names = list(found[0].signs)
    x = np.array([[each.signs[name] for name in names] for each in found], np.float64)
    y, weights = np.array([each.is_right for each in found], np.float64), np.array([each.weight for each in found])

    def loss(w: np.ndarray) -> tuple[float, np.ndarray]:
        scores = x @ w
        errors = weights * (np.exp(-np.logaddexp(0, -scores)) - y)
        return float(weights @ (np.logaddexp(0, scores) - y * scores) + PULL * w @ w), x.T @ errors + 2 * PULL * w

    bounds = [(None, None if name in EITHER_WAY else 0) for name in names]
    fitted = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B", bounds=bounds)
    return dict(zip(names, fitted.x.tolist(), strict=True))
