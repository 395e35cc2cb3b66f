"""A log-linear model over each question's readings: the weights make the readings with the best answers likely."""

import tomllib
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

PRIOR = tomllib.loads(Path(__file__).with_name("prior_weights.toml").read_text())
STIFFNESS = 1.0
"""How hard each weight is drawn back to its prior, against the log-likelihood of one question."""
QUESTIONS_A_GRAPH = 400
"""Each graph weighs as this many questions, however many it has."""
LEAST_F1 = 0.4
DOUBT = 0.02
"""The chance that a question's best reading is right by accident, which keeps such questions from ruling the fit."""

# Every training question has answers, so none can show what an honest empty answer is worth.
LIMITS = {"empty": (1.0, 2.5), "link_absent": (0.0, 2.5), "relation_rival": (3.0, None), "unused_name": (2.5, None)}


def fit(graphs):
    """`graphs` holds a list of examples for each graph."""
    names = list(PRIOR)
    columns, prior = {name: column for column, name in enumerate(names)}, np.array(list(PRIOR.values()))
    cells, worth, starts, importance = [], [], [], []
    for examples in graphs:
        for example in examples:
            f1 = np.array([example.f1[sparql] for sparql in example.features])
            if f1.max(initial=0) >= LEAST_F1:
                starts.append(len(worth))
                importance.append(f1.max() * QUESTIONS_A_GRAPH / len(examples))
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

    bounds = [LIMITS.get(name, (0.0, None)) for name in names]
    best = minimize(loss, prior, jac=True, method="L-BFGS-B", bounds=bounds).x
    return {name: round(float(weight), 2) for name, weight in zip(names, best, strict=True)}
