"""What the query commands share: their parser, and how they report an error."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Iterable
from importlib.metadata import version

from qga.errors import QgaError
from qga.settings import Settings
from qga_plugin.options import ENGINE_OPTIONS, Option, complaint, switch, values_of


def command_parser(name: str, description: str, examples: str) -> argparse.ArgumentParser:
    """A parser with `--db` (None if not given: see `qga.database.default_db`), `--version` and the engine's flags."""
    parser = argparse.ArgumentParser(
        prog=name,
        description=description,
        epilog=f"examples:\n{examples}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--db", metavar="DIR", help="the database (default: $QGA_DB, else ./qga-db)")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('qga-sparql')}")
    add_options(parser, "engine settings", ENGINE_OPTIONS)
    return parser


def add_options(parser: argparse.ArgumentParser, title: str, options: Iterable[Option]) -> None:
    """A flag that is not given is None, which leaves the choice to `Option.value`."""
    group = parser.add_argument_group(title)
    for option in options:
        if option.parse is switch:
            group.add_argument(option.flag, action="store_const", const="1", help=f"{option.help} (${option.variable})")
            continue
        default = f", else {option.default}" if option.default else ""
        help = f"{option.help} (default: ${option.variable}{default})"
        group.add_argument(option.flag, type=_checked(option), metavar=option.metavar, help=help)


def _checked(option: Option) -> Callable[[str], str]:
    """Makes a bad value a misuse of the command, with exit status 2."""

    def check(text: str) -> str:
        try:
            option.parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(complaint(error, text)) from None
        return text

    return check


def settings_from(args: argparse.Namespace) -> Settings:
    return Settings(**values_of(ENGINE_OPTIONS, vars(args)))


def run(main_body: Callable[[], int | None]) -> int:
    """The exit status of a command's body. What a user can mend is one line on standard error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # The locale may lack some letters of the data.
    try:
        status = main_body() or 0
        sys.stdout.flush()
    except QgaError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, `head` say, has had enough. Python would complain again as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
