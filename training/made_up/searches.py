"""Made-up searches on a graph, each with what it means."""

from collections.abc import Callable, Iterator

from rdflib.term import Identifier

from qga.assembly.steps import Op
from qga.linking.link_similarity import ROUTE_NOUNS
from training.made_up import conditions, terse
from training.made_up.clauses import Clauses
from training.made_up.conditions import Dice
from training.made_up.english import GLUE, graded, plural, typed
from training.made_up.terse import Made
from training.made_up.things import Described
from training.made_up.world import World
from training.pattern import Name, Pattern, Point, Test, UnusableError

TRIES = 20
_AGGREGATES = {
    Op.SHOW_SUM: "total|total|sum of|combined",
    Op.SHOW_AVERAGE: "average|average|mean|avg",
    Op.SHOW_MAXIMUM: "maximum|highest|max|largest",
    Op.SHOW_MINIMUM: "minimum|lowest|min|smallest",
}


def made_up_searches(world: World, seed: str) -> Iterator[tuple[str, Pattern]]:
    """Endless, unless the graph has too little to ask about."""
    dice, failures = Dice(seed), 0
    while failures < 50:
        failures += 1
        maker = dice.choices(list(_KINDS), list(_KINDS.values()))[0]
        for _ in range(TRIES):
            things, start = Clauses(world, dice), world.random_thing(dice)
            if start is None:
                return
            try:
                parts, pattern = maker(things, Described(Point(), *start))
            except UnusableError:
                continue
            failures = 0
            yield " ".join(typed(parts, dice, not things.is_nested).split()), pattern
            break


def _set(things: Clauses, start: Described, least: int = 0, ranked: float = 0.0) -> Described:
    found = things.of_class(start.point, start.thing, start.kind)
    is_ranked = things.dice.chance(ranked)
    for _ in range(things.dice.choice([0, 0, 0, 1, 1, 2] if is_ranked or not least else [1, 1, 1, 2, 2, 2, 3])):
        things.constrain(found)
    if len(found.after) > 1 and things.dice.chance(0.3):
        found.after[-1] = "and " + found.after[-1]
    if is_ranked:
        things.rank(found)
    return found


def _list(things: Clauses, start: Described, ranked: float = 0.0) -> Made:
    found = _set(things, start, 1, ranked)
    return [
        things.dice.say(
            "|" * 14 + "list|show|which|all|find|give me all|show me the|what|names of|names of|select|only"
        ),
        *found.parts,
    ], _showing(found)


def _showing(found: Described, op: Op = Op.SHOW) -> Pattern:
    return Pattern(found.point, [(found.point, op)])


def _ranked(things: Clauses, start: Described) -> Made:
    return _list(things, start, 1.0)


def _lone(things: Clauses, start: Described) -> Made:
    if things.dice.chance(0.4):
        found = things.of_class(start.point, start.thing, start.kind)
        return [things.dice.say("||||all|list|list all|names of"), found.text], _showing(found)
    found = things.named(start.point, start.thing, plain=True)
    if start.kind is not None and " " not in found.head and things.dice.chance(0.45):
        (found.before if things.dice.chance(0.7) else found.after).append(things.class_word(start.kind, many=False))
    return [things.dice.say("|" * 12 + "who is|what is|tell me about"), found.text], _showing(found)


def _count(things: Clauses, start: Described) -> Made:
    dice = things.dice
    found = _set(things, start, dice.chance(0.75))
    if dice.chance(0.1):
        return [*found.parts, "count"], _showing(found, Op.SHOW_COUNT)
    return [dice.say("how many|how many|how many|number of|count|count of|total number of"), *found.parts], _showing(
        found, Op.SHOW_COUNT
    )


def _owner(things: Clauses, start: Described) -> Described:
    """What a fact is asked of."""
    choice = things.dice.random()
    if choice < 0.55:
        found = things.named(start.point, start.thing)
        if things.dice.chance(0.05):  # "Paris, Texas"
            link, place = things.link(found, "thing")
            things.dice.one([link] * (link % 2 == 0 and things.is_plain(found, link, place)))
            found.head += things.dice.say(", | | in ") + things.named(found.point.join(link), place, plain=True).text
        return found
    things.is_nested = True
    return (
        things.by_role(start.point, start.thing, 1 - things.dice.chance(0.5), set())
        if choice < 0.72
        else _set(things, start, 1, 0.35)
    )


def _missing_fact(things: Clauses, start: Described) -> Made:
    link, _ = things.link(start, "thing text number date")
    other = things.lacking(start.thing, link, [])
    things.dice.one([other] * (other != start.thing))
    start.head = things.named(start.point, other, plain=True).text
    return _fact_of(things, start, link, things.world.facts(start.thing)[link][0])


