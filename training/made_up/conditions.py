"""Made-up conditions on the numbers and dates of a thing, and rankings by them."""

import random
from collections.abc import Sequence
from typing import TypeVar

from qga.assembly.steps import Op
from qga.text.quantities import MONTHS, ORDINALS
from training.made_up.english import GLUE, graded, number_text
from training.made_up.world import Phrases
from training.pattern import Point, Test, UnusableError

Choice = TypeVar("Choice")

_BEFORE_NUMBER = {
    Op.GREATER: "more than|more than|over|over|above|greater than|higher than|>|exceeding|larger than",
    Op.LESS: "less than|less than|under|under|below|fewer than|lower than|<|smaller than",
    Op.AT_LEAST: f"at{GLUE}least|at least|>=|no less than|not less than|minimum|no fewer than",
    Op.AT_MOST: f"at{GLUE}most|at most|<=|no more than|not more than|up{GLUE}to|not over|maximum",
    Op.EQUAL: "||||of|exactly|equal to",
}
_AFTER_NUMBER = {
    Op.AT_LEAST: "or more|or more|or higher|and above|or over",
    Op.AT_MOST: "or less|or fewer|or lower|and under",
}
_BEFORE_DATE = {
    Op.GREATER: "after|after|after|later than|>",
    Op.LESS: "before|before|before|earlier than|prior to|<",
    Op.AT_LEAST: "since|since|not before",
    Op.AT_MOST: f"until|up{GLUE}to|no later than|not after",
    Op.EQUAL: "in|in|",
}
_AFTER_DATE = {Op.AT_LEAST: "or later|or after|and later|onwards", Op.AT_MOST: "or earlier|or before|and earlier"}
_ORDERS = [Op.GREATER] * 4 + [Op.LESS] * 4 + [Op.EQUAL] * 2 + [Op.AT_LEAST, Op.AT_MOST] * 2
_EXTREMES = {
    (False, True): "highest|highest|most|largest|greatest|biggest|maximum|top|max",
    (False, False): "lowest|lowest|least|smallest|fewest|minimum|min",
    (True, True): "latest|most recent|last|newest",
    (True, False): "earliest|first|oldest",
}


class Dice(random.Random):
    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def one(self, options: Sequence[Choice]) -> Choice:
        """With none, the search that is being made is given up."""
        if not options:
            raise UnusableError("no wording")
        return self.choice(options)

    def say(self, alternatives: str) -> str:
        return self.choice(alternatives.split("|"))


def number_condition(
    dice: Dice, leaf: Point, phrases: Phrases, value: float, over: tuple[Point, Op] | None = None
) -> str:
    noun, op = dice.one(phrases.nouns or phrases.verbs), dice.choice(_ORDERS)
    bound = value if op == Op.EQUAL else float(f"{value:.{dice.choice([1, 2])}g}")
    number, unit = number_text(bound, dice), phrases.unit * dice.chance(0.35)
    leads = [f"with {noun}", f"with {noun}", f"whose {noun} is", *phrases.verbs]
    if dice.chance(0.12):
        high = float(f"{abs(bound) * 2 + 2:.2g}")
        leaf.tests += [Test(Op.AT_LEAST, bound, over), Test(Op.AT_MOST, high, over)]
        between = dice.say("between {} and {}|between {} and {}|from {} to {}|{} to {}").format(
            number, number_text(high, dice)
        )
        return dice.choice([f"{dice.choice(leads)} {between} {unit}", f"with {between} {noun}"])
    leaf.tests.append(Test(op, bound, over))
    if op in _AFTER_NUMBER and dice.chance(0.45):
        end = dice.say(_AFTER_NUMBER[op])
        return dice.choice(
            [
                f"{dice.choice(leads)} {number} {unit} {end}",
                f"with {number} {end} {noun}",
                f"with {number} {phrases.unit or noun} {end}",
            ]
        )
    order = dice.say(_BEFORE_NUMBER[op])
    options = [f"{lead} {order} {number} {unit}" for lead in dice.choices(leads, k=4)] + [
        f"with {order} {number} {noun}"
    ] * 3
    options += [f"{order} {number} {phrases.unit}"] * bool(phrases.unit)
    if not over and op != Op.EQUAL:
        options.append(f"{order} {noun} {number}")
    if op in (Op.GREATER, Op.LESS):
        options.append(f"with {'more' if op == Op.GREATER else dice.say('less|fewer')} {noun} than {number}")
        adjectives = phrases.more if op == Op.GREATER else phrases.less
        options += [f"{graded(dice.choice(adjectives), 'er')} than {number} {unit}"] * 3 if adjectives else []
    return dice.choice(options)


