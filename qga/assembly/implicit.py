"""A relation that nobody typed is the usual one: a university has the USA as its country, and seldom as its state."""

from collections.abc import Sequence

import numpy as np

from qga.assembly.steps import CLASS, LINK, NAMED, OPS
from qga.index import Index
from qga.linking.candidates import Candidates
from qga.linking.links import Links
from qga.model.fit import SHARE
from qga.model.inputs import Inputs
from qga.model.matches import IMPLIED, INVERSE, NAME, SPAN, WORD

FAR_COMMONER = 4.0
"""The network sees whether a thing has a link, but hardly how often. So one that is this much commoner wins."""
SAID = 0.7
NEARLY_AS_NEAR = 0.1


def with_usual_link(
    index: Index, links: Links, found: Candidates, inputs: Inputs, steps: tuple[int, ...], kind_of: Sequence[int]
) -> tuple[int, ...]:
    """For steps that lead from a name back to things of some class."""
    if [kind_of[step] for step in steps[:3]] != [NAMED, LINK, CLASS] or links.forward[found.links[steps[1] - OPS]]:
        return steps
    name, own, kind = (step - OPS for step in steps[:3])
    roles = np.array(found.links)
    is_free = (inputs.matches[:, name, SPAN] == 0) & (inputs.matches[:, kind, WORD] < SAID)
    said = inputs.matches[is_free, : len(roles)][..., [WORD, NAME, INVERSE, IMPLIED]].max(axis=(0, 2), initial=0)
    if said[own] >= SAID:
        return steps
    traits, counts = index.traits(found.named[name - found.starts[2]].nodes[0])
    times = (roles[:, None] == traits) @ counts
    expected = times * inputs.fit[: len(roles), kind, SHARE] ** 2 * ~links.forward[roles] * (1 - links.noise[roles])
    expected *= (said < SAID) & (said >= said[own] - NEARLY_AS_NEAR)
    usual = int(expected.argmax())
    return (steps[0], OPS + usual, *steps[2:]) if expected[usual] > FAR_COMMONER * max(expected[own], 1) else steps
