"""The accuracy and the calibration of the default method, on questions that it was never trained on.

    python -m benchmarks.accuracy DATA WORK [--weights DIR] [--only TEXT] [--ablation] [--plot FILE.png]

DATA holds the public graphs and questions, and WORK gets their databases.
"""

import argparse
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import fields, replace
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean

import qga
from benchmarks.question_sets import ALL_OF_WEBQSP, SETS
from qga.checking.ranking import Terms
from qga.errors import KeywordError
from qga.settings import MIN_CONFIDENCE
from qga_plugin.evaluation.marking import mark_table, mark_values
from qga_plugin.evaluation.qald import read_questions, values
from qga_plugin.evaluation.trials import Trial
from training.graphs import database

BINS = 5
THRESHOLDS = [twentieths / 20 for twentieths in range(20)]


def guess(engine, question):
    trial = Trial(question)
    try:
        readings = engine.interpret(question.text, n=1)
    except KeywordError:
        return trial
    for reading in readings:
        trial.confidence, trial.sparql = reading.confidence, reading.sparql
        if question.rows:
            trial.guess = mark_table(engine.table(reading), question)
        else:
            trial.guess = mark_values(values(answer.term for answer in engine.answers(reading)), question)
    return trial


def _ask(job):
    db, questions, settings, terms = job
    with qga.open(db, **settings) as engine:
        engine._method.get().terms = terms
        return {title: [guess(engine, question) for question in own] for title, own in questions.items()}


def trials_of(sets, data, work, jobs=1, terms=None, **settings):
    """By the title of each set."""
    by_graph = defaultdict(dict)
    for title, question_set in sets.items():
        for name, dump, questions in question_set.parts(data):
            by_graph[database(name, dump, work)][title] = questions
    trials = {title: [] for title in sets}
    with ProcessPoolExecutor(jobs, get_context("spawn")) as pool:
        for found in pool.map(_ask, [(db, own, settings, terms or Terms()) for db, own in by_graph.items()]):
            for title, own in found.items():
                trials[title] += own
    return trials


def mean_f1(trials, threshold=0.0):
    scores = [trial.mark_at(threshold).score.f1 for trial in trials if trial.question.is_answerable]
    return fmean(scores) if scores else None


def wrong(trials, threshold=0.0):
    return fmean(trial.mark_at(threshold).wrong for trial in trials)


def calibration_error(trials):
    """Of the best readings that have rows, in bins of equal width."""
    bins = defaultdict(list)
    for trial in trials:
        if trial.guess.got:
            bins[min(int(trial.confidence * BINS), BINS - 1)].append(trial.confidence - (not trial.guess.wrong))
    return sum(abs(sum(gaps)) for gaps in bins.values()) / sum(map(len, bins.values()))


def pooled(trials):
    return [trial for title, own in trials.items() if not SETS.get(title, ALL_OF_WEBQSP).is_copy for trial in own]


def row(*cells):
    shown = ("–" if cell is None else f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(shown) + " |", flush=True)


def scores(title, own):
    row(title, len(own), mean_f1(own), wrong(own), mean_f1(own, MIN_CONFIDENCE), wrong(own, MIN_CONFIDENCE))


def report(trials):
    row("Set", "Questions", "F1, always guessing", "Wrong", "F1, by default", "Wrong")
    print("|---" + "|---:" * 5 + "|")
    for title, own in {**trials, "Pooled": pooled(trials)}.items():
        if own:
            scores(title, own)
    if any(trial.guess.got for trial in pooled(trials)):
        print(f"\nExpected calibration error, pooled: {calibration_error(pooled(trials)):.3f}")


def ablation(run):
    variants = {"Nothing": {}, "The sentence model": {"model": "none"}, "The beam (`-N 1`)": {"N": 1}}
    variants |= {f"The term `{term.name}`": {"terms": replace(Terms(), **{term.name: 0.0})} for term in fields(Terms)}
    print()
    row("Without", "F1, always guessing", "Wrong")
    print("|---|---:|---:|")
    for title, settings in variants.items():
        trials = pooled(run(**settings))
        row(title, mean_f1(trials), wrong(trials))


def full_against_core(data, work, full_db):
    """The kept fifth of QALD-6, among the 6 million labels of the full DBpedia slice."""
    [(name, dump, fifth)] = SETS["QALD-6"].parts(data)
    on_full = {each.id: each for each in read_questions(data / "dbpedia/qald6-train.full.json")}
    both = [each for each in fifth if each.id in on_full]
    trials = {}
    for title, db, questions in (
        ("QALD-6 on core", database(name, dump, work), both),
        ("QALD-6 on full", full_db, [on_full[each.id] for each in both]),
    ):
        trials |= _ask((db, {title: questions}, {}, Terms()))
    for title, own in trials.items():
        scores(title, own)


def plot(trials, path):
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(6, 3.6), layout="constrained")
    for title, is_answerable in ("Questions with an answer", True), ("Questions without one", False):
        own = [trial for trial in trials if trial.question.is_answerable == is_answerable]
        answered = [fmean(trial.mark_at(threshold).got > 0 for trial in own) for threshold in THRESHOLDS]
        (line,) = axes.plot(THRESHOLDS, answered, label=f"{title}: answered")
        axes.plot(
            THRESHOLDS, [wrong(own, t) for t in THRESHOLDS], "--", color=line.get_color(), label=f"{title}: wrong"
        )
    axes.axvline(MIN_CONFIDENCE, color="grey", linewidth=0.8)
    axes.set(xlabel="Least confidence (the grey line is the default)", ylabel="Share of the questions", ylim=(0, 1))
    axes.legend(fontsize=8, frameon=False)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("work", type=Path, metavar="WORK")
    parser.add_argument("--weights", metavar="DIR")
    parser.add_argument("--only", default="", metavar="TEXT", help="the sets whose titles hold this")
    parser.add_argument("--left-out", action="store_true", help="all of WebQuestionsSP, for weights that never saw it")
    parser.add_argument("--ablation", action="store_true", help="also without each hand-set term, and more")
    parser.add_argument("--full", type=Path, metavar="DB", help="also QALD-6 on this load of the full DBpedia slice")
    parser.add_argument("--plot", type=Path, metavar="FILE")
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    sets = {title: own for title, own in SETS.items() if args.only in title}
    sets = {"All of WebQuestionsSP": ALL_OF_WEBQSP} if args.left_out else sets

    def run(sets, **settings):
        return trials_of(sets, args.data, args.work, args.jobs, weights=args.weights, **settings)

    report(trials := run(sets))
    if args.full:
        full_against_core(args.data, args.work, args.full)
    if args.plot:
        plot(pooled(trials), args.plot)
    if args.ablation:
        ablation(lambda **settings: run({title: own for title, own in sets.items() if not own.is_copy}, **settings))


if __name__ == "__main__":
    main()