def date_condition(dice: Dice, leaf: Point, phrases: Phrases, value: str) -> str:
    if not value[:4].isdigit():
        raise UnusableError("no wording")
    lead, year, op = (
        dice.one(phrases.verbs * 3 + [f"with {noun}" for noun in phrases.nouns]),
        int(value[:4]),
        dice.choice(_ORDERS),
    )
    if dice.chance(0.14):
        leaf.tests += [Test(Op.AT_LEAST, float(year)), Test(Op.AT_MOST, float(last := year + dice.randint(2, 20)))]
        return f"{lead} " + dice.say("between {} and {}|between {} and {}|from {} to {}|{}-{}").format(year, last)
    bound: float | str = float(year)
    date = f"{year}{GLUE}{dice.say('AD|CE')}" if year < 1000 else dice.say("||||year |the year ") + str(year)
    if dice.chance(0.13) and year > 1100:
        op, bound = dice.choice([Op.EQUAL] * 5 + [Op.LESS, Op.GREATER]), float(year // 10 * 10)
        date = f"the {bound:.0f}s"
        if dice.chance(0.2):
            bound, date = float(year // 100 * 100), f"the {year // 100 + 1}th{GLUE}century"
    elif len(value) >= 10 and value[4] == "-" and dice.chance(0.3):
        month, day = MONTHS[int(value[5:7]) - 1].title(), int(value[8:10])
        spellings = [value[:10], f"{day} {month} {year}", f"{month} {day}, {year}", f"{month} {year}"]
        date = dice.choice(spellings)
        bound, date = value[: 7 if date == spellings[-1] else 10], date.replace(" ", GLUE)
    leaf.tests.append(Test(op, bound))
    if op in _AFTER_DATE and dice.chance(0.5):
        return f"{lead} {date} {dice.say(_AFTER_DATE[op])}"
    order = dice.say(_BEFORE_DATE[op])
    return f"{order} {lead.removeprefix('with ')} {date}" if dice.chance(0.07) else f"{lead} {order} {date}"


def than(dice: Dice, phrases: Phrases, is_date: bool, greater: bool, other: str) -> str:
    """A comparison with another thing, or with the average."""
    options = [
        f"{graded(adjective, 'er')} than {other}" for adjective in (phrases.more if greater else phrases.less)
    ] * 2
    if is_date:
        return dice.one(options + [f"{verb} {'after' if greater else 'before'} {other}" for verb in phrases.verbs])
    more, above = (
        (dice.say("more|higher|greater|larger"), "above")
        if greater
        else (dice.say("less|lower|fewer|smaller"), "below")
    )
    for noun in phrases.nouns:
        options += [
            f"with {more} {noun} than {other}",
            f"with {noun} {more} than {other}",
            f"with {noun} {above} {other}",
        ]
        options += [f"with {above} average {noun}", f"with {noun} {above} {other} {noun}"] * other.endswith("average")
    return dice.one(options + [f"{verb} {more} than {other}" for verb in phrases.verbs])


def extreme(dice: Dice, is_date: bool, highest: bool) -> str:
    return dice.say(_EXTREMES[is_date, highest])


def ranking(dice: Dice, leaf: Point, phrases: Phrases, is_date: bool, is_only: bool) -> tuple[str, str, bool]:
    """The words before the ranked things and after them, and whether several are kept."""
    highest = dice.chance(0.6)
    adjectives = phrases.more if highest else phrases.less
    top, bound, place = extreme(dice, is_date, highest), None, ""
    if dice.chance(0.08):
        place, bound = dice.choice(list(ORDINALS.items())[1:5])
    count = "" if bound or dice.chance(0.8) else number_text(bound := dice.choice([2, 3, 3, 5, 5, 10]), dice)
    leaf.sortings.append(Test(Op.HIGHEST if highest else Op.LOWEST, bound and float(bound)))
    lead = f"{dice.say('top|top|the|')} {count}" if count else ""
    options = [(lead, f"with the {place} {top} {noun}") for noun in phrases.nouns]
    for noun in phrases.nouns[-1:]:
        options += [(f"{lead} {place} {top} {noun}", "")] * dice.chance(0.25)
        options += [(f"{'top' if highest else 'bottom'} {count}", f"by {noun}")] * 3 * bool(count)
        options += [(f"{lead} {place} {graded(word, 'est')}", f"by {noun}") for word in adjectives[:1]]
    options += [(f"{lead} {place} {graded(word, 'est')}", "") for word in adjectives] * 3
    if is_date:
        options += [(lead, f"{verb} {place} {top.replace('oldest', 'first')}") for verb in phrases.verbs]
        options += (
            [(f"{lead} {place} {top}", dice.one(phrases.verbs * 1 + [""] * 2 * is_only))]
            if phrases.verbs or is_only
            else []
        )
    else:
        options += [(lead, f"{verb} the {place} {'most' if highest else 'least'}") for verb in phrases.verbs]
    return (*dice.one(options), bool(count))
