"""Progress and warnings on standard error: bars on a terminal, plain lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from qga_loaders.errors import printable

Advance = Callable[[int], None]

SECONDS_BETWEEN_LINES = 15.0


class Progress:
    """Reports the stages of a load. `quiet` hides the stages, but not the warnings."""

    def __init__(self, quiet: bool = False) -> None:
        self.quiet = quiet

    @contextmanager
    def stage(self, name: str, total: int | None = None, unit: str = "") -> Iterator[Advance]:
        """Yield a function to call with each further amount of work done. The unit "B" counts bytes."""
        if self.quiet:
            yield lambda amount: None
            return
        unit = unit if unit in ("", "B") else f" {unit}"
        with (_bar if sys.stderr and sys.stderr.isatty() else _lines)(printable(name), total, unit) as advance:
            yield advance

    def tell(self, text: str) -> None:
        if not self.quiet:
            tqdm.write(printable(text), file=sys.stderr)

    def warn(self, text: str) -> None:
        tqdm.write(f"warning: {printable(text)}", file=sys.stderr)


def _layout(total: int | None, unit: str, bar: str) -> str:
    if total:
        return "{desc}: {percentage:3.0f}%" + bar + " {n_fmt}/{total_fmt}{unit}, {rate_noinv_fmt}, {remaining} left"
    return "{desc}: {n_fmt}{unit}, {rate_noinv_fmt}, {elapsed}" if unit else "{desc}: {elapsed}"


def _finished(name: str, started: float) -> str:
    return f"{name}: done in {time.monotonic() - started:.1f} s"


@contextmanager
def _bar(name: str, total: int | None, unit: str) -> Iterator[Advance]:
    started = time.monotonic()
    layout = _layout(total, unit, " |{bar}|")
    scaled = total is None or total >= 1000
    with tqdm(
        desc=name, total=total, unit=unit, unit_scale=scaled, bar_format=layout, leave=False, dynamic_ncols=True
    ) as bar:
        yield bar.update
    tqdm.write(_finished(name, started), file=sys.stderr)


@contextmanager
def _lines(name: str, total: int | None, unit: str) -> Iterator[Advance]:
    started = reported = time.monotonic()
    done = 0

    def advance(amount: int) -> None:
        nonlocal done, reported
        done += amount
        now = time.monotonic()
        if now - reported >= SECONDS_BETWEEN_LINES:
            reported = now
            layout = _layout(total, unit, "")
            line = tqdm.format_meter(
                done, total, now - started, prefix=name, unit=unit, unit_scale=True, bar_format=layout
            )
            print(line, file=sys.stderr, flush=True)

    yield advance
    print(_finished(name, started), file=sys.stderr, flush=True)
