"""What a search means, as a tree with no root, and the one sequence of steps that is taught for it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from qga.assembly.steps import OPS, RANKS, TEXT_TESTS, Op
from qga.linking.candidates import Candidates, Linker
from qga.text.keys import name_key


class UnusableError(Exception):
    """The question cannot be taught. The message is the stage that failed."""


class Name(NamedTuple):
    """An IRI, or the text of a label, a value or a passage."""

    text: str
    kind: str = "iri"


@dataclass(eq=False)
class Test:
    """Also a ranking or an order. The bound is a number, a date, a text or a name; None is the average."""

    op: Op
    bound: float | str | Name | None = None
    over: "tuple[Point, Op] | None" = None
    is_alternative: bool = False


@dataclass(eq=False)
class Join:
    link: int
    far: "Point"
    negated: bool = False
    either: int = 0


@dataclass(eq=False)
class Point:
    joins: list[Join] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    classes: list[list[int]] = field(default_factory=list)
    excluded: list[int] = field(default_factory=list)
    implied_class: int | None = None
    """It is a step only where the words say it, or where the walk starts."""
    is_true: bool = False
    tests: list[Test] = field(default_factory=list)
    sortings: list[Test] = field(default_factory=list)

    def join(self, link: int, far: "Point | None" = None, negated: bool = False, either: int = 0) -> "Point":
        far = far or Point()
        self.joins.append(Join(link, far, negated, either))
        far.joins.append(Join(link ^ 1, self))
        return far

    def beyond(self, came: "Point | None" = None, sealed: bool = True, depth: int = 0) -> Iterator["Point"]:
        if depth > 12:
            raise UnusableError("not expressible")
        yield self
        for join in self.joins:
            if join.far is not came and (sealed or not (join.negated or join.either)):
                yield from join.far.beyond(self, sealed, depth + 1)


@dataclass
class Pattern:
    main: Point
    """Where the walk starts if nothing is named, counted or ranked."""
    shows: list[tuple[Point, Op]] = field(default_factory=list)
    """None makes it a yes/no question."""
    related: Name | None = None

    def schema(self, linker: Linker) -> tuple[list[int], list[int]]:
        points = list(self.main.beyond())
        classes = [c for point in points for own in (*point.classes, point.excluded) for c in own]
        return [int(linker.links.canonical[join.link]) for point in points for join in point.joins], classes


Symbol = Op | tuple[int, int]
"""An operation, or the kind of an element with its link, its class or its place among those of its kind."""


def symbols(pattern: Pattern, linker: Linker, found: Candidates) -> list[Symbol]:
    return _Walk(pattern, linker, found).symbols()


def as_steps(walk: list[Symbol], found: Candidates) -> tuple[Candidates, list[int]]:
    """The candidates gain any link or class that they lack."""
    elements = [each for each in walk if isinstance(each, tuple)]
    found = found.including([n for kind, n in elements if kind == 0], [n for kind, n in elements if kind == 1])
    schema = list(found.links), list(found.classes)

    def step(each: Symbol) -> int:
        if not isinstance(each, tuple):
            return int(each)
        return OPS + found.starts[each[0]] + (schema[each[0]].index(each[1]) if each[0] < 2 else each[1])

    return found, list(map(step, walk))


class _Walk:
    def __init__(self, pattern: Pattern, linker: Linker, found: Candidates) -> None:
        self._pattern, self._linker, self._index, self._found = pattern, linker, linker.index, found
        self._points = list(pattern.main.beyond())
        self._named = {point: [self._name(name, point) for name in point.names] for point in self._points}
        self._counted = dict(t.over for point in self._points for t in (*point.tests, *point.sortings) if t.over)
        self._taken: set[int] = set()
        self._spanned = {
            position
            for places in self._named.values()
            for place in places
            for position in range(*found.named[place][:2])
        }

    def symbols(self) -> list[Symbol]:
        pattern = self._pattern
        if pattern.related:
            return [(2, self._named[pattern.main][0]), Op.RELATED, (2, self._name(pattern.related, Point())), Op.STOP]
        walk = list(self._visit(self._root(), None))
        while walk and walk[-1] is Op.BACK:
            walk.pop()
        return [*walk, Op.STOP if pattern.shows else Op.WHETHER]

    def _root(self) -> Point:
        """The rarest name; else what is both counted and shown, or is ranked; else the main point."""
        pattern = self._pattern
        open_points = list(pattern.main.beyond(sealed=False))
        if named := [point for point in open_points if point.names]:
            return min(named, key=self._breadth)
        ranked = [
            point.joins[0].far for point in open_points if any(t.op in RANKS and not t.over for t in point.sortings)
        ]
        shown = [point for point, _ in pattern.shows if point in self._counted and point.implied_class is not None]
        return next((point for point in (*shown, *ranked) if point in open_points), pattern.main)

    def _breadth(self, point: Point) -> tuple[bool, int]:
        named = [self._found.named[place] for place in self._named[point]]
        return named[0].match.source == "literal", sum(self._index.degree(n) for each in named for n in each.nodes)

    def _visit(self, point: Point, came: Point | None) -> Iterator[Symbol]:
        for number, place in enumerate(sorted(self._named[point], key=lambda place: self._found.named[place].start)):
            yield from [Op.OR] * bool(number)
            yield 2, place
        # A class that no word is near could not be a step in a real search.
        classes = [own for own in point.classes if came is None or not set(own).isdisjoint(self._found.classes)]
        if not classes and not point.names and (kind := point.implied_class) is not None:
            classes = [[kind]] if came is None or self._said_class(kind) else []
        for choice in classes:
            for number, kind in enumerate(choice):
                yield from [Op.OR] * bool(number)
                yield 1, kind
        for kind in point.excluded:
            yield from (Op.NOT, (1, kind))
        yield from [Op.TRUE] * point.is_true
        yield from self._tests([test for test in point.tests if not test.over])

        joins = sorted((join for join in point.joins if join.far is not came), key=lambda j: self._order(j, point))
        stages: list[list[Join]] = [[], [], [], []]
        for join in joins:
            stages[self._stage(join, point)].append(join)
        stages[0].sort(key=lambda join: join.either)
        for number, join in enumerate(stages[0]):
            yield from [Op.OR] * bool(join.either and number and stages[0][number - 1].either == join.either)
            yield from self._branch(join, point)
        for join in stages[1]:
            yield from self._branch(join, point)
        yield from [self._counted[point]] if point in self._counted else []
        if any(test.over for test in (*point.tests, *point.sortings)):
            yield Op.PER
            yield from self._tests([test for test in point.tests if test.over])
        for sorting in point.sortings:
            yield sorting.op
            if sorting.bound is not None:
                yield 3, self._quantity(sorting.bound)
        for join in stages[2]:
            yield from self._branch(join, point)
        shows = self._pattern.shows
        later: list[tuple[int, Join | Op]] = [(n, op) for n, (shown, op) in enumerate(shows) if shown is point]
        for join in stages[3]:
            beyond = list(join.far.beyond(point))
            later.append((min(n for n, (shown, _) in enumerate(shows) if shown in beyond), join))
        for _, part in sorted(later, key=lambda pair: pair[0]):
            yield from self._branch(part, point) if isinstance(part, Join) else [part]

    def _stage(self, join: Join, near: Point) -> int:
        """Constraints come first, then what is counted, then rankings, then what is shown."""
        beyond = list(join.far.beyond(near))
        overs = [test.over[0] for point in beyond for test in (*point.tests, *point.sortings) if test.over]
        if any(point in self._counted and point not in overs for point in beyond):
            return 1
        if any(shown in beyond for shown, _ in self._pattern.shows):
            return 3
        return 2 if any(point.sortings for point in beyond) or any(over not in beyond for over in overs) else 0

    def _order(self, join: Join, near: Point) -> tuple[bool, int, int]:
        beyond = list(join.far.beyond(near))
        starts = [self._found.named[place].start for point in beyond for place in self._named[point]]
        bounds = [test.bound for point in beyond for test in point.tests]
        starts += [each.start for each in self._found.quantities if each.number in bounds or each.date in bounds]
        return join.negated, min(starts, default=99), join.link

    def _branch(self, join: Join, near: Point) -> Iterator[Symbol]:
        yield from [Op.NOT] * join.negated
        yield 0, int(self._linker.links.canonical[join.link])
        yield from self._visit(join.far, near)
        yield Op.BACK

    def _tests(self, tests: list[Test]) -> Iterator[Symbol]:
        for test in tests:
            yield from [Op.OR] * test.is_alternative
            if test.op in TEXT_TESTS:
                yield from (test.op, (4, self._text(str(test.bound))))
            elif test.bound is None:
                yield from (Op.THAN_AVERAGE, test.op)
            elif isinstance(test.bound, Name):
                yield from (Op.THAN, (2, self._name(test.bound, Point())), test.op)
            else:
                yield from self._compared(test, test.bound)

    def _compared(self, test: Test, bound: float | str) -> Iterator[Symbol]:
        try:
            yield from ((3, self._quantity(bound)), test.op)
        except UnusableError:
            # "More than one" may have been written as "at least 2".
            same = {Op.AT_LEAST: (-1, Op.GREATER), Op.GREATER: (1, Op.AT_LEAST), Op.LESS: (-1, Op.AT_MOST)}
            if isinstance(bound, str) or test.op not in same:
                raise
            yield from ((3, self._quantity(bound + same[test.op][0])), same[test.op][1])

    def _quantity(self, bound: object) -> int:
        for place, each in enumerate(self._found.quantities):
            is_near = isinstance(bound, float | int) and abs((each.number or 0) - bound) <= 1e-9 * abs(bound)
            if place not in self._taken and ((is_near and each.number is not None) or each.date == bound):
                self._taken.add(place)
                return place
        raise UnusableError("number not linked")

    def _text(self, wanted: str) -> int:
        for place in range(len(self._found.texts)):
            if self._found.text(place).casefold() == wanted.casefold():
                return place
        raise UnusableError("text not linked")

    def _name(self, name: Name, point: Point) -> int:
        index, options = self._index, []
        node = index.node(name.text) if name.kind == "iri" else None
        roles = {join.link for join in point.joins}
        for place, each in enumerate(self._found.named):
            if each.held_by or name.kind == "text":
                typed = name_key(self._found.phrase.words(each.start, each.end))
                if each.held_by and name.kind == "text" and typed == name_key(name.text):
                    options.append((True, 1.0, -place))
                continue
            is_alike = (each.match.source == "literal") == (name.kind == "value")
            spellings = (
                index.label(each.nodes[0]),
                self._found.phrase.words(each.start, each.end) * (each.match.way == "exact"),
            )
            if node in each.nodes or (
                name.kind != "iri" and is_alike and name_key(name.text) in map(name_key, spellings)
            ):
                fits = not roles.isdisjoint(index.traits(each.nodes[0])[0].tolist())
                options.append((fits, each.match.quality**3 * (each.end - each.start), -place))
        if not options:
            raise UnusableError("name not linked")
        return -max(options)[2]

    def _said_class(self, kind: int) -> bool:
        slot = self._linker.schema_names.classes.slots[kind]
        words = [word for position, word in enumerate(self._found.words) if position not in self._spanned]
        return any(word.by_class[slot] >= max(0.5, word.by_class.max() - 0.05) for word in words)
