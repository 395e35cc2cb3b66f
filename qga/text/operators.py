"""The words that work on values rather than name things: superlatives, comparisons, counts and question words.

Each is only a possibility, since "The Longest Day" is a name and "largest city" may be a property.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from qga.text import adjectives
from qga.text.adjectives import Degree
from qga.text.english import AUXILIARIES, word_set
from qga.text.phrase import Phrase, Token

Order = Literal["<", "<=", "=", ">=", ">"]
Aggregate = Literal["count", "sum", "average"]
Asked = Literal["who", "where", "when", "number", "whether"]

_UP_TO_TWENTY = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen"
    " eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_CARDINALS = {word: value for value, word in enumerate(_UP_TO_TWENTY.split())}
_CARDINALS |= {word: 10 * tens for tens, word in enumerate(_TENS.split(), 2)}
_ORDINALS = "zeroth first second third fourth fifth sixth seventh eighth ninth tenth"
_MULTIPLIERS = {"hundred": 1e2, "thousand": 1e3, "k": 1e3, "million": 1e6, "billion": 1e9, "bn": 1e9, "trillion": 1e12}
_QUANTIFIERS = {"most": True, "maximum": True, "max": True, "least": False, "fewest": False, "minimum": False}
_MORE = {"more": True, "greater": True, "less": False, "fewer": False}
_ORDERS: dict[str, Order] = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "at least": ">=", "at most": "<="}
_ORDERS |= {"over": ">", "above": ">", "exceeding": ">", "under": "<", "below": "<", "up to": "<=", "exactly": "="}
_TIME_ORDERS: dict[str, Order] = {"after": ">", "before": "<", "prior to": "<", "since": ">=", "until": "<="}
_OPEN_ENDS: dict[str, Order] = dict.fromkeys(word_set("more over above up higher greater later after newer"), ">=")
_OPEN_ENDS |= dict.fromkeys(word_set("less fewer under below lower earlier before"), "<=")
_OF_TIME = word_set("later after newer earlier before")
_OPPOSITES: dict[Order, Order] = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_AGGREGATES: dict[str, Aggregate] = {"how many": "count", "how often": "count", "number": "count", "count": "count"}
_AGGREGATES |= {"how many times": "count", "total": "sum", "sum": "sum", "combined": "sum", "average": "average"}
_SHARING = word_set("same share shares shared sharing together fellow")
_QUESTION_WORDS: dict[str, Asked] = {"who": "who", "whom": "who", "whos": "who", "where": "where", "when": "when"}
_DATE = re.compile(r"\d{4}(-(0[1-9]|1[0-2])(-[0-3]\d)?)?")
_ERAS = {"bc": -1, "bce": -1, "ad": 1, "ce": 1}
_BEFORE_YEAR = word_set("after before since until in between from and to")
_MONTHS = "january february march april may june july august september october november december"
_SPELLED_DATE = re.compile(
    rf"(?:(?P<before>[0-3]?[0-9])(?:st|nd|rd|th)? )?(?P<month>{_MONTHS.replace(' ', '|')}) "
    r"(?:(?P<after>[0-3]?[0-9])(?:st|nd|rd|th)? )?(?P<year>[0-9]{4})\b"
)
_LAST_YEAR = 2200
_MOST_RANKED = 1000


@dataclass(frozen=True)
class Superlative:
    tokens: int
    """Here and below, a set of tokens is a mask with a bit for each."""
    position: int
    degree: Degree
    can_count: bool
    """ "Most" can ask for the most things, as well as for the greatest value."""
    limit: int = 1
    offset: int = 0


class Test(NamedTuple):
    order: Order
    number: float | None = None
    date: str | None = None


@dataclass(frozen=True)
class Threshold:
    tokens: int
    position: int
    degree: Degree
    tests: tuple[Test, ...]
    """Two for a range. One with neither number nor date compares with the entity named next."""


@dataclass(frozen=True)
class Operators:
    superlatives: tuple[Superlative, ...]
    thresholds: tuple[Threshold, ...]
    aggregates: tuple[tuple[int, Aggregate], ...]
    sharing: int
    asked: Asked | None


class _Number(NamedTuple):
    end: int
    value: float | None
    date: str | None


def mask(positions: Iterable[int]) -> int:
    return sum(1 << position for position in set(positions))


@lru_cache(4096)
def positions(tokens: int) -> tuple[int, ...]:
    return tuple(position for position in range(tokens.bit_length()) if tokens >> position & 1)


def find_operators(phrase: Phrase) -> Operators:
    tokens = phrase.tokens
    keys = ["" if token.is_quoted else token.key for token in tokens]
    thresholds = tuple(_thresholds(tokens, keys))
    compared = mask(
        p for threshold in thresholds if threshold.tests[0].order != "=" for p in positions(threshold.tokens)
    )
    aggregates = [
        (mask(range(start, end)), _AGGREGATES[words])
        for start in range(len(keys))
        for end in range(start + 1, min(start + 3, len(keys)) + 1)
        if (words := " ".join(keys[start:end])) in _AGGREGATES and not _ends_compound(tokens, start)
    ]
    return Operators(
        tuple(found for found in _superlatives(tokens, keys) if not found.tokens & compared),
        thresholds,
        tuple(aggregates),
        mask(position for position in range(len(keys)) if _is_sharing(keys, position)),
        _asked(tokens, keys),
    )


def _is_sharing(keys: list[str], position: int) -> bool:
    key = keys[position]
    if key == "co":
        return position + 1 < len(keys)
    return key in _SHARING or keys[max(0, position - 1) : position + 1] == ["in", "common"]


def _ends_compound(tokens: Sequence[Token], position: int) -> bool:
    """A phone number is no count."""
    if tokens[position].key != "number" or not position or tokens[position].after_break:
        return False
    before = tokens[position - 1]
    return not (before.is_function or before.key in _AGGREGATES or adjectives.superlative(before.key))


def _asked(tokens: Sequence[Token], keys: list[str]) -> Asked | None:
    if keys and keys[0] in AUXILIARIES and keys[1:2] not in (["you"], ["i"], ["we"]) and keys[0] != "should":
        return "whether"
    if any(key == "how" and (then == "much" or adjectives.plain(then)) for key, then in pairwise(keys)):
        return "number"
    # Elsewhere, these words open relative clauses.
    ends = [token for token in (*tokens[:1], *tokens[-1:]) if token.is_function]
    return next((_QUESTION_WORDS[token.key] for token in ends if token.key in _QUESTION_WORDS), None)


def _number(tokens: Sequence[Token], start: int) -> _Number | None:
    if start >= len(tokens) or start < 0:
        return None
    if spelled := _spelled_date(tokens, start):
        return spelled
    text = tokens[start].text.lower()
    date = text if _DATE.fullmatch(text) and int(text[:4]) <= _LAST_YEAR else None
    if date and len(date) > 4:
        return _Number(start + 1, None, date)
    end = start + 1
    if text in _CARDINALS:
        value = float(_CARDINALS[text])
        if value >= 20 and end < len(tokens) and 0 < (units := _CARDINALS.get(tokens[end].key, 0)) < 10:
            value, end = value + units, end + 1
    elif glued := re.fullmatch(r"(-?(?:[0-9][0-9,]{0,24}(?:\.[0-9]+)?|\.[0-9]+))(k|bn)?", text):
        value = float(glued[1].replace(",", "")) * _MULTIPLIERS.get(glued[2], 1)
    elif text == "a" and tokens[start + 1 : start + 2] and tokens[start + 1].key in _MULTIPLIERS:
        value = 1
    else:
        return None
    if text.isdigit() and (era := _era(tokens, start)):
        return _Number(end + 1, era * value, str(era * int(value)))
    while end < len(tokens) and tokens[end].key in _MULTIPLIERS:
        value, end, date = value * _MULTIPLIERS[tokens[end].key], end + 1, None
    return _Number(end, value, date)


def _spelled_date(tokens: Sequence[Token], start: int) -> _Number | None:
    """ "March 2010", "5 March 2010" or "March 5, 2010"."""
    found = _SPELLED_DATE.match(" ".join(token.key for token in tokens[start : start + 3]))
    if found is None:
        return None
    month, day = _MONTHS.split().index(found["month"]) + 1, found["before"] or found["after"]
    date = f"{found['year']}-{month:02}" + (f"-{int(day):02}" if day else "")
    return _Number(start + 2 + bool(day), None, date)


def _era(tokens: Sequence[Token], year: int) -> int | None:
    """The sign that "BC" or "AD" gives a year. In "top 5 ad agencies" there is none."""
    is_placed = year + 2 == len(tokens) or (year > 0 and tokens[year - 1].key in _BEFORE_YEAR)
    return _ERAS.get(tokens[year + 1].key) if is_placed and year + 1 < len(tokens) else None


def _thresholds(tokens: Sequence[Token], keys: list[str]) -> Iterator[Threshold]:
    unscaled, taken = Degree((), True), 0
    for start, key in enumerate(keys):
        if start < taken:
            continue
        low = _number(tokens, start + 1) if key in ("between", "from") else None
        high = low and (_number(tokens, low.end) or _number(tokens, low.end + 1))
        if low and high:
            tests = _range(low, high, 1 if low.end > start + 2 else _MULTIPLIERS.get(keys[high.end - 1], 1))
            yield Threshold(mask(range(start, high.end)), high.end - 1, unscaled, tests)
            taken = high.end
        elif re.fullmatch(r"\d{3}0s", key):
            tests = Test(">=", None, key[:4]), Test("<=", None, f"{key[:3]}9")
            yield Threshold(1 << start, start, unscaled, tests)
        elif bounded := _open_ended(tokens, start) or _span_of_years(tokens, start):
            yield bounded
            taken = bounded.tokens.bit_length()
        elif found := _comparison(keys, start):
            words, order, degree = found
            after = max(words) + 1
            if start and tokens[start - 1].is_negation and order in _OPPOSITES:
                words, order = [start - 1, *words], _OPPOSITES[order]
            if number := _number(tokens, after):
                date = number.date or (f"{number.value:.0f}" if key in _TIME_ORDERS else None)
                test = Test(order, None if key in _TIME_ORDERS else number.value, date)
                yield Threshold(mask([*words, *range(after, number.end)]), number.end - 1, degree, (test,))
                taken = number.end
            elif after < len(keys) and (keys[after - 1] == "than" or key in _TIME_ORDERS or key.endswith("er")):
                yield Threshold(mask(words), after - 1, degree, (Test(order),))
        elif number := _spelled_date(tokens, start):
            yield Threshold(mask(range(start, number.end)), number.end - 1, unscaled, (Test("=", None, number.date),))
            taken = number.end
        elif tokens[start].is_number and (number := _number(tokens, start)):
            test = Test("=", number.value, number.date)
            yield Threshold(mask(range(start, number.end)), number.end - 1, unscaled, (test,))


def _open_ended(tokens: Sequence[Token], start: int) -> Threshold | None:
    """ "5 or more", "5 pages or more", "2010 and later"."""
    if (number := _number(tokens, start)) is None:
        return None
    for place in (number.end, number.end + 1):
        joint, end, then = [*(token.key for token in tokens[place : place + 3]), "", "", ""][:3]
        # With "than" or a number, a second comparison begins, as in "in 1990 and after 2000".
        if joint in ("or", "and") and end in _OPEN_ENDS and then != "than" and not _number(tokens, place + 2):
            of_time = end in _OF_TIME
            test = Test(_OPEN_ENDS[end], None if of_time and number.date else number.value, number.date)
            own = mask([*range(start, number.end), place, place + 1])
            return Threshold(own, number.end - 1, Degree(("date", "year") * of_time, True, of_time), (test,))
    return None


def _span_of_years(tokens: Sequence[Token], start: int) -> Threshold | None:
    """ "1990-2005"."""
    if start + 1 == len(tokens) or not tokens[start + 1].after_dash:
        return None
    low, high = _number(tokens, start), _number(tokens, start + 1)
    if low and high and low.date and high.date and low.date < high.date:
        return Threshold(0b11 << start, start + 1, Degree((), True), _range(low, high, 1))
    return None


def _range(low: _Number, high: _Number, multiplier: float) -> tuple[Test, Test]:
    """The ends may come in either order, and share a multiplier: "between 1 and 3 million"."""
    first, last = low.value, high.value
    if first is not None and last is not None:
        if first > last:
            low, high = high, low
        elif multiplier > 1 and first * multiplier <= last:
            low = _Number(low.end, first * multiplier, None)
    return Test(">=", low.value, low.date), Test("<=", high.value, high.date)


def _comparison(keys: list[str], start: int) -> tuple[list[int], Order, Degree] | None:
    """The positions of a comparison's own words, as in "more people than", and what it says."""
    for length in (2, 1):
        words = " ".join(keys[start : start + length])
        if start + length <= len(keys) and (order := _ORDERS.get(words) or _TIME_ORDERS.get(words)):
            of_time = words in _TIME_ORDERS
            return list(range(start, start + length)), order, Degree(("date", "year") * of_time, True, of_time)
    than = next((p for p in range(start + 1, min(start + 4, len(keys))) if keys[p] == "than"), None)
    degree = Degree((), _MORE[keys[start]]) if keys[start] in _MORE else adjectives.comparative(keys[start])
    # Without "than", an unlisted word in -er is likelier a noun, as "writer" is.
    if degree is None or (than is None and degree.nouns and not degree.is_listed):
        return None
    own = [start] if than is None else [start, than]
    if not degree.nouns and than == start + 2 and (inner := adjectives.plain(keys[start + 1])):
        own, degree = [start, start + 1, than], inner._replace(greater=inner.greater == degree.greater)
    return own, ">" if degree.greater else "<", degree


