"""A log-linear model over each question's readings: the weights make the readings with the best answers likely."""

import tomllib
from pathlib import Path
from statistics import fmean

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

# The training questions cannot price everything. All have answers, so none shows what an honest empty answer is worth.
# Few name two things, count, or ask for text, so the fit would rather drop a word than take it for one of those.
LEAST = {
    "answer_unlike_first": 1.3,
    "between": 4.0,
    "empty": 1.0,
    "name_lower_case": 1.0,
    "relation_class_word": 2.5,
    "relation_named": 1.5,
    "relation_rival": 3.0,
    "relation_sibling": 2.5,
    "restate_named": 2.0,
    "restate_range_class": 0.7,
    "restate_range_wider": 0.7,
    "split_compound": 0.7,
    "unused_marked": 1.0,
    "unused_name": 3.0,
    "unused_schema_word": 1.0,
}
MOST = {
    "answer_text": 0.6,
    "attach": 0.5,
    "attach_again": 1.0,
    "attach_to_name": 0.8,
    "between": 4.0,
    "count": 1.2,
    "empty": 2.5,
    "implicit_onward": 1.6,
    "link_absent": 0.5,
    "link_to_mediator": 1.0,
    "name_literal": 1.2,
    "name_surname": 1.0,
}


def ranked_f1(examples, weights):
    """The mean F1 of the readings that these weights put first, among those gathered."""

    def best(example):
        costs = {
            sparql: sum(weights[name] * value for name, value in features.items())
            for sparql, features in example.features.items()
        }
        return example.f1[min(costs, key=costs.get)] if costs else 0

    return fmean(map(best, examples))


def fit(graphs, dropped=()):
    """`graphs` holds each graph's own examples and its sampled ones. The features in `dropped` get no weight."""
    sampled = [example for _, examples in graphs for example in examples]
    names = list(PRIOR)
    columns, prior = {name: column for column, name in enumerate(names)}, np.array(list(PRIOR.values()))
    cells, worth, starts, importance = [], [], [], []
    for examples, share in [*((examples, 1) for examples, _ in graphs), (sampled, SAMPLED_SHARE)]:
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

    bounds = [(0.0, 0.0) if name in dropped else (LEAST.get(name, 0.0), MOST.get(name)) for name in names]
    best = minimize(loss, prior, jac=True, method="L-BFGS-B", bounds=bounds).x
    return {name: round(float(weight), 2) for name, weight in zip(names, best, strict=True)}
