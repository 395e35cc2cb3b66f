"""The chance that a reading's answer is right: a logistic function of a few signs, fitted on unseen graphs."""

import math
from collections.abc import Mapping, Sequence

from qga.assembly.proposals import Proposals
from qga.assembly.steps import LINK, NAMED, OPS
from qga.checking.ranking import Checked, passed_over, unused_names
from qga.text.english import is_word

EDGE = 1e-3


def signs(search: Proposals, ranked: Sequence[Checked], reading: Checked) -> dict[str, float]:
    proposal, found = reading.proposal, search.found
    tokens, kinds = found.phrase.tokens, [search.grammar.kind_of[step] for step in proposal.steps]
    unused = [tokens[position] for position in proposal.unused]
    known = sum(is_word(token.key) for token in unused)
    likeness = {place: 0.0 for place, kind in enumerate(kinds) if kind == LINK}
    for use in proposal.uses.values():
        if use.step in likeness and not use.restates:
            likeness[use.step] = max(likeness[use.step], use.likeness)
    names = [
        found.named[s - OPS - found.starts[2]] for s, kind in zip(proposal.steps, kinds, strict=True) if kind == NAMED
    ]
    rivals = sum(math.exp(ranked[0].cost - each.cost) for each in ranked if each is not reading)
    own = math.exp(ranked[0].cost - reading.cost)
    return {
        "base": 1.0,
        "cost": min(proposal.cost, 8.0),
        "odds": _logit(math.exp(-proposal.cost)),
        "lead": _logit(own / (own + rivals)),
        "refusal": _logit(search.beam.refusal),
        "refusal_share": search.beam.refusal / (search.beam.refusal + math.exp(-proposal.cost) + 1e-9),
        "any_word_unused": bool(known),
        "words_unused": known / len(proposal.uses or [0]),
        "name_unused": unused_names(search, proposal) > 0,
        "word_passed_over": passed_over(search, proposal) > 0,
        "loosest_relation": max((1 - value for value in likeness.values() if value), default=0),
        "unsaid_relations": min(2, sum(not value for value in likeness.values())),
        "loosest_name": max((1 - each.match.quality for each in names), default=0),
        "steps": math.log(len(kinds)),
        "after_empty": any(each.is_empty and each.proposal.cost < proposal.cost for each in ranked),
    }


def confidence(calibration: Mapping[str, float], found: Mapping[str, float]) -> float:
    score = sum(calibration.get(name, 0.0) * value for name, value in found.items())
    return 1 / (1 + math.exp(-max(score, -30.0)))


def _logit(probability: float) -> float:
    probability = min(max(probability, EDGE), 1 - EDGE)
    return math.log(probability / (1 - probability))
