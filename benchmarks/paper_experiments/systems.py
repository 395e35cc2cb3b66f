"""QGA and its baselines behind one interface: a question in, a score and CPU times out."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from benchmarks.baselines.dpbf import Dpbf
from benchmarks.baselines.sumg import Sumg
from qga.engine import Engine
from qga.linking.item_mapping import ItemMapping
from qga.paper import PaperMethod
from qga.paper.annotation import Annotator
from qga.paper.costs import CostModel, cost_model
from qga.paper.method import Assembler
from qga.reader import Reader
from qga.results import Assembled, Explanation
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
PhaseOne = Callable[[Question], list[Segmentation]]


def run(system: System, questions: Sequence[Question]) -> list[Result]:
    results = []
    for question in questions:
        explanation = CpuExplanation(question.text)
        began = time.process_time()
        results.append(Result(system(question, explanation), time.process_time() - began, explanation))
    return results


def qga_system(engine: Engine, item_mapping: ItemMapping, settings: Settings, known: dict | None = None) -> System:
    """`known` keeps each query's answers, for the runs that do not time them."""
    if settings.method == "paper":
        method = PaperMethod(item_mapping, cost_model(settings.cost, engine.index), settings)
    else:
        method = Reader(item_mapping, settings)

    def system(question: Question, explanation: Explanation) -> Score:
        best = method.assemble(parse(question.text, question.language), engine.backend, explanation, 1)
        with explanation.timing(EXECUTION):
            return score(_answers(engine, best, {} if known is None else known), question.gold)

    return system


def assembly_system(engine: Engine, costs: CostModel, phase_one: PhaseOne, known: dict) -> System:
    """The paper's Phase II alone."""
    assembler = Assembler(engine.index, costs, Settings.bound)

    def system(question: Question, explanation: Explanation) -> Score:
        best = assembler.assemble(parse(question.text, question.language), phase_one(question), explanation, 1)
        return score(_answers(engine, best, known), question.gold)

    return system


def _answers(engine: Engine, best: Sequence[Assembled], known: dict) -> frozenset[str]:
    if not best:
        return frozenset()
    sparql = to_sparql(best[0].graph, engine.index.type_predicates)
    if sparql not in known:
        known[sparql] = values(row["x"] for row in engine.backend.select(sparql) if "x" in row)
    return known[sparql]


def dpbf_system(dpbf: Dpbf, phase_one: PhaseOne) -> System:
    """Scored as the paper does: told that there are |R| answers, it keeps its best F1 from |R| to 3|R| of them."""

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


def sumg_system(sumg: Sumg, phase_one: PhaseOne) -> System:
    return lambda question, explanation: score(values(sumg.answers(phase_one(question))), question.gold)


def shared_phase_one(item_mapping: ItemMapping) -> PhaseOne:
    defaults = Settings()
    annotator = Annotator(Reader(item_mapping, defaults), defaults.k, defaults.N)
    return lambda question: annotator.annotated_queries(parse(question.text, question.language), Explanation(""))
