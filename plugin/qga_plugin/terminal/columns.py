"""Text from the graph, made safe for a terminal and set in columns."""

import unicodedata
from collections.abc import Container, Iterator, Sequence

_WIDEST_PADDING = 48
_JOINERS = "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}"


def printable(text: str) -> str:
    """Spells out control characters, with which a label could move the cursor, retitle the window or turn the line."""
    return "".join(
        character if character.isprintable() or character in _JOINERS else _spelled(character) for character in text
    )


def columns(rows: Sequence[Sequence[str]], indent: str = "", right: Container[int] = ()) -> Iterator[str]:
    """One very long cell overflows rather than push every other row apart. Empty columns take no room.

    The columns numbered in `right` are set flush right.
    """
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [min(max(map(_width, column)), _WIDEST_PADDING) for column in zip(*cells, strict=True)]
    for row in cells:
        gaps = (" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
        padded = (
            gap + cell if place in right else cell + gap
            for place, (cell, gap) in enumerate(zip(row, gaps, strict=True))
            if widths[place]
        )
        yield (indent + "  ".join(padded)).rstrip()


def _spelled(character: str) -> str:
    return " " if unicodedata.category(character) == "Zs" else ascii(character)[1:-1]


def _width(text: str) -> int:
    visible = (character for character in text if unicodedata.category(character) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in visible)
