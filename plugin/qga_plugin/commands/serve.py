"""`qga-serve`: a SPARQL endpoint with keyword search, on the embedded store or in front of another endpoint."""

import argparse
import logging
import sys
from collections.abc import Sequence
from pathlib import Path

from qga.database import default_db
from qga_plugin.commands.command_line import add_options, command_parser, run
from qga_plugin.options import ENGINE_OPTIONS
from qga_plugin.server.settings import APP_OPTIONS, LISTENING_OPTIONS, listening_settings, server_settings

EXAMPLES = """\
  qga-serve --demo                  try it on the bundled sample graph
  qga-serve --db qga-db             serve what qga-load has loaded
  qga-serve --host 0.0.0.0 --port 8080 --workers 4 --timeout 10
  qga-serve --upstream http://localhost:8890/sparql
                                    stand in front of an endpoint that holds the same graph
"""
OPEN_TO_ALL_PAGES = "Any web page that you visit can read this graph; if it is private, add --cors none"


def parser() -> argparse.ArgumentParser:
    parser = command_parser("qga-serve", "Serve a SPARQL endpoint that understands SERVICE <qga:>.", EXAMPLES)
    add_options(parser, "server settings", (*LISTENING_OPTIONS, *APP_OPTIONS))
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
    if args.demo and args.db:
        parser().error("--demo serves the sample graph, so it cannot go with --db")
    return run(lambda: _serve(args))


def _serve(args: argparse.Namespace) -> None:
    from qga_plugin.demo import demo_database
    from qga_plugin.server.app import build_app
    from qga_plugin.server.listening import listen, serve

    given = vars(args)
    listening = listening_settings(given)
    settings = server_settings({option.name: given[option.name] for option in (*APP_OPTIONS, *ENGINE_OPTIONS)})
    _log_to_standard_error(quiet=listening["quiet"])
    # Before the slow steps, so that a port in use is reported at once.
    with listen(listening["host"], listening["port"]) as listener:
        is_demo = listening["demo"] and not args.db
        db = demo_database(settings.engine.model) if is_demo else Path(args.db or default_db())
        host, port = listener.getsockname()[:2]
        address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        page = "" if settings.hide_labels else f"\n  search page      {address}/"
        banner = f"Serving {'the sample graph' if is_demo else db}{page}\n  SPARQL endpoint  {address}/sparql"
        if "*" in settings.cors:
            banner += f"\n{OPEN_TO_ALL_PAGES}"
        serve(build_app(db, settings), listener, settings, lambda: print(banner, file=sys.stderr, flush=True))


def _log_to_standard_error(*, quiet: bool) -> None:
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%dT%H:%M:%S%z")
    logging.getLogger("qga.server").setLevel(logging.INFO)
    logging.getLogger("qga.requests").setLevel(logging.WARNING if quiet else logging.INFO)
