"""Tries the best few readings against the store. One with answers beats a near tie without."""

from collections.abc import Sequence
from dataclasses import dataclass

from qga.assembly.proposals import Proposal, Proposals
from qga.assembly.steps import LINK, NAMED, OPS, Op
from qga.backends import Backend
from qga.model.fit import SHARE
from qga.sparql import probe_sparql

MAX_PROBED = 6
FIRM, LOOSE = 0.88, 0.7
"""A word that one reading takes this firmly is lost by another that takes it only so loosely."""


@dataclass(frozen=True)
class Terms:
    """All that is added to the learned cost."""

    empty: float = 3.0
    unused_word: float = 0.7
    unused_name: float = 1.5
    """More for a word that is a name or a number."""
    passed_over: float = 1.5
    """For a word that spells a relation or a class, and is taken for something else or for nothing."""

    @property
    def margin(self) -> float:
        """How much dearer than the best a reading can be, and still be worth checking."""
        return self.empty + 1.5


@dataclass
class Checked:
    proposal: Proposal
    cost: float
    is_empty: bool | None = None
    """None if it was not tried."""


def unchecked(search: Proposals, proposal: Proposal, terms: Terms) -> Checked:
    extra = (
        terms.unused_word * len(proposal.unused)
        + terms.unused_name * unused_names(search, proposal)
        + terms.passed_over * passed_over(search, proposal)
    )
    return Checked(proposal, proposal.cost + extra)


def unused_names(search: Proposals, proposal: Proposal) -> int:
    tokens = search.found.phrase.tokens
    return sum(p in search.found.proper or tokens[p].is_quoted or tokens[p].is_number for p in proposal.unused)


def passed_over(search: Proposals, proposal: Proposal) -> int:
    uses = proposal.uses
    return sum(uses[p].role == "unused" or uses[p].likeness < LOOSE for p in search.spelled if p in uses)


def rank(search: Proposals, backend: Backend, type_predicates: Sequence[str], terms: Terms) -> list[Checked]:
    """Cheapest first. It takes at most two round trips."""
    ranked = sorted((unchecked(search, each, terms) for each in search.within(terms.margin)), key=lambda c: c.cost)
    if not ranked:
        return []
    _probe(search, ranked[:1], backend, type_predicates)
    if ranked[0].is_empty:
        close = [each for each in ranked[1:MAX_PROBED] if each.cost < ranked[0].cost + terms.empty]
        _probe(search, close, backend, type_predicates)
        for each in ranked:
            # Dropping a constraint never buys answers: such a reading pays what the empty one that kept it does.
            if each.is_empty is not False or _loses_a_word(each.proposal, ranked[0].proposal):
                each.cost += terms.empty
    # Nobody asked whether two names are related.
    kept = [each for each in ranked if not (each.is_empty and each.proposal.graph.form == "predicates")]
    return sorted(kept, key=lambda each: each.cost)


def _probe(search: Proposals, readings: list[Checked], backend: Backend, type_predicates: Sequence[str]) -> None:
    doubtful = [each for each in readings if not _surely_matches(search, each.proposal)]
    graphs = [each.proposal.graph for each in doubtful]
    matched = {int(str(row["n"])) for row in backend.select(probe_sparql(graphs, type_predicates))} if graphs else set()
    for each in readings:
        each.is_empty = False
    for number, each in enumerate(doubtful):
        each.is_empty = number not in matched


def _surely_matches(search: Proposals, proposal: Proposal) -> bool:
    """The index knows this much, and "no" is as good an answer as "yes"."""
    steps = proposal.steps
    kinds = [search.grammar.kind_of[step] for step in steps]
    if kinds[-1] == Op.WHETHER or len(steps) == 3:
        return True
    is_fact = len(steps) == 4 and kinds[:2] == [NAMED, LINK]
    return is_fact and bool(search.inputs.fit[steps[0] - OPS, steps[1] - OPS, SHARE])


def _loses_a_word(proposal: Proposal, empty: Proposal) -> bool:
    def is_kept(position: int) -> bool:
        use = proposal.uses.get(position)
        return use is None or (use.role != "unused" and use.likeness >= LOOSE)

    return not all(is_kept(p) for p, use in empty.uses.items() if use.role != "unused" and use.likeness >= FIRM)
