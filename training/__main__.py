"""Trains the reader.

    python -m training --data DATA --work WORK --out qga/model/weights
    python -m training --graph dump.ttl --questions questions.json --work WORK --out my-weights

The first makes the shipped weights from the public data. The second tunes them on your own graph and questions.
Run the same command again to go on after a stop.
"""

import argparse
import os
import sys
from pathlib import Path

from qga.errors import QgaError
from qga.model.network import SHIPPED
from training.corpus import evaluated_wordings, made_up_sources, own_source, public_sources

BATCHES, TUNING_BATCHES = 13_000, 600
REHEARSED_GRAPHS, REHEARSED_SEARCHES = 12, 200
"""Tuning goes over some made-up graphs again, so that what the questions do not show is not forgotten."""


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"must be a whole number above 0, not {text!r}")
    return int(text)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python -m training", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, metavar="DIR", help="the public graphs and questions; trains from nothing")
    parser.add_argument("--graph", type=Path, metavar="PATH", help="your own dump, as qga-load takes it")
    parser.add_argument("--questions", type=Path, nargs="+", default=[], metavar="FILE", help="in QALD's format")
    parser.add_argument(
        "--work", type=Path, required=True, metavar="DIR", help="for databases, examples and checkpoints"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where the weights are written")
    parser.add_argument("--without", nargs="+", default=[], metavar="NAME", help="public graphs to leave out")
    parser.add_argument(
        "--batches", type=_positive, help=f"default: {BATCHES} from nothing, {TUNING_BATCHES} for tuning"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=_positive, default=min(os.cpu_count() or 1, 4), help="cores to use")
    arguments = parser.parse_args()
    if not (arguments.data or arguments.graph) or bool(arguments.graph) != bool(arguments.questions):
        parser.error("give --data, or --graph with --questions, or all three")
    return arguments


def main() -> int:
    arguments = _arguments()
    try:
        from training.run import Run
    except ModuleNotFoundError as error:
        print(f"training: {error.name} is missing; run: pip install '.[train]'", file=sys.stderr)
        return 1
    try:
        if arguments.data:
            sources = public_sources(arguments.data)
        else:
            sources = [each for each in made_up_sources(REHEARSED_SEARCHES) if not each.is_held_out][::8][
                :REHEARSED_GRAPHS
            ]
        if unknown := set(arguments.without) - {each.name for each in sources}:
            raise QgaError(f"there is no graph called {min(unknown)} to leave out")
        barred = evaluated_wordings(sources)
        sources = [each for each in sources if each.name not in arguments.without]
        sources += [own_source(arguments.graph, arguments.questions)] if arguments.graph else []
        batches = arguments.batches or (BATCHES if arguments.data else TUNING_BATCHES)
        start = None if arguments.data else SHIPPED
        Run(sources, barred, arguments.work, arguments.out, batches, arguments.seed, arguments.jobs, start).train()
    except (QgaError, OSError) as error:
        print(f"training: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("training: stopped; the same command goes on from here", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
