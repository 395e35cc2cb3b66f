"""`qga-eval`: accuracy, and time a step, on a file of questions."""

import argparse
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import qga
from qga.errors import BackendError
from qga_plugin.commands.command_line import command_parser, run, settings_from
from qga_plugin.evaluation.qald import FIELDS, read_questions
from qga_plugin.results.chances import two_places

_EXAMPLES = """\
  qga-eval qald-9-test.json --db dbpedia-db
  qga-eval questions.json --misses
  qga-eval questions.json --field string --language de
  qga-eval questions.json --method paper --cost tfidf --format json"""


def main(argv: Sequence[str] | None = None) -> int:
    parser = command_parser("qga-eval", "Measure accuracy and speed on questions with known answers.", _EXAMPLES)
    parser.add_argument("file", metavar="QALD_FILE", help="questions and answers in QALD's JSON or XML format")
    parser.add_argument("--format", choices=("table", "json"), default="table", help="of the report (default: table)")
    parser.add_argument(
        "--field", choices=FIELDS, default=FIELDS[0], help="search for the keywords (default) or the whole question"
    )
    parser.add_argument("--language", metavar="TAG", help="ask in this language (default: en, else the first given)")
    parser.add_argument("--misses", action="store_true", help="also list each question not answered exactly")
    args = parser.parse_args(argv)
    return run(lambda: _evaluate(args))


def _evaluate(args: argparse.Namespace) -> None:
    questions = read_questions(args.file, field=args.field, language=args.language)

    from qga_loaders.errors import printable
    from qga_loaders.reporting.progress import Progress
    from qga_plugin.evaluation.trials import misses, run_trial, summary

    progress, trials = Progress(), []
    with qga.open(args.db, **asdict(settings_from(args))) as engine:
        # An endpoint that is down is one error, not a score of nought.
        engine.backend.select("SELECT ?s WHERE { ?s ?p ?o } LIMIT 1")
        engine.warm()
        with progress.stage("asking", len(questions), "questions") as advance:
            for question in questions:
                trials.append(run_trial(engine, question))
                if trials[-1].error:
                    progress.warn(f"question {question.id}: {trials[-1].error}")
                advance(1)
    if all(trial.error for trial in trials):
        raise BackendError(f"every question failed; the last: {trials[-1].error}")
    report = summary(trials) | ({"misses": misses(trials)} if args.misses else {})
    print(json.dumps(report, indent=2) if args.format == "json" else "\n".join(map(printable, _table(report))))


def _table(report: Mapping[str, Any]) -> Iterator[str]:
    for miss in report.get("misses", ()):
        outcome = miss["error"] or f"got {miss['got']}, gold {miss['gold']}, both {miss['both']}"
        if miss["withheld"]:
            outcome = f"withheld at confidence {two_places(miss['confidence'])}"
        runner_up = f"; reading {miss['right_rank']} is right" if miss["right_rank"] else ""
        yield f"{miss['id']}  {miss['keywords']}  ({outcome}{runner_up})"
    if report.get("misses"):
        yield ""
    yield f"questions             {report['questions']}"
    yield f"with an answer        {report['answerable']}"
    yield f"mean F1               {report['mean_f1']:.3f}"
    yield f"wrong                 {report['wrong']:.1%}"
    yield f"withheld              {report['withheld']}"
    yield f"QALD-6 F measure      {report['qald_f']:.3f}"
    yield f"exact answers         {report['exact']} ({report['exact'] / max(report['answerable'], 1):.1%})"
    yield f"right in the best 5   {report['top5']:.1%}"
    yield f"errors                {report['errors']}"
    yield f"time a question       median {report['p50_ms']} ms, 95th percentile {report['p95_ms']} ms"
    yield ""
    yield "--min-confidence  answered  mean F1   wrong"
    for row in report["thresholds"]:
        yield f"{row['min_confidence']:16.1f}{row['answered']:10.1%}{row['mean_f1']:9.3f}{row['wrong']:8.1%}"
    yield ""
    yield "mean time a step"
    for step, millis in report["steps_ms"].items():
        yield f"  {step:<17}{millis:7.2f} ms"
