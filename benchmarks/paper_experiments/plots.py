"""The paper's figures, redrawn: a panel for each data set."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from benchmarks.paper_experiments.parts import Figures
from benchmarks.paper_experiments.tables import SYSTEMS


def sweep_n(axes: Axes, figures: Figures) -> None:
    _sweep(axes, figures["N"], "N, the most segmentations")


def sweep_k(axes: Axes, figures: Figures) -> None:
    _sweep(axes, figures["k"], "k, the most candidates for a term")


def _sweep(axes: Axes, points: Figures, setting: str) -> None:
    values = list(map(int, points))
    times = axes.twinx()
    lines = axes.plot(values, [point["mean_f1"] for point in points.values()], "o-", label="mean F1")
    lines += times.plot(values, [point["assembly_ms"] for point in points.values()], "s:C1", label="Phase II")
    axes.set(xlabel=setting, xticks=values, ylabel="mean F1", ylim=(0, 0.8))
    times.set(ylabel="mean CPU ms", ylim=(0, 1.1 * max(point["assembly_ms"] for point in points.values())))
    axes.legend(handles=lines, loc="lower right")


def bounds(axes: Axes, figures: Figures) -> None:
    for (name, points), marker in zip(figures.items(), "os^v", strict=True):
        values = list(map(int, points))
        axes.plot(values, [point["search_ms"] for point in points.values()], marker=marker, label=name)
    axes.set(xlabel="k, the most candidates for a term", xticks=values, ylabel="search, mean CPU ms", yscale="log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    axes.legend(ncols=2)


def response(axes: Axes, figures: Figures) -> None:
    for name in ("full", "transe", "dpbf", "sumg"):
        axes.ecdf(figures[name]["ms"], label=SYSTEMS[name].strip("`"))
    axes.set(xscale="log", xlabel="response time, CPU ms", ylabel="share of questions done")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower right")


PLOTS = {
    "sweep-n": ("sweeps", sweep_n),
    "sweep-k": ("sweeps", sweep_k),
    "bounds": ("bounds", bounds),
    "response": ("systems", response),
}


def draw(results: Figures, folder: Path) -> None:
    """Those whose part has been run."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, (part, panel) in PLOTS.items():
        if part in results:
            figure = Figure(figsize=(9, 3.2), layout="constrained")
            for axes, graph in zip(
                figure.subplots(1, len(results[part]), squeeze=False)[0], results[part], strict=True
            ):
                axes.set_title(graph)
                panel(axes, results[part][graph])
            figure.savefig(folder / f"paper-{name}.png", dpi=100)
