"""The paper's terms in one of the learned reader's readings: which words are an entity, a class or a relation."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from qga.assembly.accounting import Use
from qga.assembly.steps import CLASS, LINK, NAMED, OPS, Op
from qga.assembly.tree import Node, walk
from qga.linking.candidates import Candidates
from qga.terms import TermKind


class Span(NamedTuple):
    start: int
    end: int
    kind: TermKind


def spans_of(
    found: Candidates, steps: Sequence[int], kind_of: Sequence[int], uses: Mapping[int, Use]
) -> dict[Span, tuple[int, ...]]:
    """Each with the nodes, the class or the predicate that the reading took. How they are joined is left behind."""
    tree = walk(steps, kind_of)
    spans: dict[Span, tuple[int, ...]] = {}
    measures = {node.step for node in tree.nodes if _is_only_measured(node)}
    bounds = {test.bound for node in tree.nodes for test in node.tests}
    for place, step in enumerate(steps):
        element, kind = step - OPS, kind_of[step]
        if kind == NAMED and place not in bounds:
            named = found.named[element - found.starts[2]]
            spans |= {} if named.held_by else {Span(named.start, named.end, "entity"): named.nodes}
        elif kind == CLASS:
            taken = (found.classes[element - found.starts[1]],)
            spans |= {Span(*run, "class"): taken for run in _runs(found, uses, place)}
        elif kind == LINK and place not in measures:
            spans |= {Span(*run, "relation"): (found.links[element] // 2,) for run in _runs(found, uses, place)}
    return dict(sorted(spans.items()))


def _is_only_measured(node: Node) -> bool:
    """The paper has no rankings, and compares by equality alone."""
    is_compared = bool(node.sortings) or any(test.op != Op.EQUAL for test in node.tests)
    return node.parent is not None and is_compared and node.is_bare and not node.children


def _runs(found: Candidates, uses: Mapping[int, Use], place: int) -> Iterator[tuple[int, int]]:
    """The stretch of words that says a step best, and any that repeats it."""
    tokens = found.phrase.tokens
    own = [p for p, use in uses.items() if use.step == place and use.role != "operator"]
    own = [p for p in own if not uses[p].restates] or own
    stretches = groupby(own, lambda p: sum(tokens[q].after_break or q not in own for q in range(p + 1)))
    runs = [list(run) for _, run in stretches]
    if runs:
        best = max(runs, key=lambda run: max(uses[p].likeness for p in run))
        words = [tokens[p].key for p in best]
        yield from ((run[0], run[-1] + 1) for run in runs if [tokens[p].key for p in run] == words)
