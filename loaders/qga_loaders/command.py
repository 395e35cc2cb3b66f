"""`qga-load`."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from qga.database import default_db
from qga.errors import QgaError, SettingError
from qga_loaders.errors import printable
from qga_loaders.options import DEFAULT_MEMORY, ENGINES, memory_bytes

_DESCRIPTION = """\
Add RDF files to a database and rebuild its indexes, or index a SPARQL endpoint.

Reads N-Triples, N-Quads, Turtle, TriG, N3, RDF/XML and JSON-LD: plain, or as gzip,
bzip2, xz, zstd, zip or tar. A bad line is repaired, or else set aside in a rejects
file. A load that fails or is stopped leaves the database as it was."""
_EXAMPLES = """\
examples:
  qga-load dbpedia.nt.bz2
  qga-load dumps/ --db dbpedia-db --memory 8G
  zcat freebase.gz | qga-load - --replace
  qga-load --endpoint http://localhost:8890/sparql
  qga-load --reindex
  qga-load --info

An endpoint's credentials come from QGA_ENDPOINT_USER and QGA_ENDPOINT_PASSWORD,
or from QGA_ENDPOINT_TOKEN."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qga-load",
        usage="%(prog)s FILE_OR_DIR... [options]\n       %(prog)s --endpoint URL [FILE...]\n       %(prog)s --info",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("paths", nargs="*", metavar="FILE_OR_DIR", help="a dump, a folder of dumps, or - for standard input")
    add("--db", metavar="DIR", help="the database (default: $QGA_DB, else ./qga-db)")
    add("--replace", action="store_true", help="drop what earlier loads put in the database")
    add("--reindex", action="store_true", help="rebuild the indexes from what the database holds, in the newest format")
    add("--strict", action="store_true", help="repair nothing, and stop at the first bad line")
    add(
        "--profile",
        metavar="P",
        help="dbpedia, freebase, wikidata, wikibase, generic or a TOML file (default: detected)",
    )
    add("--context", metavar="URL=FILE", action="append", default=[], help="a copy of a remote JSON-LD context")
    add("--memory", metavar="SIZE", default=DEFAULT_MEMORY, help="for all processes together (default: %(default)s)")
    add("--endpoint", metavar="URL", help="index this endpoint, from its dumps if given, and store no triples")
    add("--engine", choices=ENGINES, default=ENGINES[0], help="what parses and indexes (default: %(default)s)")
    add("--master", metavar="URL", help="the Spark master, with --engine spark")
    add(
        "--model", metavar="DIR", help="the sentence model's folder, or 'none' (default: $QGA_MODEL, else fetched once)"
    )
    add("--quiet", action="store_true", help="print only warnings and errors")
    add("--info", action="store_true", help="describe the database, and load nothing")
    add("--version", action="version", version=f"%(prog)s {version('qga-sparql')}")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    settings = vars(parser.parse_intermixed_args(argv))
    wants_info = settings.pop("info")
    has_input = settings["paths"] or settings["endpoint"] is not None or settings["reindex"]
    if wants_info and (has_input or settings["replace"]):
        parser.error("--info loads nothing; name the database with --db")
    if not (wants_info or has_input):
        parser.error("give files or folders to load, --endpoint URL, --reindex or --info")
    if settings["db"] == "":
        parser.error("--db is empty")
    stopped_by = _stop_on_signals()
    try:
        if wants_info:
            from qga_loaders.database.summary import describe

            description = describe(Path(settings["db"] or default_db()).expanduser())
            encoding = sys.stdout.encoding or "utf-8"
            print(description.encode(encoding, "backslashreplace").decode(encoding), flush=True)
        else:
            memory_bytes(settings["memory"])  # before the slow imports
            from qga_loaders.loading import load

            load(**settings)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # else Python complains again at exit
    except BaseException as error:
        if stopped_by:  # libraries turn an interrupt into errors of their own
            print("stopped; the database is whole", file=sys.stderr)
            return 128 + stopped_by[0]
        if not isinstance(error, QgaError):
            raise
        print(f"error: {printable(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, SettingError) else 1
    return 0


def _stop_on_signals() -> list[int]:
    """Make `kill` clean up as Ctrl-C does. The list gets the signals that arrive."""
    received: list[int] = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    return received


if __name__ == "__main__":
    sys.exit(main())
