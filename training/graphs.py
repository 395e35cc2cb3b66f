"""The database of each source, and the parts of the engine that training needs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

import numpy as np

import qga_loaders
from qga.assembly.accounting import account
from qga.assembly.drawing import draw
from qga.assembly.steps import MAX_STEPS, Grammar, State, StepInputs
from qga.backends.oxigraph import OxigraphBackend
from qga.database import INDEX, POINTER, current_generation, current_name
from qga.index import Index
from qga.linking.candidates import Candidates, Linker
from qga.linking.item_mapping import ItemMapping
from qga.model.inputs import Featuriser, Inputs
from qga.query_graph import QueryGraph
from qga.results import Explanation
from qga.settings import Settings
from qga.sparql import table_sparql, to_sparql
from qga.text.phrase import parse
from qga_plugin.evaluation.qald import Question, Score, score, values
from training.corpus import Source
from training.made_up.graphs import STYLES, Entry, read_domain, turtle
from training.made_up.hierarchies import hierarchy
from training.pattern import UnusableError

MAX_ROWS = 20_000


def database(name: str, dump: Path, work: Path) -> Path:
    """Loaded at the first call."""
    db = work / "db" / name
    if not (db / POINTER).exists() or current_name(db) is None:
        qga_loaders.load([dump], db, quiet=True)
    return db


def domain_of(source: Source) -> dict[str, list[Entry]] | None:
    name, _, style = source.name.rpartition("-")
    return None if source.dump or int(style) >= STYLES else read_domain(name, int(style))


@dataclass
class View:
    """A graph as the reader sees it, with the sentence model or without."""

    item_mapping: ItemMapping

    def __post_init__(self) -> None:
        self.linker = Linker(self.item_mapping, Settings.k, Settings.N)
        self.featuriser = Featuriser(self.linker)

    def link(self, text: str) -> Candidates:
        return self.linker.link(parse(text), Explanation(text))

    def along(self, found: Candidates, steps: list[int]) -> tuple[Inputs, Grammar, StepInputs]:
        """What the network reads at each of these steps."""
        if not found.starts[3] or len(steps) > MAX_STEPS:
            raise UnusableError("not expressible")
        inputs = self.featuriser.inputs(found)
        grammar = Grammar(found, inputs, self.linker.links)
        given = grammar.inputs(list(accumulate(steps[:-1], grammar.after, initial=State())))
        if not given.allowed[np.arange(len(steps)), steps].all():
            raise UnusableError("not expressible")
        return inputs, grammar, given

    def drawn(self, found: Candidates, steps: list[int]) -> QueryGraph | None:
        inputs, grammar, _ = self.along(found, steps)
        return draw(self.linker, found, steps, grammar.kind_of, account(found, inputs.matches, steps, grammar.kind_of))


class Graph:
    def __init__(self, source: Source, work: Path) -> None:
        dump = source.dump
        if dump is None:
            name, _, style = source.name.rpartition("-")
            (dump := work / "made-up" / f"{source.name}.ttl").parent.mkdir(parents=True, exist_ok=True)
            dump.write_text((turtle if int(style) < STYLES else hierarchy)(name, int(style)))
        self._generation = current_generation(database(source.name, dump, work))
        assert self._generation.store_path is not None
        self.index, self.backend = Index(self._generation.folder / INDEX), OxigraphBackend(self._generation.store_path)
        self.view = View(ItemMapping(self.index, None))

    @cached_property
    def spelling_only(self) -> View:
        return View(ItemMapping(self.index, "none"))

    def answers(self, graph: QueryGraph) -> frozenset[str]:
        rows = self.backend.select(to_sparql(graph, self.index.type_predicates, limit=MAX_ROWS))
        return values(row["x"] for row in rows if "x" in row)

    def f1(self, graph: QueryGraph, question: Question) -> float:
        if not question.rows:
            got = self.answers(graph)
            return max(score(got, gold).f1 for gold in (question.gold, *question.alternatives))
        terms = [
            list(row.values())
            for row in self.backend.select(table_sparql(graph, self.index.type_predicates, limit=MAX_ROWS))
        ]
        rows = {values([*row, *self.index.labels(row)]) for row in terms}
        if not rows or len(rows) > 3 * len(question.rows):
            return 0.0
        # The first rows of a long table tell enough.
        right = [any(gold <= row for gold in question.rows) for row in sorted(rows, key=sorted)[:40]]
        found = [any(gold <= row for row in rows) for gold in sorted(question.rows, key=sorted)[:40]]
        return Score(sum(right) / len(right), sum(found) / len(found)).f1
