"""A relation that is asked of things whose mediators have it: a product's price is that of its offer."""

from collections.abc import Sequence

import numpy as np

from qga.assembly.beam import Walk
from qga.assembly.steps import LINK, MAX_STEPS, OPS, Grammar, Op, State
from qga.linking.schema_names import Floats
from qga.model.fit import RETURNS, SHARE


def with_mediators(walk: Walk, grammar: Grammar, fit: Floats, is_mediated: Sequence[bool]) -> Walk:
    """Crosses a mediator before each link that nothing like its vertex has, if one leads to it."""
    if not any(is_mediated) or len(walk.costs) > MAX_STEPS - 2:
        return walk
    state, costs, crossed = State(), [], [False]
    for step, cost in zip(walk.state.steps, walk.costs, strict=True):
        taken, here = [step], state.path[-1]
        if grammar.kind_of[step] == LINK:
            ends, link = [end for end in (here.link, here.described) if end >= 0], step - OPS
            if ends and not grammar.follows[ends, link].any() and state.kinds[1] not in (Op.NOT, Op.OR):
                count = len(is_mediated)
                shares = fit[ends, :count, SHARE].min(axis=0) * fit[:count, link, SHARE] * is_mediated
                shares *= 1 - np.maximum(fit[:count, link, RETURNS], fit[here.link, :count, RETURNS])
                taken = [OPS + int(shares.argmax()), step] if shares.any() else taken
            crossed.append(len(taken) > 1)
        elif step == Op.BACK and crossed.pop():
            taken = [step, step]
        for each in taken:
            state = grammar.after(state, each)
        costs += [0.0] * (len(taken) - 1) + [cost]
    return Walk(walk.cost, state, tuple(costs))
