import argparse
import json
import sys
import time
from pathlib import Path

import qga
from benchmarks import paper_experiments
from benchmarks.paper_experiments.parts import PARTS, Bench
from benchmarks.paper_experiments.plots import draw
from benchmarks.paper_experiments.tables import refreshed, tables
from qga.errors import QgaError
from qga_plugin.evaluation.qald import read_questions
from training.graphs import database

DATA_SETS = {
    "DBpedia": ("dbpedia/core", ["dbpedia/qald6-train.core.json", "dbpedia/lcquad-train.json"]),
    "Freebase": ("freebase/freebase.nt.gz", ["freebase/webqsp-train.json"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=paper_experiments.__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--parts", nargs="*", choices=PARTS, default=list(PARTS), help="default: all")
    parser.add_argument("--sample", type=int, default=100, help="for sweeps and bounds; the oracle takes twice as many")
    parser.add_argument("--docs", type=Path, help="rewrite the tables of evaluation.md in this folder, and its images")
    args = parser.parse_args()
    if args.sample < 1:
        parser.error("--sample must be at least 1")

    record = args.work / "results.json"
    results = json.loads(record.read_text()) if record.exists() else {}
    for graph, (dump, question_files) in DATA_SETS.items() if args.parts else ():
        sets = [read_questions(args.data / file) for file in question_files]
        fifths, questions = [each for own in sets for each in own[4::5]], [each for own in sets for each in own]
        with qga.open(database(graph.lower(), args.data / dump, args.work)) as engine:
            bench = Bench(engine, fifths, questions, args.sample)
            for part in args.parts:
                began = time.process_time()
                results.setdefault(part, {})[graph] = PARTS[part](bench)
                record.write_text(json.dumps(results))
                print(f"{graph}, {part}: {time.process_time() - began:.0f} s of CPU", file=sys.stderr)

    print("\n\n".join(tables(results).values()))
    draw(results, (args.docs or args.work) / "images")
    if args.docs:
        page = args.docs / "evaluation.md"
        page.write_text(refreshed(page.read_text(encoding="utf-8"), tables(results)), encoding="utf-8")


if __name__ == "__main__":
    try:
        main()
    except (QgaError, OSError) as error:
        sys.exit(str(error))