def _superlatives(tokens: Sequence[Token], keys: list[str]) -> Iterator[Superlative]:
    top = next((p for p, key in enumerate(keys) if key in ("top", "bottom") and _rank_count(tokens, p + 1)), None)
    found = False
    for position, key in enumerate(keys):
        own, degree = [position], adjectives.superlative(key)
        if key in _QUANTIFIERS:
            degree = Degree((), _QUANTIFIERS[key])
            if inner := adjectives.plain("".join(keys[position + 1 : position + 2])):
                own, degree = [position, position + 1], inner._replace(greater=inner.greater == degree.greater)
        if degree is None:
            continue
        found = True
        can_count = not degree.nouns or keys[position + 1 : position + 2] == ["number"]
        own += [position + 1] * (keys[position + 1 : position + 2] == ["number"])
        before = keys[position - 1] if position else ""
        if top is not None:
            yield Superlative(mask([*own, top, top + 1]), position, degree, can_count, _rank_count(tokens, top + 1))
        elif place := _place(before):
            yield Superlative(mask([*own, position - 1]), position, degree, can_count, offset=place - 1)
        else:
            yield Superlative(mask(own), position, degree, can_count)
            # "3 longest rivers", "first 3 films", "3 cities with the most people".
            for near in {
                position - 1,
                position + 1,
                *(p for p in range(position) if all(t.is_function for t in tokens[:p])),
            }:
                if count := _rank_count(tokens, near):
                    yield Superlative(mask([*own, near]), position, degree, can_count, count)
    if top is not None and not found:
        degree = Degree(("rating", "score", "size"), keys[top] == "top")
        yield Superlative(mask([top, top + 1]), top + 1, degree, True, _rank_count(tokens, top + 1))


def _place(key: str) -> int:
    if written := re.fullmatch(r"([0-9]{1,3})(st|nd|rd|th)", key):
        return int(written[1])
    return _ORDINALS.split().index(key) if key in _ORDINALS.split() else 0


def _rank_count(tokens: Sequence[Token], position: int) -> int:
    number = _number(tokens, position)
    value = number.value if number and number.end == position + 1 else None
    return int(value) if value and value.is_integer() and 0 < value <= _MOST_RANKED else 0
