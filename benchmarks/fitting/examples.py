"""Training examples: for each question, the readings that the search finds, with their features and their F1."""

from collections import Counter
from dataclasses import dataclass, field

from qga.full.method import Effort, FullMethod
from qga.linking.lexicon import Lexicon
from qga.paper.costs import cost_model
from qga.results import Explanation
from qga.sparql import to_sparql
from qga.text.phrase import parse
from qga_plugin.evaluation.qald import Question, score, values

WIDE = Effort(growths=350, checks=24, margin=7.0)
READINGS = 16


@dataclass
class Example:
    question: Question
    f1: dict[str, float] = field(default_factory=dict)
    """By SPARQL. Readings pile up over the rounds, so that a mistake that was fitted away stays away."""
    features: dict[str, dict[str, float]] = field(default_factory=dict)


class Reader:
    """Searches one database, with any weights."""

    def __init__(self, engine, model=None):
        self.engine = engine
        self._lexicon = Lexicon(engine.index, model)

    def method(self, weights):
        engine = self.engine
        return FullMethod(self._lexicon, cost_model(engine.settings.cost, engine.index), engine.settings, weights)

    def read(self, method, example, n=READINGS, effort=WIDE):
        """Adds the best readings to an example, and returns their F1 in order."""
        text, found = example.question.text, []
        for assembled, state in method.search(parse(text), self.engine.backend, Explanation(text), n, effort):
            sparql = to_sparql(assembled.graph, self.engine.index.type_predicates)
            if sparql not in example.f1:
                example.f1[sparql] = self._f1(assembled.graph, example.question.gold)
            example.features[sparql] = _features(state)
            found.append(example.f1[sparql])
        return found

    def _f1(self, graph, gold):
        # A reading with this many answers scores next to nothing, however many more it has.
        limit = 100 * len(gold) + 500
        rows = self.engine.backend.select(to_sparql(graph, self.engine.index.type_predicates, limit=limit))
        return score(values(row["x"] for row in rows if "x" in row), gold).f1


def _features(state):
    features = Counter()
    for move in state.moves():
        for charge in move.charges:
            for name, value in charge.items():
                features[name] += value
    return {name: value for name, value in features.items() if value}
