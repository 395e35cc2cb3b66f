"""`qga-search`: one search in the terminal."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import asdict

from qga.errors import SettingError
from qga_plugin.commands.command_line import command_parser, run, settings_from
from qga_plugin.results.parameters import LANGUAGE, LIMIT, RANK

_EXAMPLES = """\
  qga-search --demo "scientist graduate from university locate USA"
  qga-search --demo "population Paris" --rank 2 --min-confidence 0
  qga-search --db qga-db "films starring Tom Hanks" --format csv > films.csv
  qga-search --db qga-db "capital <http://dbpedia.org/resource/Georgia_(country)>" --explain
"""


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_intermixed_args(argv)
    if args.demo and args.db:
        parser.error("--demo searches the sample graph, so it cannot go with --db")
    try:
        for option in (RANK, LIMIT, LANGUAGE):
            if (text := getattr(args, option.name)) is not None:
                setattr(args, option.name, option.read(text, option.flag))
    except SettingError as error:
        parser.error(str(error))
    return run(lambda: _search(args))


def _parser() -> argparse.ArgumentParser:
    parser = command_parser("qga-search", "Search a graph by keywords, and show how they were read.", _EXAMPLES)
    parser.add_argument(
        "keywords", nargs="+", metavar="KEYWORDS", help="an <IRI> among them pins an entity, class or relation"
    )
    parser.add_argument("--demo", action="store_true", help="search the bundled sample graph")
    parser.add_argument("--format", choices=("table", "json", "csv", "sparql"), default="table", help="default: table")
    parser.add_argument("--explain", action="store_true", help="also show the terms, segmentations, costs and times")
    for option in (RANK, LIMIT, LANGUAGE):
        parser.add_argument(option.flag, metavar=option.metavar, help=option.help)
    return parser


def _search(args: argparse.Namespace) -> int:
    # Imported here, so that `--help` and misuse need not wait for numpy and rdflib.
    import qga
    from qga_plugin.demo import demo_database
    from qga_plugin.results.search import Search
    from qga_plugin.terminal.printer import show

    settings = settings_from(args)
    # Bytes that the locale could not decode are most likely UTF-8.
    keywords = " ".join(args.keywords).encode(errors="surrogateescape").decode(errors="surrogateescape")
    with qga.open(demo_database(settings.model) if args.demo else args.db, **asdict(settings)) as engine:
        if args.explain:
            # Otherwise the first step's time would be that of loading the sentence model.
            engine.warm()
        for_people = args.format == "table"
        search = Search(engine, keywords, rank=args.rank or 1, language=args.language, for_people=for_people)
        if search.readings and not search.reading:
            raise SettingError(f"--rank must be at most {len(search.readings)} for these keywords")
        return show(search, args.format, limit=args.limit, explain=args.explain)


if __name__ == "__main__":
    sys.exit(main())
