"""Made-up descriptions of things: by a name, by a class with conditions, or by a relation to other things."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count

from rdflib import Literal
from rdflib.term import Identifier

from qga.assembly.steps import Op
from qga.text.keys import name_key
from training.made_up import conditions
from training.made_up.conditions import Dice
from training.made_up.english import GLUE, misspelt, plural
from training.made_up.graphs import PEOPLES
from training.made_up.world import Phrases, World
from training.pattern import Name, Point, Test, UnusableError


@dataclass
class Described:
    """A point of a pattern with one thing that matches it, and its words so far."""

    point: Point
    thing: Identifier
    kind: int | None = None
    head: str = ""
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    used: set[int] = field(default_factory=set)

    @property
    def parts(self) -> list[str]:
        return [*self.before, self.head, *self.after]

    @property
    def text(self) -> str:
        return " ".join(self.parts)


class Things:
    def __init__(self, world: World, dice: Dice) -> None:
        self.world, self.dice, self._groups = world, dice, count(1)
        self.is_nested = False
        """The words no longer mean the same in any order."""

    def link(self, near: Described, sort: str) -> tuple[int, Identifier]:
        """An unused link of that sort, with a value that it has."""
        facts = self.world.facts(near.thing)
        links = [link for link in facts if link not in near.used and self.sort(link) in sort.split()]
        # A relation between peers is where the words matter most.
        link = self.dice.one(
            links + [link for link in links if link % 2 == 0 and self.world.links.share(link, link ^ 1) > 0.2]
        )
        near.used.add(link)
        return link, self.dice.choice(facts[link])

    def sort(self, link: int) -> str:
        links = self.world.links
        shares = {
            "boolean": links.to_boolean,
            "date": links.to_date,
            "number": links.to_number,
            "text": links.to_literal,
        }
        shares["mediator"] = links.to_mediator
        return next((sort for sort, share in shares.items() if share[link] > 0.7), "thing")

    def phrases(self, link: int) -> Phrases:
        if self.dice.chance(0.008):
            pin = [f"<{self.world.index.predicates[link // 2].iri}>"]
            return Phrases(nouns=pin, adjectives=pin)
        return self.world.phrases(link)

    def class_word(self, kind: int, many: bool = True) -> str:
        if self.dice.chance(0.008):
            return f"<{self.world.index.classes[kind].iri}>"
        words = self.world.class_words(kind)
        word = words[0] if self.dice.chance(0.4) else self.dice.choice(words)
        return plural(word) if many == self.dice.chance(0.85) else word

    def name(self, thing: Identifier) -> tuple[Name, str]:
        dice, text = self.dice, self.world.name(thing)
        if text is None:
            raise UnusableError("no wording")
        if isinstance(thing, Literal):
            return Name(str(thing), "value"), text.replace(" ", GLUE)
        words = text.split()
        if dice.chance(0.015):
            words = [f"<{thing}>"]
        elif len(words) == 2 and text.istitle() and dice.chance(0.25):
            words = [min(words, key=lambda word: self.world.index.names.frequency(word.lower()))]
        elif len(words[-1]) > 5 and dice.chance(0.04):
            words[-1] = misspelt(words[-1], dice)
        return Name(str(thing)), GLUE.join(words)

    def peer(self, thing: Identifier) -> Identifier:
        kinds = self.world.classes_of(thing)
        return self.dice.one([other for other in (self.world.instances(kinds[0]) if kinds else ()) if other != thing])

    def named(self, point: Point, thing: Identifier, plain: bool = False) -> Described:
        dice, kinds = self.dice, self.world.classes_of(thing)
        # Sometimes the answer is to be empty, which must not change the reading.
        name, text = self.name(self.peer(thing) if kinds and not plain and dice.chance(0.22) else thing)
        point.names.append(name)
        if kinds and dice.chance(0.06) and (coded := self._by_code(thing, kinds[0])):
            point.names[-1], text = Name(str(thing)), coded
            return Described(point, thing, head=text)
        while kinds and not plain and len(point.names) < 3 and dice.chance(0.07 if len(point.names) == 1 else 0.2):
            name, other = self.name(self.peer(thing))
            point.names.append(name)
            text += f"{GLUE}or{GLUE}{other}"
        if kinds and dice.chance(0.1):
            text = dice.say("the {1} {0}|the {1} {0}|the {0} {1}|{1} named {0}").format(
                text, self.class_word(kinds[0], False)
            )
        return Described(point, thing, head=text)

    def _by_code(self, thing: Identifier, kind: int) -> str | None:
        """ "The parcel with tracking number AB123"."""
        for link, values in self.world.facts(thing).items():
            names = self.world.index.names.exact(name_key(str(values[0])), 2) if self.sort(link) == "text" else []
            if [name.source for name in names] == ["code"]:
                noun = self.dice.one(self.phrases(link).nouns)
                return self.dice.say("{0} with {1} {2}|{0} with {1} {2}|{1} {2}|{0} {2}|{2}").format(
                    self.class_word(kind, False), noun, values[0]
                )
        return None

    def of_class(self, point: Point, thing: Identifier, kind: int | None = None, many: bool = True) -> Described:
        if kind is None:
            kinds = self.world.classes_of(thing)
            kind = self.dice.one(kinds[:1] * 2 + kinds)
        point.classes.append([kind])
        return Described(point, thing, kind, self.class_word(kind, many))

    def far(self, near: Described, link: int, value: Identifier, depth: int, negated: bool = False) -> Described:
        """What a link leads to: mostly a name, sometimes a description in its turn."""
        point, dice = near.point.join(link, negated=negated), self.dice
        if isinstance(value, Literal) or depth > 1 or dice.chance(0.68):
            return self.named(point, value)
        self.is_nested = True
        if dice.chance(0.3):
            return self.by_role(point, value, depth + 1, {link ^ 1})
        found = self.of_class(point, value)
        found.used.add(link ^ 1)
        if dice.chance(0.2) and not negated:
            self.rank(found)
        else:
            self.constrain(found, depth + 1)
        return found

    def by_role(self, point: Point, thing: Identifier, depth: int, used: set[int]) -> Described:
        """ "The author of X"."""
        found = Described(point, thing, used=used)
        link, owner = self.link(found, "thing")
        found.head = self.role(link ^ 1, self.far(found, link, owner, depth).text)
        return found

    def role(self, link: int, owner: str) -> str:
        phrases = self.phrases(link)
        noun = self.dice.one(phrases.inverse if link % 2 else phrases.nouns)
        noun = plural(noun) if self.dice.chance(0.15) and "<" not in noun else noun
        options = [f"the {noun} of {owner}"] * 3 + [f"{owner} {noun}"] * 2
        return self.dice.choice(options + [f"{owner}'s {noun}"] * (owner[-1:].isalpha() and self.dice.chance(0.5)))

    def relation(self, link: int, other: str, negated: bool = False) -> str:
        """A clause that says that something has this link to `other`."""
        phrases, no = self.phrases(link), "not " * negated
        if link % 2:
            options = [f"that {no}{verb} {other}" for verb in phrases.backward] * 3
            options += [f"that are {no}the {noun} of {other}" for noun in phrases.nouns]
            options += [f"{'without' if negated else 'with'} {noun} {other}" for noun in phrases.inverse[:1]]
            options += [f"that {other} is {no}{verb}" for verb in phrases.forward[:1]]
        else:
            options = [f"{no}{verb} {other}" for verb in phrases.forward + phrases.verbs] * 3
            for noun in phrases.nouns:
                options += [f"whose {noun} is {no}{other}", f"{'without' if negated else 'with'} {noun} {other}"]
            options += [f"{no}with {other} as {noun}" for noun in phrases.nouns[:1]]
        return self.dice.one(options)

    def is_plain(self, near: Described, link: int, value: Identifier) -> bool:
        """Whether this is the relation that people would leave unsaid between such things and the value."""
        world = self.world
        if isinstance(value, Literal):
            return True
        rivals = {
            back: len(others)
            for back, others in world.facts(value).items()
            if set(world.classes_of(others[0])) & set(world.classes_of(near.thing)[:2]) or back == link ^ 1
        }
        return bool(rivals) and max(rivals, key=rivals.__getitem__) == int(world.links.reverse[link])

    def constrain(self, near: Described, depth: int = 0) -> None:
        makers: dict[Callable[[Described, int], None], float] = {
            self._related: 9,
            self._valued: 4,
            self._measured: 8,
            self._through: 5,
            self._flagged: 1,
        }
        if depth == 0:
            makers |= {self._having: 2.2, self._counted: 2, self._either: 1.3, self._both: 2, self._sharing: 1}
            makers |= {self._than: 1.5, self._spelled: 0.8, self._classed: 0.8}
        self.dice.choices(list(makers), list(makers.values()))[0](near, depth)

    def _related(self, near: Described, depth: int, negated: bool | None = None) -> None:
        dice, (link, value) = self.dice, self.link(near, "thing")
        negated = depth == 0 and dice.chance(0.13) if negated is None else negated
        far = self.far(near, link, value, depth, negated)
        if not (self.is_plain(near, link, value) and dice.chance(0.45)):
            near.after.append(self.relation(link, far.text, negated))
        elif far.point.names and not negated and self._is_kind(near, far.text) and dice.chance(0.4):
            near.head = plural(far.text)  # "thrillers"
            near.point.classes.clear()
        elif far.point.names and not negated and dice.chance(0.4):
            near.before.append(PEOPLES.get(far.text, far.text) if dice.chance(0.7) else far.text)
        else:
            leads = "not in|not from|outside|except|without|excluding" if negated else "in|of|from|with|by"
            near.after.append(f"{dice.say(leads)} {far.text}")

    def _is_kind(self, near: Described, text: str) -> bool:
        return text.isalpha() and text.islower() and not near.before and bool(near.point.classes)

    def _valued(self, near: Described, depth: int) -> None:
        dice, (link, value) = self.dice, self.link(near, "text")
        negated = depth == 0 and dice.chance(0.13)
        point = near.point.join(link, negated=negated)
        text = self.named(point, value).text
        if dice.chance(0.12):
            other = self.dice.one(self.world.facts(self.peer(near.thing)).get(link, []))
            text += f"{GLUE}or{GLUE}{self.named(point, self.dice.one([other] * (other != value))).text}"
        if dice.chance(0.5):
            near.after.append(self.relation(link, text, negated))
        elif not negated and self._is_kind(near, text) and dice.chance(0.2):
            near.head = plural(text)  # "hardbacks"
            near.point.classes.clear()
        else:
            near.before.append(dice.say("non|not") + " " + text if negated else text)

    def _measured(self, near: Described, depth: int) -> None:
        link, value = self.link(near, "number date")
        near.after.append(self._condition(near.point.join(link), link, value))

    def _condition(self, leaf: Point, link: int, value: Identifier) -> str:
        if self.sort(link) == "date":
            return conditions.date_condition(self.dice, leaf, self.phrases(link), str(value))
        try:
            return conditions.number_condition(self.dice, leaf, self.phrases(link), float(str(value)))
        except ValueError:
            raise UnusableError("no wording") from None

    def _flagged(self, near: Described, depth: int) -> None:
        (link, _), negated = self.link(near, "boolean"), self.dice.chance(0.25)
        near.point.join(link, negated=negated).is_true = True
        text = "not " * negated + self.dice.one(self.phrases(link).adjectives)
        (near.before if self.dice.chance(0.6) else near.after).append(text)

    def _through(self, near: Described, depth: int) -> None:
        """Two links with the thing between them unsaid, and often one of the links too."""
        dice, (link, value) = self.dice, self.link(near, "thing mediator")
        negated = depth == 0 and dice.chance(0.1)
        middle = Described(near.point.join(link, negated=negated), value, used={link ^ 1})
        is_mediator = self.sort(link) == "mediator"
        if is_mediator and not negated and dice.chance(0.6):
            self.constrain(middle, 2)
            lead = dice.choice([*self.phrases(link).nouns[:1], ""]) if link % 2 == 0 else ""
            near.after.append(f"{lead} {middle.text}")
            return
        onward, end = self.link(middle, "thing")
        is_direct = link ^ 1 in self.world.facts(end) or onward in self.world.facts(near.thing)
        if is_direct or not self.is_plain(middle, onward, end) or (onward % 2 and not is_mediator):
            raise UnusableError("no wording")
        if not is_mediator and dice.chance(0.15):
            middle = Described(middle.point.join(onward), end, used={onward ^ 1})
            onward, end = self.link(middle, "thing")
            dice.one([end] * (onward % 2 == 0 and link ^ 1 not in self.world.facts(end)))
        text = self.named(middle.point.join(onward), end, plain=True).text
        is_unsaid = dice.chance(0.4) and self.is_plain(near, link, value)
        is_unsaid = is_unsaid and not any(
            self.is_plain(near, back ^ 1, end) and near.kind in self.world.classes_of(own[0])
            for back, own in self.world.facts(end).items()
        )
        near.after.append("not " * negated + f"in {text}" if is_unsaid else self.relation(link, text, negated))

    def others(self, near: Described, point_for: Callable[[int], Point]) -> tuple[Described, str]:
        """Some related things in the plural, with the verb that may go before them."""
        dice, (link, value) = self.dice, self.link(near, "thing mediator")
        point, phrases = point_for(link), self.phrases(link)
        nouns = phrases.inverse if link % 2 else phrases.nouns
        if self.sort(link) == "mediator" and dice.chance(0.4):
            onward, value = self.link(Described(point, value, used={link ^ 1}), "thing")
            return self.of_class(point.join(onward), value), ""
        if nouns and dice.chance(0.45):
            noun = dice.choice(nouns)
            return Described(
                point, value, head=plural(noun) if dice.chance(0.7) and "<" not in noun else noun, used={link ^ 1}
            ), ""
        found = self.of_class(point, value)
        found.used.add(link ^ 1)
        verbs = phrases.backward if link % 2 else phrases.forward
        return found, "" if self.is_plain(near, link, value) and dice.chance(0.6) else dice.one(verbs)

    def _having(self, near: Described, depth: int) -> None:
        dice, negated = self.dice, self.dice.chance(0.7)
        if dice.chance(0.2):
            link, _ = self.link(near, "text number date")
            near.point.join(link, negated=negated)
            lead = dice.say("without|with no|missing") if negated else f"with{GLUE}a"
            near.after.append(f"{lead} {dice.one(self.phrases(link).nouns)}")
            return
        far, verb = self.others(near, lambda link: near.point.join(link, negated=negated))
        if verb:
            lead = (
                dice.say(f"that {verb} no|not {verb} any|never {verb} a")
                if negated
                else f"that {verb} {dice.say('a|some|any')}"
            )
        else:
            lead = (
                dice.say("without|without any|with no|that have no|lacking|that do not have")
                if negated
                else dice.say(f"with|having|with{GLUE}a")
            )
        near.after.append(f"{lead} {far.text}")

    def _counted(self, near: Described, depth: int) -> None:
        far, verb = self.others(near, near.point.join)
        if self.dice.chance(0.15):
            self.is_nested = True
            self.constrain(far, 2)
        phrases = Phrases(nouns=[far.head if self.dice.chance(0.85) else f"number of {far.head}"])
        text = conditions.number_condition(
            self.dice, near.point, phrases, self.dice.randint(1, 6), (far.point, Op.COUNT)
        )
        near.after.append(" ".join([text.replace("with ", f"{verb} ", 1) if verb else text, *far.before, *far.after]))

    def _either(self, near: Described, depth: int) -> None:
        start, group, clauses = len(near.point.joins), next(self._groups), []
        for _ in range(2):
            link, value = self.link(near, "thing number date text")
            if self.sort(link) in ("number", "date"):
                clauses.append(self._condition(near.point.join(link), link, value))
            else:
                clauses.append(self.relation(link, self.named(near.point.join(link), value, plain=True).text))
        for join in near.point.joins[start:]:
            join.either = group
        near.after.append(self.dice.say("||either ") + f"{GLUE}or ".join(clause.strip() for clause in clauses))

    def _both(self, near: Described, depth: int) -> None:
        dice, (link, value) = self.dice, self.link(near, "thing")
        first = self.named(near.point.join(link), value, plain=True).text
        if dice.chance(0.45):
            other = dice.one([each for each in self.world.facts(near.thing)[link] if each != value])
            is_but = dice.chance(0.25)
            second = self.named(near.point.join(link, negated=is_but), other, plain=True).text
            both = f"{first} but not {second}" if is_but else f"{dice.say('both |')}{first} and {second}"
            near.after.append(
                f"with {both}" if self.is_plain(near, link, value) and dice.chance(0.4) else self.relation(link, both)
            )
            return
        # Two relations to one name.
        twins = [
            own
            for own, values in self.world.facts(near.thing).items()
            if own != link and self.world.classes_of(values[0]) == self.world.classes_of(value)
        ]
        twin = dice.one(twins)
        near.point.join(twin).names = [Name(str(value))]
        nouns = self.phrases(twin).nouns if twin % 2 == 0 else []
        bare = dice.choice([self.relation(twin, "").strip(), *nouns[:1]])
        near.after.append(f"{bare} and {self.relation(link, first)}")

    def _sharing(self, near: Described, depth: int) -> None:
        dice, (link, _) = self.dice, self.link(near, "thing text number")
        other = self.named(near.point.join(link).join(link ^ 1), near.thing, plain=True).text
        phrases = self.phrases(link)
        noun = dice.one(phrases.inverse if link % 2 else phrases.nouns)
        options = [f"with the same {noun} as {other}"] * 2 + [f"{dice.say('sharing|that share')} {noun} with {other}"]
        near.after.append(
            dice.choice(
                options + [f"{verb} the same {noun} as {other}" for verb in phrases.forward[:1] if link % 2 == 0]
            )
        )

    def _than(self, near: Described, depth: int) -> None:
        (link, _), greater = self.link(near, "number date"), self.dice.chance(0.6)
        is_date = self.sort(link) == "date"
        bound, text = (
            self.name(near.thing) if is_date or self.dice.chance(0.5) else (None, self.dice.say("the average|average"))
        )
        near.point.join(link).tests.append(Test(Op.GREATER if greater else Op.LESS, bound))
        near.after.append(conditions.than(self.dice, self.phrases(link), is_date, greater, text))

    def _spelled(self, near: Described, depth: int) -> None:
        dice, point, noun, value = self.dice, near.point, self.dice.say("name|name|title|"), near.thing
        if dice.chance(0.35):
            link, value = self.link(near, "text")
            point, noun = point.join(link), dice.one(self.phrases(link).nouns)
        word = dice.one([word for word in (self.world.name(value) or "").split() if word.isalpha() and len(word) > 2])
        op = dice.choice([Op.CONTAINS, Op.CONTAINS, Op.STARTS, Op.STARTS, Op.ENDS])
        part = dice.choice(
            {Op.CONTAINS: [word, word[:4]], Op.STARTS: [word, word[0].upper(), word[:3]], Op.ENDS: [word, word[-3:]]}[
                op
            ]
        )
        point.tests.append(Test(op, part))
        verb = dice.say(
            {
                Op.CONTAINS: "contains|containing|includes|containing the word",
                Op.STARTS: "starts with|starting with|begins with|beginning with",
                Op.ENDS: "ends with|ending in|ending with",
            }[op]
        )
        text = f'"{part}"' if dice.chance(0.4) else f"letter{GLUE}{part}" if part == "A" else part
        near.after.append(
            dice.choice([f"whose {noun} {verb} {text}"] * 3 + [f"{verb} {text} in their {noun}"] * bool(noun))
        )

    def _classed(self, near: Described, depth: int) -> None:
        dice, classes = self.dice, self.world.index.classes
        own = dice.one([near.kind] if near.kind is not None and near.point.classes else [])
        kin = [
            n
            for n in self.world.classes
            if n != own and (own in classes[n].parents or set(classes[n].parents) & set(classes[own].parents))
        ]
        other = dice.one(kin)
        if own in classes[other].parents or dice.chance(0.3):
            near.point.excluded.append(other)
            near.after.append(
                f"{dice.say('that are not|who are not|except|other than|excluding')} {self.class_word(other)}"
            )
        else:
            near.point.classes[0].append(other)
            near.head += f"{GLUE}or{GLUE}{self.class_word(other)}"

    def rank(self, near: Described) -> None:
        dice = self.dice
        if dice.chance(0.68):
            link, _ = self.link(near, "number date")
            sort = self.sort(link)
            is_only = sum(self.sort(own) == sort for own in self.world.facts(near.thing)) == 1
            before, after, _ = conditions.ranking(
                dice, near.point.join(link), self.phrases(link), sort == "date", is_only
            )
        else:
            far, verb = self.others(near, near.point.join)
            highest, kept = dice.chance(0.75), dice.choice([None] * 6 + [3, 5])
            most = dice.say(
                "most|most|most|highest number of|largest number of" if highest else "fewest|least|smallest number of"
            )
            over, after = (far.point, Op.COUNT), f"{verb or 'with'} the {most} {far.text}"
            if dice.chance(0.2):
                link, _ = self.link(far, "number")
                op, word = dice.choice([(Op.SUM, "total"), (Op.AVERAGE, "average")])
                noun = dice.one(self.phrases(link).nouns)
                over, top = (far.point.join(link), op), conditions.extreme(dice, False, highest)
                after = f"with the {top} {word} " + dice.say(f"{noun} of {far.text}|{far.text} {noun}")
            elif kept and highest and dice.chance(0.5):
                after = f"by {dice.say('number of|')} {far.text}"
            near.point.sortings.append(Test(Op.HIGHEST if highest else Op.LOWEST, kept and float(kept), over))
            before = f"top {kept}" if kept else ""
        near.before.insert(0, before)
        near.after.append(after)
