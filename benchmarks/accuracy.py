"""The accuracy of the full method: as it ships, on a graph left out of the fit, and without each ingredient.

    python -m benchmarks.fitting DATA WORK
    python -m benchmarks.accuracy DATA WORK [--full DB]

DB is the database of DBpedia's full slice, which `python -m benchmarks.loading scale DATA --keep DB` leaves.
"""

import argparse
import pickle
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

import qga
from benchmarks.fitting.examples import Example, Reader
from benchmarks.fitting.graphs import EXAMPLES, Graph, loaded_graphs
from benchmarks.fitting.optimiser import PRIOR, fit, ranked_f1
from qga.full.method import Effort

RIGHT = 0.9
"""The F1 from which a reading counts as right."""
INGREDIENTS = {
    "TransE": "triple",
    "the check against the store": "empty",
    "quality and popularity of names": "name_",
    "statistics of links and classes": "link_|implicit_(few|minor|unlikely|rare)|kind_(unlikely|unseen|rare|noise)",
    "direction of relations": "relation_backward|voice",
    "word order": "order_|restate_misplaced|attach_(gap|word|again_gap)|gauge_(gap|word_)|answer_not_first",
    "compounds and commas": "split_|joined_|restate_unbonded",
    "the kind of answer": "answer_(?!not_first)",
}


def searched(graph, weights=None, field="keywords", n=1, model=None):
    """By question, the F1 of each of its best readings."""
    with qga.open(graph.db) as engine:
        reader = Reader(engine, model)
        method = reader.method(weights)
        return {q.id: reader.read(method, Example(q), n, Effort()) or [0] for q in graph.questions(field)}


def mean_first(scores):
    return fmean(f1[0] for f1 in scores)


def row(title, figures):
    print(f"| {title} | " + " | ".join(f"{figure:.3f}" for figure in figures) + " |", flush=True)


def heading(title, graphs):
    print(f"\n| {title} | " + " | ".join(graph.name for graph in graphs) + " |\n|---" + "|---:" * len(graphs) + "|")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("work", type=Path, metavar="WORK")
    parser.add_argument("--full", type=Path, metavar="DB")
    args = parser.parse_args()
    if not (args.work / EXAMPLES).exists():
        parser.error("run python -m benchmarks.fitting first, with the same folders")
    graphs, examples = loaded_graphs(args.data, args.work), pickle.loads((args.work / EXAMPLES).read_bytes())

    with ProcessPoolExecutor(len(graphs)) as pool:

        def means(*weights, **options):
            return [mean_first(found.values()) for found in pool.map(partial(searched, **options), graphs, *weights)]

        heading("Mean F1", graphs)
        shipped = list(pool.map(searched, graphs))
        row("Keywords", [mean_first(found.values()) for found in shipped])
        row("Whole questions", means(field="string"))
        row(
            "Weights fitted to the other three graphs",
            means([fit([e for e in examples if e is not own]) for own in examples]),
        )
        row("Weights before fitting", means([PRIOR] * len(graphs)))
        row("Without the sentence model", means(model="none"))
        five = pool.map(partial(searched, n=5), graphs)
        row(
            "Share with a right reading in the best 5",
            [fmean(max(f1) >= RIGHT for f1 in found.values()) for found in five],
        )

    heading("Ranked again, without", graphs)
    for title, pattern in {"nothing": "$", **INGREDIENTS}.items():
        weights = fit(examples, dropped=[name for name in PRIOR if re.match(pattern, name)])
        row(title, [ranked_f1(own, weights) for own, _ in examples])

    if args.full:
        full = searched(Graph("full", args.full, args.data / "dbpedia/qald6-train.full.json"))
        both = shipped[0].keys() & full.keys()
        on_core, on_full = (mean_first(found[number] for number in both) for found in (shipped[0], full))
        print(f"\nOn the {len(both)} questions of both DBpedia slices: core {on_core:.3f}, full {on_full:.3f}")


if __name__ == "__main__":
    main()
