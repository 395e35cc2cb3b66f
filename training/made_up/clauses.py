"""Made-up clauses that narrow down a set of things, or rank it."""

from collections.abc import Callable

from rdflib.term import Identifier

from qga.assembly.steps import Op
from training.made_up import conditions
from training.made_up.english import GLUE, plural
from training.made_up.graphs import PEOPLES
from training.made_up.things import Described, Things
from training.made_up.world import Phrases
from training.pattern import Point, Test, UnusableError

LACKING = 0.2
"""How often a relation is asked of a thing that lacks it. The answer is then empty, and no other relation will do."""


class Clauses(Things):
    def constrain(self, near: Described, depth: int = 0) -> None:
        makers: dict[Callable[[Described, int], None], float] = {
            self._related: 9,
            self._valued: 4,
            self._measured: 8,
            self._through: 5,
            self._flagged: 1,
        }
        if depth == 0:
            makers |= {self._having: 2.2, self._counted: 2, self._either: 1.3, self._both: 1.5, self._sharing: 1}
            makers |= {self._than: 1.5, self._spelled: 0.8, self._classed: 0.8}
        self.dice.choices(list(makers), list(makers.values()))[0](near, depth)

    def _related(self, near: Described, depth: int, negated: bool | None = None) -> None:
        dice, (link, value) = self.dice, self.link(near, "thing")
        negated = depth == 0 and dice.chance(0.13) if negated is None else negated
        if dice.chance(LACKING):
            facts = self.world.facts(near.thing)
            siblings = [own[0] for other, own in facts.items() if other % 2 == link % 2 and self.sort(other) == "thing"]
            kin = {
                kind for own in self.world.classes_of(value) for kind in (own, *self.world.index.classes[own].parents)
            }
            siblings = [each for each in siblings if not kin.isdisjoint(self.world.classes_of(each))]
            name = self.named(
                near.point.join(link, negated=negated), self.lacking(value, link ^ 1, siblings), plain=True
            )
            near.after.append(self.relation(link, name.text, negated))
            return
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
        start, group, clauses = (
            len(near.point.joins),
            len(near.point.joins) + 1,
            [],
        )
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
        other = dice.one([each for each in self.world.facts(near.thing)[link] if each != value])
        is_but = dice.chance(0.25)
        second = self.named(near.point.join(link, negated=is_but), other, plain=True).text
        both = f"{first} but not {second}" if is_but else f"{dice.say('both |')}{first} and {second}"
        near.after.append(
            f"with {both}" if self.is_plain(near, link, value) and dice.chance(0.4) else self.relation(link, both)
        )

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
