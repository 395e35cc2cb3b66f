"""Made-up searches that leave every relation unsaid, as keywords mostly do."""

from qga.assembly.steps import Op
from training.made_up import conditions
from training.made_up.clauses import Clauses
from training.made_up.english import GLUE
from training.made_up.things import Described
from training.pattern import Name, Pattern, Point, Test

Made = tuple[list[str], Pattern]


def narrowed(things: Clauses, start: Described) -> Made:
    """ "Cheapest vegan hotel Lyon": a class with two or three bare terms."""
    dice, found = things.dice, things.of_class(start.point, start.thing, start.kind)
    for _ in range(dice.choice([2, 2, 2, 3])):
        (found.before if dice.chance(0.45) else found.after).append(_term(things, found))
    choice = dice.random()
    if choice < 0.3:
        things.rank(found)
    if dice.chance(0.2):
        found.head, found.point.implied_class, found.point.classes = dice.say("||||things"), found.kind, []
    if choice > 0.8:
        return ["how many", *found.parts], Pattern(found.point, [(found.point, Op.SHOW_COUNT)])
    return found.parts, Pattern(found.point, [(found.point, Op.SHOW)])


def measured(things: Clauses, start: Described) -> Made:
    """ "Rainfall Lyon 2020": a number that belongs to a node with no name, as an observation of a data cube does."""
    dice, facts = things.dice, things.world.facts(start.thing)
    dice.one([start] * (things.world.name(start.thing) is None))
    start.point.implied_class = start.kind
    link, _ = things.link(start, "number")
    value, noun = start.point.join(link), dice.one(things.phrases(link).nouns)
    is_only = sum(things.sort(own) == "number" for own in facts) == 1
    choice, shown, op = dice.random(), value, Op.SHOW
    if choice < 0.2:
        dimension, other = things.link(start, "thing")
        group, highest = things.of_class(start.point.join(dimension), other, many=False), dice.chance(0.65)
        value.sortings.append(Test(Op.HIGHEST if highest else Op.LOWEST))
        shown, noun = group.point, f"{group.text} with the {conditions.extreme(dice, False, highest)} {noun}"
    elif choice < 0.35:
        op, word = dice.choice([(Op.SHOW_SUM, "total"), (Op.SHOW_AVERAGE, "average")])
        noun = f"{word} {noun}"
    terms = [_term(things, start) for _ in range(dice.choice([1, 2, 2, 3]))]
    is_unsaid = is_only and choice > 0.7 and len(terms) > 1
    return [noun * (not is_unsaid), *terms], Pattern(start.point, [(shown, op)])


def joining(things: Clauses, start: Described) -> Made:
    """ "Lyon Turin trains": what stands between two names."""
    dice, facts, ends = things.dice, things.world.facts(start.thing), []
    first, value = things.link(start, "thing mediator")
    others = [each for each in facts[first] if each != value]
    is_shared = bool(others) and dice.chance(0.7)
    second = (first, dice.choice(others)) if is_shared else things.link(start, "thing mediator")
    for link, end in (first, value), second:
        point = start.point.join(link)
        if things.sort(link) == "mediator":
            onward, end = things.link(Described(point, end, used={link ^ 1}), "thing")
            point = point.join(onward)
        else:
            dice.one([end] * (things.is_plain(start, link, end) or things.world.name(start.thing) is None))
        ends.append((end, things.named(point, end, plain=True).text))
    (one, one_text), (other, other_text) = ends
    dice.one([one] * (one != other))
    # Two names alone ask for the relations between them, where there are some.
    are_related = any(other in values for values in things.world.facts(one).values())
    is_between = is_shared or things.world.name(start.thing) is None
    is_unsaid = is_between and not (are_related or things.world.linker.is_crowded) and dice.chance(0.5)
    kind = "" if is_unsaid else things.of_class(start.point, start.thing, start.kind, many=dice.chance(0.5)).text
    return [one_text, other_text, kind], Pattern(start.point, [(start.point, Op.SHOW)])


def topic(things: Clauses, start: Described) -> str:
    """A few words of the thing's title or description, which then stand for it."""
    words = things.dice.one(things.world.passages(start.thing))
    start.point.names.append(Name(words, "text"))
    return f'"{words}"' if things.dice.chance(0.06) else words.replace(" ", GLUE)


def _term(things: Clauses, near: Described) -> str:
    dice, (link, value) = things.dice, things.link(near, things.dice.say("thing|thing|thing mediator|text|date"))
    point, facts = near.point.join(link), things.world.facts(near.thing)
    if things.sort(link) == "date":
        year = str(value)[:4]
        dice.one([year] * (year.isdigit() and sum(things.sort(own) == "date" for own in facts) == 1))
        point.tests.append(Test(Op.EQUAL, float(year)))
        return dice.say("||in ") + year
    dice.one([value] * things.is_plain(near, link, value))
    if things.sort(link) == "mediator" or (things.sort(link) == "thing" and dice.chance(0.35)):
        return _farther(things, near, Described(point, value, used={link ^ 1}))
    return things.named(point, value, plain=True).text


def _farther(things: Clauses, near: Described, middle: Described) -> str:
    link, end = things.link(middle, "thing")
    is_direct = any(near.kind in things.world.classes_of(own[0]) for own in things.world.facts(end).values())
    things.dice.one([end] * (link % 2 == 0 and not is_direct and things.is_plain(middle, link, end)))
    point: Point = middle.point.join(link)
    return things.named(point, end, plain=True).text
