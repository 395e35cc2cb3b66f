"""Made-up descriptions of things: by a name, by a class with conditions, or by a relation to other things."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from rdflib import Literal
from rdflib.term import Identifier

from qga.text.keys import name_key
from training.made_up.conditions import Dice
from training.made_up.english import GLUE, misspelt, plural
from training.made_up.world import Phrases, World
from training.pattern import Name, Point, UnusableError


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


class Things(ABC):
    def __init__(self, world: World, dice: Dice) -> None:
        self.world, self.dice = world, dice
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
        name, text = self.name(self.peer(thing) if kinds and not plain and dice.chance(0.1) else thing)
        point.names.append(name)
        if kinds and dice.chance(0.06) and (coded := self.by_code(thing, kinds[0])):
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

    def by_code(self, thing: Identifier, kind: int) -> str | None:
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
        node, kinds = world.index.node(str(value)), world.classes_of(near.thing)[:2]
        if node is None or not kinds:
            return len(world.facts(value)) <= 2
        rivals = {
            role: count * max(world.links.share(role ^ 1, world.links.count + kind) for kind in kinds)
            for role, count in zip(*(column.tolist()[:60] for column in world.index.traits(node)), strict=True)
            if role < world.links.count and world.links.canonical[role] == role
        }
        return bool(rivals) and max(rivals, key=rivals.__getitem__) == int(world.links.reverse[link])

    def lacking(self, thing: Identifier, link: int, others: list[Identifier]) -> Identifier:
        """Something like this thing, or one of these others, that does not have the link."""
        peers = [self.peer(thing) for _ in range(8)] if self.world.classes_of(thing) else []
        options = [
            each for each in others + peers if not isinstance(each, Literal) and link not in self.world.facts(each)
        ]
        return self.dice.choice(options) if options else thing

    @abstractmethod
    def constrain(self, near: Described, depth: int = 0) -> None: ...

    @abstractmethod
    def rank(self, near: Described) -> None: ...
