"""Amounts of memory and disk, as people write them."""

import re

_UNITS = " KMGT"
_SIZE = re.compile(r"(\d{1,18}(?:\.\d+)?) ?(?:([KMGT])I?)?B?")


def size_bytes(text: str) -> int:
    """Raises `ValueError` with what the text must be."""
    match = _SIZE.fullmatch(text.strip().upper())
    if match is None:
        raise ValueError("a size such as 4G or 800M")
    return int(float(match[1]) * 1024 ** _UNITS.index(match[2] or " "))


def size_text(amount: int) -> str:
    power = min(len(_UNITS) - 1, max(0, amount.bit_length() - 1) // 10)
    return f"{amount / 1024**power:.1f} {_UNITS[power]}B" if power else f"{amount} B"
