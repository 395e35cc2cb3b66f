"""The chance that a reading's answer is right: a logistic function of a few signs, fitted on unseen graphs."""

import math
from collections.abc import Mapping

from qga.assembly.proposals import Proposal, Proposals
from qga.assembly.steps import LINK, NAMED, OPS, RANKS, Op
from qga.checking.mismatches import LOOSE, passed_over, turned_round
from qga.checking.ranking import Checked
from qga.model.matches import IMPLIED
from qga.text import adjectives
from qga.text.english import is_word

EITHER_WAY = frozenset({"base", "cost", "odds", "refusal", "small_schema", "steps", "typo"})
"""The other signs are faults, which can only lower the confidence."""
LONE_NAME = 0.85
EDGE = 1e-3
SMALL = 400
"""A schema with fewer links."""


def signs(search: Proposals, reading: Checked) -> dict[str, float]:
    proposal, found = reading.proposal, search.found
    tokens, kinds = found.phrase.tokens, [search.grammar.kind_of[step] for step in proposal.steps]
    unused = [tokens[position] for position in proposal.unused]
    likeness = {place: 0.0 for place, kind in enumerate(kinds) if kind == LINK}
    for use in proposal.uses.values():
        if use.step in likeness and not use.restates:
            likeness[use.step] = max(likeness[use.step], use.likeness)
    names = [
        found.named[s - OPS - found.starts[2]] for s, kind in zip(proposal.steps, kinds, strict=True) if kind == NAMED
    ]
    loosest, is_small = max((1 - value for value in likeness.values() if value), default=0), search.links.count < SMALL
    cost = max(proposal.cost + math.log(search.possible), 0.0)
    probability = math.exp(-cost)
    return {
        "base": 1.0,
        "cost": min(cost, 8.0),
        "odds": _logit(probability),
        "refusal": _logit(search.beam.refusal / search.possible),
        "any_word_unused": any(is_word(token.key) for token in unused),
        "word_passed_over": passed_over(search, proposal) > 0,
        "turned_round": turned_round(search, proposal) > 0,
        "small_schema": is_small,
        "loosest_relation": loosest,
        # Of a thing's few facts, one is always the nearest to a word, if only for want of a better.
        "far_fact": is_small * (kinds[:3] == [NAMED, LINK, Op.SHOW]) * max(0, loosest - 0.4) * 4 * probability,
        "loosest_measure": _loosest_measure(search, proposal, likeness),
        "unsaid_relations": min(2, sum(not value for value in likeness.values())),
        "typo": any(each.match.way == "typo" for each in names) * (1 - probability),
        "steps": math.log(len(kinds)),
    }


def _loosest_measure(search: Proposals, proposal: Proposal, likeness: Mapping[int, float]) -> float:
    """How far the values that are ranked are from what an adjective such as "cheapest" measures."""
    tokens, steps = search.found.phrase.tokens, proposal.steps
    ranked = [place for place in likeness if steps[place + 1] in RANKS]
    if not ranked or any(likeness[place] >= LOOSE for place in ranked):
        return 0.0
    degrees = {position: adjectives.superlative(token.key) for position, token in enumerate(tokens)}
    telling = [p for p, own in degrees.items() if own and own.is_telling and not own.of_time]
    nearest = search.inputs.matches[telling][:, [steps[place] - OPS for place in ranked], IMPLIED].max(initial=0)
    return max(0.0, 1 - float(nearest) / LOOSE) if telling else 0.0


def of_lone_name(search: Proposals, reading: Checked) -> float:
    """A search that is one whole name is doubted only for its namesakes. It is 0 for any other reading."""
    found = search.found

    def is_lone(proposal: Proposal) -> bool:
        if len(proposal.steps) != 3 or search.grammar.kind_of[proposal.steps[0]] != NAMED:
            return False
        named = found.named[proposal.steps[0] - OPS - found.starts[2]]
        return named[:2] == (0, len(found.phrase.tokens)) and named.match.way == "exact"

    if not is_lone(reading.proposal):
        return 0.0
    return LONE_NAME / sum(math.exp(reading.proposal.cost - each.cost) for each in search.within(0) if is_lone(each))


def confidence(calibration: Mapping[str, float], found: Mapping[str, float]) -> float:
    score = sum(calibration.get(name, 0.0) * value for name, value in found.items())
    return 1 / (1 + math.exp(-max(score, -30.0)))


def _logit(probability: float) -> float:
    probability = min(max(probability, EDGE), 1 - EDGE)
    return math.log(probability / (1 - probability))
