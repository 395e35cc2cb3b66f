"""The numbers and dates that keywords spell. What is done with each is left to the reader."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from qga.text.english import word_set
from qga.text.phrase import Token

_UP_TO_TWENTY = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen"
    " eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth"
_MONTHS = "january february march april may june july august september october november december"
CARDINALS = {word: value for value, word in enumerate(_UP_TO_TWENTY.split())}
CARDINALS |= {word: 10 * tens for tens, word in enumerate(_TENS.split(), 2)}
CARDINALS |= {"once": 1, "twice": 2, "single": 1, "dozen": 12}
ORDINALS = {word: value for value, word in enumerate(_ORDINALS.split(), 1)}
MONTHS = _MONTHS.split()
_MULTIPLIERS = {"hundred": 1e2, "thousand": 1e3, "k": 1e3, "million": 1e6, "billion": 1e9, "bn": 1e9, "trillion": 1e12}
_GLUED_MULTIPLIERS = {"k": 1e3, "K": 1e3, "M": 1e6, "mn": 1e6, "B": 1e9, "bn": 1e9}
_NUMBER = re.compile(r"[€£¥]?(-?(?:[0-9][0-9,]{0,24}(?:\.[0-9]+)?|\.[0-9]+))([A-Za-z]{1,3})?")
_DATE = re.compile(r"[0-9]{4}(-(0[1-9]|1[0-2])(-[0-3][0-9])?)?")
_DECADE = re.compile(r"([0-9]{2})?([0-9]0)s")
_ORDINAL = re.compile(r"([0-9]{1,3})(st|nd|rd|th)")
_SPELLED_DATE = re.compile(
    rf"(?:(?P<before>[0-3]?[0-9])(?:st|nd|rd|th)? )?(?P<month>{'|'.join(MONTHS)}) "
    r"(?:(?P<after>[0-3]?[0-9])(?:st|nd|rd|th)? )?(?P<year>[0-9]{4})\b"
)
_ERAS = {"bc": -1, "bce": -1, "ad": 1, "ce": 1}
_BEFORE_YEAR = word_set("after before since until in between from and to")
_LAST_YEAR = 2200


class Quantity(NamedTuple):
    """The tokens from `start` up to `end`. A year is both a number and a date."""

    start: int
    end: int
    number: float | None
    date: str | None = None
    years: int = 1
    """10 for a decade and 100 for a century, which start at the date."""
    is_ordinal: bool = False


def find_quantities(tokens: Sequence[Token]) -> list[Quantity]:
    found: list[Quantity] = []
    for start in range(len(tokens)):
        if found and start < found[-1].end:
            continue
        quantity = _spelled_date(tokens, start) or _period(tokens, start) or _number(tokens, start)
        if quantity:
            if found and _opens_range(tokens, found[-1], quantity):
                found[-1] = _scaled(found[-1], quantity, _MULTIPLIERS.get(tokens[quantity.end - 1].key, 1))
            found.append(quantity)
    return found


def _opens_range(tokens: Sequence[Token], low: Quantity, high: Quantity) -> bool:
    between = [token.key for token in tokens[low.end : high.start]]
    return low.end == low.start + 1 and between in ([], ["and"], ["to"])


def _scaled(low: Quantity, high: Quantity, multiplier: float) -> Quantity:
    """The ends of "between 1 and 3 million" share their multiplier."""
    if multiplier > 1 and low.number and high.number and low.number * multiplier <= high.number:
        return Quantity(low.start, low.end, low.number * multiplier)
    return low


def _key(tokens: Sequence[Token], position: int) -> str:
    return tokens[position].key if 0 <= position < len(tokens) else ""


def _period(tokens: Sequence[Token], start: int) -> Quantity | None:
    """A decade, a century, or a place in a ranking."""
    key = tokens[start].key
    if decade := _DECADE.fullmatch(key):
        year = int((decade[1] or ("19" if decade[2] > "20" else "20")) + decade[2])
        return Quantity(start, start + 1, year, str(year), 100 if year % 100 == 0 and year < 2000 else 10)
    place = int(written[1]) if (written := _ORDINAL.fullmatch(key)) else ORDINALS.get(key, 0)
    if place and _key(tokens, start + 1) == "century":
        return Quantity(start, start + 2, 100 * place - 100, str(100 * place - 100), 100)
    return Quantity(start, start + 1, place, is_ordinal=True) if place and key != "first" else None


def _number(tokens: Sequence[Token], start: int) -> Quantity | None:
    text, end = tokens[start].text, start + 1
    date = text if _DATE.fullmatch(text) and int(text[:4]) <= _LAST_YEAR else None
    if date and len(date) > 4:
        return Quantity(start, end, None, date)
    if text.lower() in CARDINALS:
        value = float(CARDINALS[text.lower()])
        if value >= 20 and 0 < (units := CARDINALS.get(_key(tokens, end), 0)) < 10:
            value, end = value + units, end + 1
    elif glued := _NUMBER.fullmatch(text):
        value = float(glued[1].replace(",", "")) * _GLUED_MULTIPLIERS.get(glued[2], 1)
    elif text == "a" and _key(tokens, end) in _MULTIPLIERS:
        value = 1
    else:
        return None
    # In "top 5 ad agencies" there is no era.
    is_placed = end + 1 == len(tokens) or _key(tokens, start - 1) in _BEFORE_YEAR
    if text.isdigit() and is_placed and (era := _ERAS.get(_key(tokens, end))):
        return Quantity(start, end + 1, era * value, str(era * int(value)))
    while _key(tokens, end) in _MULTIPLIERS:
        value, end, date = value * _MULTIPLIERS[tokens[end].key], end + 1, None
    return Quantity(start, end, value, date)


def _spelled_date(tokens: Sequence[Token], start: int) -> Quantity | None:
    """ "March 2010", "5 March 2010" or "March 5, 2010"."""
    found = _SPELLED_DATE.match(" ".join(token.key for token in tokens[start : start + 3]))
    if found is None:
        return None
    day = found["before"] or found["after"]
    date = f"{found['year']}-{MONTHS.index(found['month']) + 1:02}" + (f"-{int(day):02}" if day else "")
    return Quantity(start, start + 2 + bool(day), None, date)
