"""An oracle Phase I: the terms of the gold query, each with its gold candidate among k. Only the assembly can fail."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from qga.assembly.accounting import account
from qga.assembly.steps import Op
from qga.errors import QgaError
from qga.linking.candidates import Candidates
from qga.paper.spans import Span, spans_of
from qga.terms import Candidate, Segmentation, Term
from qga_plugin.evaluation.qald import Question
from training.graphs import View
from training.pattern import Pattern, UnusableError, as_steps, symbols
from training.sparql import sparql_patterns


@dataclass(frozen=True)
class Gold:
    view: View
    found: Candidates
    spans: dict[Span, tuple[int, ...]]

    def annotated_query(self, k: int) -> Segmentation:
        """Candidates are in the order of their ids and match alike, so that nothing gives the gold one away."""
        terms = []
        for span, ids in self.spans.items():
            chosen = sorted(list(dict.fromkeys([ids[0], *self._rivals(span)]))[:k])
            words = self.found.phrase.words(span.start, span.end)
            terms.append(Term(span.start, span.end, words, span.kind, tuple(Candidate(id_, 1.0) for id_ in chosen)))
        return Segmentation(tuple(terms), 0.0)

    def _rivals(self, span: Span) -> list[int]:
        """What else the words could stand for, the nearest first."""
        if span.kind == "entity":
            return [node for each in self.found.named if each[:2] == span[:2] for node in each.nodes]
        linker, words = self.view.linker, self.found.words[span.start : span.end]
        if span.kind == "class":
            likeness = np.mean([word.by_class[:-1] for word in words], axis=0)
            return linker.schema_names.classes.ids[np.argsort(-likeness, kind="stable")[:20]].tolist()
        likeness = np.mean([word.by_link[[0, 2], ::2].mean(axis=0) for word in words], axis=0)
        return np.argsort(linker.links.noise[::2] - likeness, kind="stable")[:20].tolist()


def is_expressible(view: View, question: Question) -> bool:
    """Whether the gold query is a plain graph pattern, with none of the operators that the paper lacks."""
    return _plain_pattern(view, question) is not None


def gold(view: View, question: Question) -> Gold | None:
    """None unless it is expressible and all its names are found in the keywords."""
    with suppress(UnusableError, QgaError):
        if pattern := _plain_pattern(view, question):
            linked = view.link(question.text)
            found, steps = as_steps(symbols(pattern, view.linker, linked), linked)
            inputs, grammar, _ = view.along(found, steps)
            uses = account(found, inputs.matches, steps, grammar.kind_of)
            return Gold(view, found, spans_of(found, steps, grammar.kind_of, uses))
    return None


def _plain_pattern(view: View, question: Question) -> Pattern | None:
    with suppress(UnusableError):
        pattern = next(iter(sparql_patterns(question.sparql or "", view.linker.index)), None)
        if pattern and [op for _, op in pattern.shows] == [Op.SHOW]:
            points = list(pattern.main.beyond())
            joins = [join for point in points for join in point.joins]
            has_operator = any(point.tests or point.sortings or point.excluded for point in points)
            return None if has_operator or any(join.negated or join.either for join in joins) else pattern
    return None