def _kind_as_value(things: Clauses, start: Described) -> Made:
    """ "Thrillers"."""
    link, value = things.link(start, "thing text")
    name, text = things.name(value)
    things.dice.one([text] * (text.isalpha() and text.islower() and link % 2 == 0 and plural(text) != text))
    start.point.join(link).names.append(name)
    is_counted = things.dice.chance(0.25)
    return ["how many" * is_counted, plural(text)], _showing(start, Op.SHOW_COUNT if is_counted else Op.SHOW)


def _coded(things: Clauses, start: Described) -> Made:
    text = things.dice.one(
        [own for kind in things.world.classes_of(start.thing)[:1] if (own := things.by_code(start.thing, kind))]
    )
    start.point.names.append(Name(str(start.thing)))
    return [text], _showing(start)


def _about(things: Clauses, start: Described) -> Made:
    """ "Reports about tides"."""
    dice, topic, choice = things.dice, terse.topic(things, start), things.dice.random()
    if choice < 0.2:
        return [topic], _showing(start)
    if choice < 0.4:
        start.head = topic
        return _fact_of(things, start, *things.link(start, "thing number date"))
    found = _set(things, start, ranked=0.08)
    if dice.chance(0.3):
        found.before.append(topic)
    else:
        lead = dice.say("about|about|about|on|mentioning|related to|regarding||")
        found.after.insert(0, f"{lead}{GLUE}{topic}".lstrip(GLUE))
    is_counted = choice > 0.88
    return ["how many" * is_counted, *found.parts], _showing(found, Op.SHOW_COUNT if is_counted else Op.SHOW)


def _nested(things: Clauses, start: Described) -> Made:
    """ "Players of clubs in Spain", with both classes said and the last relation left out."""
    found, things.is_nested = things.of_class(start.point, start.thing, start.kind), True
    link, value = things.link(found, "thing")
    middle = things.of_class(found.point.join(link), value, many=things.dice.chance(0.5))
    middle.used.add(link ^ 1)
    onward, end = things.link(middle, "thing")
    things.dice.one([end] * (onward % 2 == 0 and things.is_plain(middle, onward, end)))
    name = things.named(middle.point.join(onward), end, plain=True).text
    text = f"{middle.text} {things.dice.say('in|in|of|from|located in')} {name}"
    is_unsaid = things.is_plain(found, link, value) and things.dice.chance(0.4)
    return [found.text, f"of {text}" if is_unsaid else things.relation(link, text)], _showing(found)


def _twins(things: Clauses, start: Described) -> tuple[Described, list[tuple[int, Identifier]]]:
    """Two relations that lead to like things."""
    found, world = things.of_class(start.point, start.thing, start.kind), things.world
    link, value = things.link(found, "thing")
    facts = world.facts(start.thing)
    alike = [own for own in facts if own != link and own % 2 == link % 2 and things.sort(own) == "thing"]
    twin = things.dice.one(
        [own for own in alike if set(world.classes_of(facts[own][0])) & set(world.classes_of(value))]
    )
    return found, [(link, value), (twin, facts[twin][0])]


def _two_relations(things: Clauses, start: Described) -> Made:
    """ "Books written and illustrated by X"."""
    found, ((link, value), (twin, _)) = _twins(things, start)
    name = things.named(found.point.join(link), value, plain=True).text
    found.point.join(twin).names.append(Name(str(value)))
    nouns = things.phrases(twin).nouns[-2:] if twin % 2 == 0 else []
    first = things.dice.choice([things.relation(twin, "").strip()] * 3 + nouns)
    things.is_nested = True
    return [found.text, first, "and", things.relation(link, name)], _showing(found)


def _two_ends(things: Clauses, start: Described) -> Made:
    """ "Trains from X to Y", or two other relations to two like things."""
    found, pairs = _twins(things, start)
    is_route = all(
        link % 2 == 0 and any(verb.endswith(word) for verb in things.world.phrases(link).forward)
        for word, (link, _) in zip(ROUTE_NOUNS, pairs, strict=True)
    )
    things.dice.one([found] * (is_route or things.dice.chance(0.1)))
    for word, (link, value) in zip(ROUTE_NOUNS, pairs, strict=True):
        name = things.named(found.point.join(link), value, plain=True).text
        found.after.append(f"{word}{GLUE}{name}" if is_route else things.relation(link, name))
    op = things.dice.choice([Op.SHOW, Op.SHOW, Op.SHOW_COUNT])
    return ["how many" * (op == Op.SHOW_COUNT), *found.parts], _showing(found, op)


def _fact(things: Clauses, start: Described) -> Made:
    dice, owner = things.dice, _owner(things, start)
    link, value = things.link(owner, dice.say("thing|thing|thing mediator|text number date|number date boolean"))
    return _fact_of(things, owner, link, value)


