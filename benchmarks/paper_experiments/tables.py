"""The results as Markdown tables, with the paper's figures beside them. Each takes one part's figures by data set."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean, stdev

from benchmarks.paper_experiments import published
from benchmarks.paper_experiments.parts import BOUND_K_VALUES, Figures
from benchmarks.paper_experiments.systems import EXECUTION

SYSTEMS = {
    "transe": "QGA + TransE",
    "cooccur": "QGA + Cooccur",
    "tfidf": "QGA + TFIDF",
    "dpbf": "DPBF",
    "sumg": "SUMG",
    "full": "`--method full`",
}
STEPS = {
    "item mapping": "RDF item mapping",
    "term graph": "Build the candidate term graph",
    "top-N cliques": "Find the top N maximal cliques",
    "bipartite graph": "Build the bipartite graph, predict relations",
    "search": "Run the QGA algorithm",
    EXECUTION: "Run the SPARQL",
}
ABSENT = "–"

Rows = Iterator[Sequence[object]]


def accuracy(results: Figures) -> Rows:
    """Leaves out `full`, which was fitted on these questions and is scored elsewhere."""
    measures = "Mean F1", "Recall", "Precision", "QALD F", "Paper: R / P / F", "Lead over TransE", "No answer"
    yield "Graph", "System", "Questions", *measures
    for graph, figures in results.items():
        for name, published_scores in published.ACCURACY[graph].items():
            if name not in figures:
                continue
            each = figures[name]
            ours = (f"{each[measure]:.3f}" for measure in ("mean_f1", "recall", "precision", "qald_f"))
            over_transe = ABSENT if name == "transe" else lead(each["f1"], figures["transe"]["f1"])
            theirs = _slashed(published_scores, ".2f")
            yield graph, SYSTEMS[name], each["questions"], *ours, theirs, over_transe, f"{each['unanswered']:.0%}"


def lead(scores: Sequence[float], others: Sequence[float]) -> str:
    """The mean difference on the same questions, with its 95% interval by the normal approximation."""
    gaps = [score - other for score, other in zip(scores, others, strict=True)]
    interval = f" ± {1.96 * stdev(gaps) / math.sqrt(len(gaps)):.3f}" if len(gaps) > 1 else ""
    return f"{fmean(gaps):+.3f}{interval}"


def sweeps(results: Figures) -> Rows:
    yield "Graph", "Setting", "Values", "Mean F1", "Candidates a term"
    for graph, figures in results.items():
        for name, points in figures.items():
            scores = _slashed((point["mean_f1"] for point in points.values()), ".3f")
            candidates = (point["candidates"] for point in points.values() if name == "k")
            yield graph, name, " / ".join(points), scores, _slashed(candidates, ".1f")


def bounds(results: Figures) -> Rows:
    yield (
        "Graph",
        "Bound",
        f"States at k = {_slashed(BOUND_K_VALUES, 'd')}",
        "Search, ms",
        "Mean F1 at 10",
        "Paper: states",
    )
    for graph, figures in results.items():
        for name, points in figures.items():
            ours = (_slashed((point[key] for point in points.values()), ".1f") for key in ("states", "search_ms"))
            theirs = _slashed(published.STATES[graph].get(name, ()), ",.0f")
            yield graph, f"`{name}`", *ours, f"{points['10']['mean_f1']:.3f}", theirs


def steps(results: Figures) -> Rows:
    yield "Step, mean ms", *(title for graph in results for title in (graph, f"Paper: {graph}"))
    for number, (step, title) in enumerate(STEPS.items()):
        pairs = (
            (each["transe"]["steps_ms"][step], published.STEPS_MS[graph][number]) for graph, each in results.items()
        )
        yield title, *(cell for ours, theirs in pairs for cell in (f"{ours:.2f}", theirs))
    pairs = ((each["transe"]["mean_ms"], published.OVERALL_MS[graph]) for graph, each in results.items())
    yield "Overall", *(cell for ours, theirs in pairs for cell in (f"{ours:.2f}", theirs))


def response(results: Figures) -> Rows:
    yield (
        "Graph",
        "System",
        "Median ms",
        "Mean ms",
        "Median against `full`",
        "Mean against QGA + TransE",
        "Over the limit",
    )
    for graph, figures in results.items():
        for name in ("full", "transe", "dpbf", "sumg"):
            each = figures[name]
            times = f"{each['median_ms']:.1f}", f"{each['mean_ms']:.1f}"
            ratios = each["median_ms"] / figures["full"]["median_ms"], each["mean_ms"] / figures["transe"]["mean_ms"]
            yield graph, SYSTEMS[name], *times, *(f"{ratio:.1f}×" for ratio in ratios), each["over_limit"]


TABLES = {
    "accuracy": ("systems", accuracy),
    "costs": ("costs", accuracy),
    "sweeps": ("sweeps", sweeps),
    "bounds": ("bounds", bounds),
    "steps": ("systems", steps),
    "response": ("systems", response),
}


def tables(results: Figures) -> dict[str, str]:
    """Those whose part has been run."""
    return {name: _markdown(rows(results[part])) for name, (part, rows) in TABLES.items() if part in results}


def refreshed(page: str, new_tables: dict[str, str]) -> str:
    """The page with each table replaced that follows a line `<!-- table: NAME -->`."""

    def replacement(old: re.Match[str]) -> str:
        return f"{old[1]}\n\n{new_tables[old[2]]}\n" if old[2] in new_tables else old[0]

    return re.sub(r"(<!-- table: (\w+) -->)\n(?:\n(?:\|.*\n)+)?", replacement, page)


def _markdown(rows: Rows) -> str:
    head, *body = rows
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (head, ["---"] * len(head), *body))


def _slashed(numbers: Iterable[float], style: str) -> str:
    return " / ".join(format(number, style) for number in numbers) or ABSENT
