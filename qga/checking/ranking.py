"""Tries the best few readings against the store. One with answers beats a near tie without."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from qga.assembly.proposals import Proposal, Proposals
from qga.assembly.steps import LINK, NAMED, OPS, Op
from qga.backends import Backend
from qga.checking.mismatches import FIRM, LOOSE, nameless_answers, passed_over, turned_round, unused_names
from qga.model.fit import SHARE
from qga.query_graph import Edge, QueryGraph, Vertex
from qga.sparql import probe_sparql

MAX_PROBED = 6
CLOSE = 1.5
"""Readings that are this near the best are always found, since they cast doubt on it."""
MAX_TERMS = 6.0


@dataclass(frozen=True)
class Terms:
    """All that is added to the learned cost: for a reading with no answers, and for each of its `mismatches`."""

    empty: float = 3.0
    unused_word: float = 0.7
    unused_name: float = 1.0
    passed_over: float = 1.5
    turned_round: float = 3.5
    nameless_answer: float = 1.5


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
        + terms.turned_round * turned_round(search, proposal)
        + terms.nameless_answer * nameless_answers(search, proposal)
    )
    return Checked(proposal, proposal.cost + extra)


def contenders(search: Proposals, terms: Terms, lead: float = 0.0) -> list[Checked]:
    """Cheapest first: all that could come within `lead` of the best, once the terms are added."""
    found = search.within(CLOSE)
    if found:
        least = min(unchecked(search, each, terms).cost for each in found)
        found = search.within(max(CLOSE, min(least - found[0].cost, MAX_TERMS) + lead))
    return sorted((unchecked(search, each, terms) for each in found), key=lambda each: each.cost)


def rank(search: Proposals, backend: Backend, type_predicates: Sequence[str], terms: Terms) -> list[Checked]:
    """Cheapest first. It takes at most two round trips, or four where a blank node is named."""
    ranked = contenders(search, terms)
    _probe(search, ranked[:1], backend, type_predicates)
    if ranked and ranked[0].is_empty and _misnames(search, ranked[0].proposal.graph, backend, type_predicates):
        search.rule_out(ranked[0].proposal)
        ranked = contenders(search, terms)
        _probe(search, ranked[:1], backend, type_predicates)
    if ranked and ranked[0].is_empty:
        ranked[1:] = [
            each for each in contenders(search, terms, terms.empty) if each.proposal is not ranked[0].proposal
        ]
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
    graphs = [_with_its_measures(each.proposal.graph) for each in doubtful]
    matched = {int(str(row["n"])) for row in backend.select(probe_sparql(graphs, type_predicates))} if graphs else set()
    for each in readings:
        each.is_empty = False
    for number, each in enumerate(doubtful):
        each.is_empty = number not in matched


def _misnames(search: Proposals, graph: QueryGraph, backend: Backend, type_predicates: Sequence[str]) -> bool:
    """It takes a blank node's name for that of another class of thing. The index does not know who bears it."""
    for edge in graph.edges:
        bearer, name = graph.vertices[edge.source], graph.vertices[edge.target]
        is_naming = any(path[0].predicate in search.index.label_predicates for path in edge.paths if len(path) == 1)
        if is_naming and bearer.kinds and name.values and not edge.negated:
            naming = QueryGraph((bearer, name), (Edge(0, 1, edge.paths),), 0)
            return not backend.select(probe_sparql([naming], type_predicates))
    return False


def _with_its_measures(graph: QueryGraph) -> QueryGraph:
    """A probe leaves rankings out, but there must be something to rank by."""
    measures = [each.measure for each in graph.rankings if each.measure.paths and each.measure.scale != "count"]
    edges = [Edge(each.vertex, number, each.paths) for number, each in enumerate(measures, len(graph.vertices))]
    return replace(graph, vertices=(*graph.vertices, *[Vertex()] * len(edges)), edges=(*graph.edges, *edges))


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