def _fact_of(things: Clauses, owner: Described, link: int, value: Identifier) -> Made:
    dice = things.dice
    asked, phrases, sort = owner.point.join(link), things.phrases(link), things.sort(link)
    pattern, text = Pattern(owner.point, [(asked, Op.SHOW)]), owner.text
    if sort == "mediator":
        middle = Described(asked, value, used={link ^ 1})
        onward, _ = things.link(middle, "thing text number date")
        pattern.shows = [(asked.join(onward), Op.SHOW)]
        between = dice.choice([*(phrases.inverse if link % 2 else phrases.nouns), ""])
        return [things.role(onward, f"{text} {between}".strip())], pattern
    options = [[question.replace("{}", text)] for question in phrases.asks if link % 2 == 0] * 2
    if phrases.inverse if link % 2 else phrases.nouns:
        options += [[dice.say("||||what is"), things.role(link, text)]] * 5
    if sort == "date":
        options += [
            [dice.say("when was|when was|what year was|year|date|when"), text, verb] for verb in phrases.verbs
        ] * 2
    elif sort == "number":
        options += [[f"how {word} is", text] for word in phrases.more[:1]]
        options += [
            [f"how {dice.say('many|much')} {noun}", f"does {text} have"] for noun in phrases.nouns if noun.endswith("s")
        ]
    elif sort == "boolean":
        asked.is_true, pattern.shows = True, []
        options = [[f"is{GLUE}{text}", word] for word in phrases.adjectives if owner.point.names]
    elif sort == "thing":
        ahead, behind = (phrases.forward, phrases.backward) if link % 2 else (phrases.backward, phrases.forward)
        options += [[dice.say("who|what|"), verb, text] for verb in ahead if len(verb) > 4]
        options += [[dice.say("what is|"), text, verb] for verb in behind[:2] if len(verb) > 4]
        if dice.chance(0.15):
            far = things.of_class(asked, value, many=False)
            options = [[f"which {far.text}", text, verb] for verb in behind] + [[text, far.text]] * things.is_plain(
                far, link ^ 1, owner.thing
            )
    return dice.one(options), pattern


def _count_of_fact(things: Clauses, start: Described) -> Made:
    dice, owner = things.dice, _owner(things, start) if things.dice.chance(0.6) else _set(things, start)
    if owner.point.names:
        far, verb = things.others(owner, owner.point.join)
        dice.one([far] * (not verb))
        point, noun = far.point, far.text
    else:
        link, _ = things.link(owner, "thing text")
        phrases, point = things.phrases(link), owner.point.join(link)
        noun = dice.say("different |distinct |unique |") + dice.one(phrases.inverse if link % 2 else phrases.nouns)
    things.is_nested = not owner.point.names
    return [dice.say("how many|how many|number of") + " " + noun, f"of {owner.text}"], Pattern(
        owner.point, [(point, Op.SHOW_COUNT)]
    )


def _aggregated(things: Clauses, owner: Described) -> tuple[str, tuple[Point, Op]]:
    link, _ = things.link(owner, "number")
    op = things.dice.choice([*_AGGREGATES, Op.SHOW_SUM, Op.SHOW_AVERAGE])
    return f"{things.dice.say(_AGGREGATES[op])} {things.dice.one(things.phrases(link).nouns)}", (
        owner.point.join(link),
        op,
    )


def _aggregate(things: Clauses, start: Described) -> Made:
    owner = _set(things, start, things.dice.chance(0.6))
    text, show = _aggregated(things, owner)
    things.is_nested |= show[1] in (Op.SHOW_MAXIMUM, Op.SHOW_MINIMUM)
    if owner.point.classes and len(owner.point.joins) > 1 and not owner.before and things.dice.chance(0.15):
        owner.head, owner.point.classes = "", []
    return [text, "of", *owner.parts], Pattern(owner.point, [show])


def _group(things: Clauses, owner: Described) -> tuple[Point, str]:
    link, value = things.link(owner, "thing text")
    point, phrases = owner.point.join(link), things.phrases(link)
    if things.sort(link) == "thing" and things.is_plain(owner, link, value) and things.dice.chance(0.5):
        return point, things.of_class(point, value, many=False).text
    return point, things.dice.one(phrases.inverse if link % 2 else phrases.nouns)


def _commonest(things: Clauses, start: Described) -> Made:
    owner, highest = _set(things, start), things.dice.chance(0.85)
    point, noun = _group(things, owner)
    point.sortings.append(Test(Op.HIGHEST if highest else Op.LOWEST, None, (owner.point, Op.COUNT)))
    common = things.dice.say(
        "most common|most common|most frequent|most popular|commonest" if highest else "least common|rarest"
    )
    if not owner.before and not owner.after and things.dice.chance(0.3):
        owner.head, owner.point.implied_class, owner.point.classes = "", owner.kind, []
    return [f"{common} {noun}", f"of {owner.text}"], Pattern(owner.point, [(point, Op.SHOW)])


