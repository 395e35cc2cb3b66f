"""Fits the weights of the full method's cost, and writes them to qga/full/weights.toml.

    python -m benchmarks.fitting DATA WORK

Each round searches with the weights so far, and fits new ones to all the readings seen yet. WORK gets the databases,
and the readings, which `python -m benchmarks.accuracy` needs.
"""

import argparse
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import qga
from benchmarks.fitting.examples import Example, Reader
from benchmarks.fitting.graphs import EXAMPLES, loaded_graphs
from benchmarks.fitting.optimiser import PRIOR, fit, ranked_f1
from benchmarks.fitting.sampled import sampled_questions
from qga.full.pricing import WEIGHTS

SAMPLED = 80
HEADER = "# Written by `python -m benchmarks.fitting`. benchmarks/fitting/prior_weights.toml explains the features.\n"


def gather(graph, examples, weights):
    """The graph's own questions and its sampled ones, with more readings."""
    with qga.open(graph.db) as engine:
        if examples is None:
            examples = [list(map(Example, part)) for part in (graph.questions(), sampled_questions(engine, SAMPLED))]
        reader = Reader(engine)
        method = reader.method(weights)
        for part in examples:
            for example in part:
                reader.read(method, example)
    return examples


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("work", type=Path, metavar="WORK")
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    graphs = loaded_graphs(args.data, args.work)
    weights, examples = PRIOR, [None] * len(graphs)
    with ProcessPoolExecutor(len(graphs)) as pool:
        for number in range(1, args.rounds + 1):
            examples = list(pool.map(gather, graphs, examples, repeat(weights)))
            weights = fit(examples)
            scores = (f"{g.name} {ranked_f1(own, weights):.3f}" for g, (own, _) in zip(graphs, examples, strict=True))
            print(f"round {number}:", ", ".join(scores), file=sys.stderr)
    (args.work / EXAMPLES).write_bytes(pickle.dumps(examples))
    WEIGHTS.write_text(HEADER + "".join(f"{name} = {weight}\n" for name, weight in weights.items()))


if __name__ == "__main__":
    main()
