"""The full method from end to end."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from qga.backends import Backend
from qga.full.checking import Checker
from qga.full.clues import Clues
from qga.full.drawing import draw, mentions
from qga.full.namings import priced_names
from qga.full.pricing import Tariff
from qga.full.schema import Schema
from qga.full.space import TreeSpace
from qga.full.steps import State
from qga.linking.lexicon import Lexicon, name_terms
from qga.linking.segmentation import segment
from qga.paper.costs import CostModel
from qga.paper.search import best_first
from qga.results import Assembled, Explanation
from qga.settings import Settings
from qga.terms import Candidate, Term
from qga.text.phrase import Phrase

MAX_STATES = 20_000


@dataclass(frozen=True)
class Effort:
    growths: int = 250
    """States that may be expanded."""
    checks: int = 14
    """Graphs that may be tried against the store."""
    margin: float = 8.0
    """How much dearer than the best a reading may be, and still be offered."""


class FullMethod:
    def __init__(
        self, lexicon: Lexicon, costs: CostModel, settings: Settings, weights: Mapping[str, float] | None = None
    ) -> None:
        self._lexicon, self._costs, self._settings = lexicon, costs, settings
        self._schema = Schema(lexicon, Tariff(weights))

    def assemble(self, phrase: Phrase, backend: Backend, explanation: Explanation, n: int) -> list[Assembled]:
        return [found for found, _ in self.search(phrase, backend, explanation, n, Effort())]

    def search(
        self, phrase: Phrase, backend: Backend, explanation: Explanation, n: int, effort: Effort
    ) -> list[tuple[Assembled, State]]:
        """Each graph with the state that led to it, from which its features can be read."""
        settings = self._settings
        with explanation.timing("item mapping"):
            matches = self._lexicon.names(phrase, settings.k)
            terms = name_terms(phrase, matches)
        explanation.segmentations = segment(terms, settings.N, explanation)
        with explanation.timing("bipartite graph"):
            spans = {(term.start, term.end) for found in explanation.segmentations for term in found.terms}
            names = priced_names(phrase, {span: matches[span] for span in sorted(spans)}, self._schema)
            clues = Clues(phrase, names, self._schema, settings.k)
            space = TreeSpace(
                clues, Checker(clues, self._costs, backend, explanation, effort.checks), settings.bound, effort.growths
            )
        with explanation.timing("search"):
            outcome = best_first(space, n=n, max_states=MAX_STATES, margin=effort.margin)
        explanation.seconds["search"] -= explanation.seconds["check"]
        explanation.states = space.growths
        explanation.terms = sorted(terms + _schema_terms(clues), key=lambda term: (term.start, term.end))
        proven = all(cost <= space.cut_at for cost, _ in outcome.best[:1])
        return [
            (Assembled(draw(clues, state.parent), cost, mentions(clues, state.parent), proven), state)
            for cost, state in outcome.best
            if state.parent
        ]


def _schema_terms(clues: Clues) -> list[Term]:
    """What each word could be as a class or a relation, for the user to see and to pin."""
    terms, slots = [], clues.schema.wording.classes.slots
    for row, (word, sense) in enumerate(zip(clues.words, clues.senses, strict=True)):
        text = clues.tokens[word].text
        kinds = [Candidate(kind, float(sense.class_name[slots[kind]])) for own, kind, _ in clues.kinds if own == word]
        costs = clues.relations.costs[row, : clues.links.roles : 2] + clues.links.rare[: clues.links.roles : 2]
        best = np.argpartition(costs, clues.k)[: clues.k] if len(costs) > clues.k else np.arange(len(costs))
        ranked = sorted((costs.item(p), p) for p in best.tolist() if costs[p] < np.inf)
        relations = [Candidate(p, clues.word.item(row, 2 * p)) for _, p in ranked]
        terms += [Term(word, word + 1, text, "class", tuple(kinds))] if kinds else []
        terms += [Term(word, word + 1, text, "relation", tuple(relations))] if relations else []
    return terms
