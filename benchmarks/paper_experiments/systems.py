"""QGA and its baselines behind one interface: a question in, a score and CPU times out."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from benchmarks.baselines.dpbf import Dpbf
from benchmarks.baselines.sumg import Sumg
from qga.engine import Engine
from qga.full import FullMethod
from qga.linking.lexicon import Lexicon
from qga.linking.segmentation import segment
from qga.paper import PaperMethod
from qga.paper.annotation import Annotator
from qga.paper.costs import cost_model
from qga.results import Explanation
from qga.settings import Settings
from qga.sparql import to_sparql
from qga.terms import Segmentation
from qga.text.phrase import parse
from qga_plugin.evaluation.qald import Question, Score, score, values

EXECUTION = "execution"


class CpuExplanation(Explanation):
    """Times the steps by CPU time, which other programs hardly sway."""

    @contextmanager
    def timing(self, step: str) -> Iterator[None]:
        began = time.process_time()
        yield
        self.seconds[step] = self.seconds.get(step, 0.0) + time.process_time() - began


@dataclass(frozen=True)
class Result:
    score: Score
    seconds: float
    explanation: Explanation


System = Callable[[Question, Explanation], Score]


def run(system: System, questions: Sequence[Question]) -> list[Result]:
    results = []
    for question in questions:
        explanation = CpuExplanation(question.text)
        began = time.process_time()
        results.append(Result(system(question, explanation), time.process_time() - began, explanation))
    return results


def qga_system(engine: Engine, lexicon: Lexicon, settings: Settings, known: dict | None = None) -> System:
    """`known` keeps each query's answers, for the runs that do not time them."""
    kind = PaperMethod if settings.method == "paper" else FullMethod
    method = kind(lexicon, cost_model(settings.cost, engine.index), settings)

    def system(question: Question, explanation: Explanation) -> Score:
        best = method.assemble(parse(question.text, question.language), engine.backend, explanation, 1)
        if not best:
            return score(frozenset(), question.gold)
        answers = {} if known is None else known
        with explanation.timing(EXECUTION):
            sparql = to_sparql(best[0].graph, engine.index.type_predicates)
            if sparql not in answers:
                answers[sparql] = values(row["x"] for row in engine.backend.select(sparql) if "x" in row)
        return score(answers[sparql], question.gold)

    return system


def dpbf_system(dpbf: Dpbf, lexicon: Lexicon) -> System:
    """Scored as the paper does: told that there are |R| answers, it keeps its best F1 from |R| to 3|R| of them."""
    phase_one = _phase_one(lexicon)

    def system(question: Question, explanation: Explanation) -> Score:
        return best_prefix(dpbf.answers(phase_one(question), 3 * len(question.gold)), question.gold)

    return system


def best_prefix(ranked: Sequence[object], gold: frozenset[str]) -> Score:
    """The best score of the first |gold| answers or more."""
    got = set(values(ranked[: len(gold)]))
    best, right = score(got, gold), len(got & gold)
    for term in ranked[len(gold) :]:
        for value in values([term]) - got:
            got.add(value)
            right += value in gold
            best = max(best, Score(right / len(got), right / len(gold)), key=lambda each: each.f1)
    return best


def sumg_system(sumg: Sumg, lexicon: Lexicon) -> System:
    phase_one = _phase_one(lexicon)
    return lambda question, explanation: score(values(sumg.answers(phase_one(question))), question.gold)


def _phase_one(lexicon: Lexicon) -> Callable[[Question], list[Segmentation]]:
    defaults = Settings()
    annotator = Annotator(lexicon, defaults.k)
    return lambda question: segment(annotator.terms(parse(question.text, question.language)), defaults.N)
