"""The results as Markdown tables, with the paper's figures beside them. Each takes one part's figures by data set."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean, stdev

from benchmarks.paper_experiments import published
from benchmarks.paper_experiments.parts import BOUND_K_VALUES, ORACLE_K_VALUES, Figures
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
    measures = "Mean F1", "Wrong", "Recall", "Precision", "QALD F", "Paper: R / P / F", "Lead over TransE"
    yield "Graph", "System", *measures, "Expressible: mean F1 / QALD F"
    for graph, figures in results.items():
        sizes = f"{graph}, {figures['transe']['questions']} ({figures['transe']['expressible']['questions']})"
        for name, each in figures.items():
            ours = (f"{each[measure]:.3f}" for measure in ("mean_f1", "wrong", "recall", "precision", "qald_f"))
            over_transe = ABSENT if name == "transe" else lead(each["f1"], figures["transe"]["f1"])
            theirs = _slashed(published.ACCURACY[graph].get(name, ()), ".2f")
            plain = _slashed((each["expressible"][measure] for measure in ("mean_f1", "qald_f")), ".3f")
            yield sizes, SYSTEMS[name], *ours, theirs, over_transe, plain


def oracle(results: Figures) -> Rows:
    most = str(ORACLE_K_VALUES[-1])
    ks = _slashed(ORACLE_K_VALUES, "d")
    yield "Graph", "System", f"Mean F1 at k = {ks}", f"Wrong at {most}", f"No answer at {most}", "Lead over TransE"
    for graph, figures in results.items():
        for name, points in figures.items():
            each, scores = points[most], _slashed((point["mean_f1"] for point in points.values()), ".3f")
            over_transe = ABSENT if name == "transe" else lead(each["f1"], figures["transe"][most]["f1"])
            shares = f"{each['wrong']:.3f}", f"{each['unanswered']:.3f}"
            yield f"{graph}, {each['questions']}", SYSTEMS[name], scores, *shares, over_transe


def transe(results: Figures) -> Rows:
    yield "TransE", *(title for graph in results for title in (f"{graph}: mean F1 / wrong", "Lead"))
    plain, *_ = names = list(next(iter(results.values())))
    for name in names:
        pairs = (
            (
                _slashed((each[name]["mean_f1"], each[name]["wrong"]), ".3f"),
                ABSENT if name == plain else lead(each[name]["f1"], each[plain]["f1"]),
            )
            for each in results.values()
        )
        yield name, *(cell for pair in pairs for cell in pair)


def lead(scores: Sequence[float], others: Sequence[float]) -> str:
    """The mean difference on the same questions, with its 95% interval by the normal approximation."""
    gaps = [score - other for score, other in zip(scores, others, strict=True)]
    interval = f" ± {1.96 * stdev(gaps) / math.sqrt(len(gaps)):.3f}" if len(gaps) > 1 else ""
    return f"{fmean(gaps):+.3f}{interval}"


def sweeps(results: Figures) -> Rows:
    yield "Graph", "Setting", "Values", "Mean F1", "Mean number of candidates for a term"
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
    "oracle": ("oracle", oracle),
    "transe": ("transe", transe),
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
