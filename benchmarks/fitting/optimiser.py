"""A log-linear model over each question's readings: the weights make the readings with the best answers likely."""

import tomllib
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

PRIOR = tomllib.loads(Path(__file__).with_name("prior_weights.toml").read_text())
STIFFNESS = 0.35
"""How hard each weight is drawn back to its prior, against the log-likelihood of one question."""
QUESTIONS_A_GRAPH = 400
"""Each graph weighs as this many questions, however many it has."""
SAMPLED_SHARE = 0.5
"""All the sampled searches weigh as this much of a graph."""
LEAST_F1 = 0.4
DOUBT = 0.02
"""The chance that a question's best reading is right by accident, which keeps such questions from ruling the fit."""

# The training questions cannot price everything. All have answers, so none shows what an honest empty answer is worth;
# and few name two things, so the fit would rather drop a second name than join it.
LIMITS = {
    "empty": (1.0, 2.5),
    "link_absent": (0.0, 2.5),
    "relation_rival": (3.0, None),
    "between": (4.0, 4.0),
    "unused_name": (3.0, None),
    "unused_marked": (1.0, None),
    "restate_named": (2.0, None),
    "relation_named": (1.5, None),
    "relation_class_word": (2.5, None),
    "answer_unlike_first": (1.3, None),
    "restate_range_class": (0.7, None),
    "restate_range_wider": (0.7, None),
    "name_surname": (0.0, 1.0),
    "name_lower_case": (1.0, None),
    "unused_schema_word": (1.0, None),
    "attach": (0.0, 0.5),
    "attach_again": (0.0, 1.0),
    "attach_to_name": (0.0, 0.8),
    "implicit_onward": (0.0, 1.6),
}


def fit(graphs, sampled=(), dropped=()):
    """`graphs` holds a list of examples for each graph. The features in `dropped` get no weight."""
    names = list(PRIOR)
    columns, prior = {name: column for column, name in enumerate(names)}, np.array(list(PRIOR.values()))
    cells, worth, starts, importance = [], [], [], []
    for examples, share in [*((examples, 1) for examples in graphs), (sampled, SAMPLED_SHARE)]:
        for example in examples:
            f1 = np.array([example.f1[sparql] for sparql in example.features])
            if f1.max(initial=0) >= LEAST_F1:
                starts.append(len(worth))
                importance.append(f1.max() * share * QUESTIONS_A_GRAPH / len(examples))
                for row, features in enumerate(example.features.values(), len(worth)):
                    cells += [(value, row, columns[name]) for name, value in features.items()]
                worth += list((f1 / f1.max()) ** 4)
    values, rows, places = zip(*cells, strict=True)
    table = sparse.csr_matrix((values, (rows, places)), shape=(len(worth), len(names)))
    worth, importance = np.array(worth), np.array(importance)
    owner = np.repeat(np.arange(len(starts)), np.diff([*starts, len(worth)]))

    def loss(weights):
        costs = table @ weights
        chances = np.exp(np.minimum.reduceat(costs, starts)[owner] - costs)
        chances /= np.add.reduceat(chances, starts)[owner]
        expected = np.add.reduceat(chances * worth, starts)
        slope = (importance / (expected + DOUBT))[owner] * chances * (worth - expected[owner])
        drift = weights - prior
        return STIFFNESS * drift @ drift - importance @ np.log(
            expected + DOUBT
        ), 2 * STIFFNESS * drift + table.T @ slope

    bounds = [(0.0, 0.0) if name in dropped else LIMITS.get(name, (0.0, None)) for name in names]
    best = minimize(loss, prior, jac=True, method="L-BFGS-B", bounds=bounds).x
    return {name: round(float(weight), 2) for name, weight in zip(names, best, strict=True)}