def _per_group(things: Clauses, start: Described) -> Made:
    dice, owner = things.dice, _set(things, start)
    point, noun = _group(things, owner)
    if dice.chance(0.5):
        text, show = f"{dice.say('how many|number of|count of|count')} {owner.text}", (owner.point, Op.SHOW_COUNT)
    else:
        measure, show = _aggregated(things, owner)
        text = f"{measure} of {owner.text}"
        if not owner.before and not owner.after and dice.chance(0.5):
            text, owner.point.implied_class, owner.point.classes = measure, owner.kind, []
    per = dice.say(f"per|per|by{GLUE}|by{GLUE}|for each|in each|grouped by")
    return [text, f"{per} {noun}".replace(f"{GLUE} ", GLUE)], Pattern(owner.point, [(point, Op.SHOW), show])


def _columns(things: Clauses, start: Described) -> Made:
    dice, things.is_nested = things.dice, True
    owner = things.named(start.point, start.thing) if dice.chance(0.25) else _set(things, start, dice.chance(0.4), 0.15)
    shows, nouns = [], []
    for _ in range(dice.choice([1, 2, 2, 2, 3]) - (is_listed := not owner.point.names and dice.chance(0.45)) or 1):
        link, _ = things.link(owner, "thing text number date")
        phrases = things.phrases(link)
        nouns.append(dice.one(phrases.inverse if link % 2 else phrases.nouns))
        shows.append((owner.point.join(link), Op.SHOW))
    listed = ", ".join(nouns[:-1]) + " and " * (len(nouns) > 1) + nouns[-1]
    if is_listed:
        parts = [owner.text, dice.say(f"and{GLUE}their|with{GLUE}their|and their"), listed]
        parts = dice.choice([parts, [f"name{dice.say(' and|,')} {listed}", "of", owner.text]])
        return parts, Pattern(owner.point, [(owner.point, Op.SHOW), *shows])
    return dice.choice([[listed, "of", owner.text], [owner.text, listed]]), Pattern(owner.point, shows)


def _ordered(things: Clauses, start: Described) -> Made:
    dice, owner = things.dice, _set(things, start)
    (link, _), descending = things.link(owner, "number date"), dice.chance(0.5)
    phrases, is_date = things.phrases(link), things.sort(link) == "date"
    owner.point.join(link).sortings.append(Test(Op.DESCENDING if descending else Op.ASCENDING))
    way = dice.say("descending|in descending order|high to low" if descending else "ascending||||in ascending order")
    options = [f"{dice.say('sorted by|ordered by|in order of')} {noun} {way}" for noun in phrases.nouns]
    options += [f"by {noun}, {conditions.extreme(dice, is_date, descending)} first" for noun in phrases.nouns[:1]]
    options += [f", {graded(word, 'est')} first" for word in (phrases.more if descending else phrases.less)]
    things.is_nested = True
    return [*owner.parts, dice.one(options)], _showing(owner)


def _whether(things: Clauses, start: Described) -> Made:
    dice, things.is_nested = things.dice, True
    found = things.named(start.point, things.peer(start.thing) if dice.chance(0.4) else start.thing, plain=True)
    found.thing, choice = start.thing, dice.random()
    if choice < 0.15:
        found.after.append("a " + things.of_class(found.point, start.thing, many=False).text)
    elif choice < 0.5:
        link, value = things.link(found, "thing")
        found.after.append(things.role(link ^ 1, things.named(found.point.join(link), value, plain=True).text))
    else:
        things.constrain(found, 2)
    rest = " ".join([*found.before, *found.after]).removeprefix("that ").removeprefix("are ")
    return [f"{dice.say('is|is|was|does|did')}{GLUE}{found.head}", rest], Pattern(found.point)


def _relations(things: Clauses, start: Described) -> Made:
    first = things.named(start.point, start.thing, plain=True)
    name, text = things.name(things.link(first, "thing")[1])
    lead = things.dice.say("||||relation between|relationship")
    return [lead, first.text, "and" * bool(lead), text], Pattern(first.point, related=name)


_KINDS: dict[Callable[[Clauses, Described], Made], float] = {
    _list: 32,
    _fact: 24,
    _ranked: 11,
    _missing_fact: 7,
    terse.narrowed: 9,
    terse.measured: 4,
    terse.joining: 4,
    _about: 10,
    _nested: 5,
    _two_relations: 3,
    _two_ends: 5,
    _kind_as_value: 2,
    _coded: 3,
    _count: 7,
    _aggregate: 4,
    _lone: 6,
    _columns: 3,
    _per_group: 2.5,
    _whether: 2.5,
    _count_of_fact: 2.5,
    _commonest: 1.7,
    _ordered: 1.3,
    _relations: 1.3,
}
