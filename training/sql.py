"""From gold SQL to patterns, on a graph that maps tables to classes and columns to predicates.

Where SQL leaves a choice open, each is offered, and the answers decide.
"""

from collections.abc import Iterator
from itertools import count, islice, product

import sqlglot
from sqlglot import exp

from qga.assembly.steps import Op
from qga.text.keys import key_words
from training.pattern import Name, Pattern, Point, Test, UnusableError
from training.tables import MOSTLY, Tables

_ORDERS: dict[type[exp.Expr], Op] = {
    exp.LT: Op.LESS,
    exp.LTE: Op.AT_MOST,
    exp.EQ: Op.EQUAL,
    exp.GTE: Op.AT_LEAST,
    exp.GT: Op.GREATER,
}
_SHOWN: dict[type[exp.Expr], Op] = {exp.Count: Op.SHOW_COUNT, exp.Sum: Op.SHOW_SUM, exp.Avg: Op.SHOW_AVERAGE}
_SHOWN |= {exp.Min: Op.SHOW_MINIMUM, exp.Max: Op.SHOW_MAXIMUM}
_GROUPED: dict[type[exp.Expr], Op] = {exp.Count: Op.COUNT, exp.Sum: Op.SUM, exp.Avg: Op.AVERAGE}


def sql_patterns(sql: str, words: str, tables: Tables) -> Iterator[Pattern]:
    try:
        query = sqlglot.parse_one(sql.replace('"', "'"), read="sqlite")
    except sqlglot.errors.SqlglotError:
        return
    has_count = any(isinstance(each.this, exp.Star) for each in query.find_all(exp.Count))
    options = product(range(3 if has_count else 1), (False, True), (False, True))
    for counted, by_value, apart in islice(options, 12):
        try:
            yield _Conversion(tables, set(key_words(words)), counted, by_value, apart).pattern(query)
        except (UnusableError, LookupError, AttributeError, StopIteration, ValueError):  # A shape that steps lack
            continue


Scope = dict[str, tuple[str, list[Point]]]
"""By alias: the table, and its row or the two ends of its link."""


class _Conversion:
    def __init__(self, tables: Tables, words: set[str], counted: int, by_value: bool, apart: bool) -> None:
        self._tables, self._words, self._links = tables, words, tables.linker.links
        self._counted, self._by_value, self._apart = counted, by_value, apart
        self._merged: dict[Point, Point] = {}
        self._reached: dict[tuple[Point, int], Point] = {}
        self._ends: dict[tuple[Point, str], Point] = {}
        self._groups = count(1)

    def pattern(self, query: exp.Expr) -> Pattern:
        main, shows = self._query(query)
        shows = [(self._now(point), op) for point, op in shows]
        for point in self._now(main).beyond():
            for test in (*point.tests, *point.sortings):
                test.over = test.over and (self._now(test.over[0]), test.over[1])
        return Pattern(self._now(main), sorted(shows, key=lambda show: show[1] != Op.SHOW))

    def _query(self, query: exp.Expr) -> tuple[Point, list[tuple[Point, Op]]]:
        while isinstance(query, exp.Subquery):
            query = query.this
        if isinstance(query, exp.SetOperation):
            return self._combined(query)
        source = (query.args.get("from_") or query.args["from"]).this
        if isinstance(source, exp.Subquery):
            if not isinstance(query.expressions[0], exp.Count):
                raise UnusableError
            main, shows = self._query(source)
            return main, [(shows[0][0], Op.SHOW_COUNT)]
        scope = self._filtered(query)
        shows = [self._shown(each.unalias(), scope, query) for each in query.expressions]
        first = self._now(shows[0][0])
        return first if first.implied_class is not None else first.joins[0].far, shows

    def _combined(self, query: exp.SetOperation) -> tuple[Point, list[tuple[Point, Op]]]:
        main, shows = self._query(query.this)
        right = query.expression
        scope = self._filtered(right)
        other = self._now(self._shown(right.expressions[0], scope, right)[0])
        own = self._now(shows[0][0])
        if own.implied_class is None and other.implied_class is None:
            link = own.joins[0].link ^ 1
            predicate = self._tables.linker.index.predicates[link // 2]
            is_own = predicate.objects >= MOSTLY * predicate.triples or len(shows) > 1 or isinstance(query, exp.Union)
            if other.joins[0].link ^ 1 == link and is_own != self._apart:
                own, leaf, other = own.joins[0].far, other, other.joins[0].far
                other.joins = [join for join in other.joins if join.far is not leaf]
        if isinstance(query, exp.Union):
            shown = [self._now(point) for point, _ in shows]
            sides = [[j for j in point.joins if j.far not in shown] for point in (own, other)]
            if own.names and other.names and not any(sides):
                self._merge(own, other)
                return main, shows
            if [len(side) for side in sides] != [1, 1]:
                raise UnusableError
            sides[0][0].either = sides[1][0].either = next(self._groups)
        self._merge(own, other, negated=isinstance(query, exp.Except))
        return main, shows

    def _filtered(self, query: exp.Expr) -> Scope:
        scope: Scope = {}
        joins = query.args.get("joins") or []
        for table in [(query.args.get("from_") or query.args["from"]).this, *(join.this for join in joins)]:
            name = table.name.lower()
            if name in self._tables.classes:
                points = [Point(implied_class=self._tables.classes[name])]
            else:
                link = self._tables.links[name]
                points = [Point(implied_class=self._tables.class_with(role)) for role in (link, link ^ 1)]
                points[0].join(link, points[1])
            scope[table.alias_or_name.lower()] = name, points
        for condition in [
            *(join.args.get("on") for join in joins),
            query.args.get("where") and query.args["where"].this,
        ]:
            if condition and not isinstance(condition, exp.Boolean):
                self._condition(condition, scope, query)
        if having := query.args.get("having"):
            self._condition(having.this, scope, query)
        if order := query.args.get("order"):
            self._sort(order.expressions[0], query.args.get("limit"), scope, query)
        return scope

    def _sort(self, key: exp.Expr, limit: exp.Expr | None, scope: Scope, query: exp.Expr) -> None:
        descending, kept = bool(key.args.get("desc")), limit and float(limit.expression.name)
        op = (Op.HIGHEST if descending else Op.LOWEST) if kept else Op.DESCENDING if descending else Op.ASCENDING
        point, over = self._tested(key.this, scope, query)
        if over or point.implied_class is None:  # Things are listed by their labels anyway.
            point.sortings.append(Test(op, kept if kept and kept > 1 else None, over))

    def _now(self, point: Point) -> Point:
        while point in self._merged:
            point = self._merged[point]
        return point

    def _merge(self, own: Point, other: Point, negated: bool = False) -> None:
        own, other = self._now(own), self._now(other)
        if own is other:
            return
        if negated and (len(other.joins) != 1 or other.names or other.tests):
            raise UnusableError
        if other in own.beyond():
            raise UnusableError
        for join in other.joins:
            join.negated ^= negated
            for back in join.far.joins:
                back.far = own if back.far is other else back.far
        own.joins += other.joins
        own.names += other.names
        own.tests += other.tests
        own.sortings += other.sortings
        own.implied_class = other.implied_class if own.implied_class is None else own.implied_class
        self._merged[other] = own

    def _table_of(self, column: exp.Expr, scope: Scope) -> tuple[str, list[Point]]:
        if not isinstance(column, exp.Column):
            raise UnusableError
        name, links = column.name.lower(), self._tables.links
        if column.table:
            return scope[column.table.lower()]
        owners = [own for own in scope.values() if f"{own[0]}#{name}" in links or f"{own[0]}#ref-{name}" in links]
        return (owners or [own for own in scope.values() if len(own[1]) == 2] or list(scope.values()))[0]

    def _thing(self, column: exp.Expr, scope: Scope, wanted: int | None = None) -> Point:
        """What a column stands for: the row that a key names, or else a value. `wanted` is the class of its partner."""
        (table, points), name, tables = self._table_of(column, scope), column.name.lower(), self._tables
        if len(points) == 2:
            if (points[0], name) not in self._ends:
                taken = [end for (first, _), end in self._ends.items() if first is points[0]]
                free = [end for end in points if end not in taken] or points
                self._ends[points[0], name] = max(free, key=lambda end: self._is_end(end, name, wanted))
            return self._now(self._ends[points[0], name])
        row, reference, link = (
            self._now(points[0]),
            tables.links.get(f"{table}#ref-{name}"),
            tables.links.get(f"{table}#{name}"),
        )
        if reference is not None and (wanted != tables.classes[table] or tables.class_with(reference ^ 1) == wanted):
            if (points[0], reference) not in self._reached:
                self._reached[points[0], reference] = row.join(
                    reference, Point(implied_class=tables.class_with(reference ^ 1))
                )
            return self._now(self._reached[points[0], reference])
        if link is None or link == tables.keys.get(tables.classes[table]) or wanted == tables.classes[table]:
            return row
        return row.join(link)

    def _is_end(self, end: Point, name: str, wanted: int | None) -> tuple[bool, bool, bool]:
        table = next(own for own, number in self._tables.classes.items() if number == end.implied_class)
        return end.implied_class == wanted, f"{table}#{name}" in self._tables.links, table[:3] in name

    def _target(self, column: exp.Expr, scope: Scope) -> int | None:
        """The class of the rows that a column names, if it is plain from the column alone."""
        table, name = self._table_of(column, scope)[0], column.name.lower()
        if (reference := self._tables.links.get(f"{table}#ref-{name}")) is not None:
            return self._tables.class_with(reference ^ 1)
        return None

    def _value(self, column: exp.Expr, scope: Scope) -> Point:
        table, points = self._table_of(column, scope)
        if (link := self._tables.links.get(f"{table}#{column.name.lower()}")) is not None:
            return self._now(points[0]).join(link)
        thing = self._thing(column, scope)
        if len(points) == 1 and thing is self._now(points[0]):
            return thing  # The column is the row's label, and no relation.
        key = self._tables.keys.get(thing.implied_class if thing.implied_class is not None else -1)
        return thing if key is None else thing.join(key)

    def _owner(self, leaf: Point) -> Point:
        """Takes a value off the tree, to leave the row that it names."""
        owner = leaf.joins[0].far
        owner.joins = [join for join in owner.joins if join.far is not leaf]
        return owner

    def _is_label(self, leaf: Point) -> bool:
        return leaf.implied_class is None and leaf.joins[0].link ^ 1 in self._tables.labelling

    def _names_owner(self, leaf: Point) -> bool:
        """A label does, a key does, and another code may."""
        return self._apart or self._is_label(leaf) or leaf.joins[0].link ^ 1 in self._tables.keys.values()

    def _rows(self, scope: Scope, query: exp.Expr) -> Point:
        """What COUNT(*) counts."""
        points = list(dict.fromkeys(self._now(point) for _, own in scope.values() for point in own))
        group = self._group(scope, query) if query.args.get("group") else None
        classes = self._tables.linker.index.classes

        def promise(point: Point) -> tuple[bool, bool, int]:
            words = key_words(classes[point.implied_class or 0].label)
            is_said = all(any(typed.startswith(word[:-1]) for typed in self._words) for word in words)
            return not point.names, is_said, classes[point.implied_class or 0].instances

        return sorted((point for point in points if point is not group), key=promise, reverse=True)[self._counted]

    def _group(self, scope: Scope, query: exp.Expr) -> Point:
        column = query.args["group"].expressions[0]
        key = self._table_of(column, scope)[1][0], "by " + column.name.lower()
        if key not in self._ends:
            thing = self._thing(column, scope)
            if thing.implied_class is None and self._is_label(thing) != self._apart:
                thing = self._owner(thing)
            self._ends[key] = thing
        return self._now(self._ends[key])

    def _aggregated(self, call: exp.Expr, scope: Scope, query: exp.Expr) -> Point:
        argument = call.this
        if isinstance(argument, exp.Distinct):
            argument = argument.expressions[0]
            return self._thing(argument, scope) if isinstance(call, exp.Count) else self._value(argument, scope)
        if isinstance(call, exp.Count):
            return self._rows(scope, query) if isinstance(argument, exp.Star) else self._counted_by(argument, scope)
        key = self._table_of(argument, scope)[1][0], "of " + argument.name.lower()
        if key not in self._ends:
            self._ends[key] = self._value(argument, scope)
        return self._ends[key]

    def _counted_by(self, column: exp.Expr, scope: Scope) -> Point:
        points = self._table_of(column, scope)[1]
        return self._thing(column, scope) if len(points) == 2 or self._by_value else self._now(points[0])

    def _tested(self, side: exp.Expr, scope: Scope, query: exp.Expr) -> tuple[Point, tuple[Point, Op] | None]:
        if type(side) in _GROUPED:
            return self._group(scope, query), (self._aggregated(side, scope, query), _GROUPED[type(side)])
        return self._value(side.this if isinstance(side, exp.Min | exp.Max) else side, scope), None

    def _shown(self, item: exp.Expr, scope: Scope, query: exp.Expr) -> tuple[Point, Op]:
        item = item.unnest()
        if type(item) in _SHOWN:
            return self._aggregated(item, scope, query), _SHOWN[type(item)]
        if isinstance(item, exp.Star):
            return self._now(next(iter(scope.values()))[1][0]), Op.SHOW
        group = query.args.get("group")
        is_group = group and group.expressions[0].name.lower() == item.name.lower()
        if is_group and (thing := self._group(scope, query)).implied_class is None:
            return thing, Op.SHOW
        value = self._value(item, scope)
        if value.implied_class is not None:
            return value, Op.SHOW
        owner, link = value.joins[0].far, value.joins[0].link
        if self._is_label(value) and not self._by_value:
            # Unless that column is spelled out, the thing itself is the answer: it is shown by its name.
            nouns = key_words(self._tables.linker.index.predicates[link // 2].label)
            if len(nouns) < 2 or not all(any(word.startswith(noun) for word in self._words) for noun in nouns):
                return self._owner(value), Op.SHOW
        for join in owner.joins:
            if join.link == link ^ 1 and join.far.sortings and not join.negated:
                self._owner(value)
                return join.far, Op.SHOW
        return value, Op.SHOW

    def _condition(self, node: exp.Expr, scope: Scope, query: exp.Expr) -> Point | None:
        """Gives the point that it tests, if it is one test."""
        node, negated = node.unnest(), False
        if isinstance(node, exp.Not):
            node, negated = node.this.unnest(), True
        negated ^= bool(node.args.get("negate"))
        if isinstance(node, exp.And):
            self._condition(node.this, scope, query)
            self._condition(node.expression, scope, query)
            return None
        if isinstance(node, exp.Or):
            return self._either(node, scope, query)
        right = node.args.get("query" if isinstance(node, exp.In) else "expression", exp.Null())
        if isinstance(node, exp.EQ) and isinstance(right, exp.Column):
            self._join(node.this, scope, right, scope, query)
            return None
        if isinstance(right, exp.Subquery):
            return self._nested(node, right.this, scope, query, negated or isinstance(node, exp.NEQ))
        point, over = self._tested(node.this, scope, query)
        if isinstance(node, exp.Between):
            point.tests += [
                Test(Op.AT_LEAST, _constant(node.args["low"]), over),
                Test(Op.AT_MOST, _constant(node.args["high"]), over),
            ]
        elif isinstance(node, exp.Like):
            text = right.name
            op = Op.CONTAINS if text[0] == text[-1] == "%" else Op.STARTS if text[-1] == "%" else Op.ENDS
            point.tests.append(Test(op, text.strip("% ")))
        else:
            negated ^= isinstance(node, exp.NEQ)
            op, bound = Op.EQUAL if isinstance(node, exp.NEQ) else _ORDERS[type(node)], _constant(right)
            is_measured = over or (point.implied_class is None and self._is_measured(point.joins[0].link ^ 1))
            if op != Op.EQUAL or is_measured:
                point.tests.append(Test(op, bound, over))
            elif point.implied_class is not None:
                point.names.append(Name(right.name, "label"))
            elif self._names_owner(point) and not self._by_value and not (negated and len(scope) == 1):
                point = self._owner(point)
                point.names.append(Name(right.name, "label"))
            else:
                point.names.append(Name(right.name, "value"))
        if negated:
            next(join for join in point.joins[0].far.joins if join.far is point).negated = True
        return point

    def _is_measured(self, link: int) -> bool:
        return bool(max(self._links.to_number[link], self._links.to_date[link]) > 0.5)

    def _join(
        self,
        left: exp.Expr,
        scope: Scope,
        right: exp.Expr,
        other: Scope,
        query: exp.Expr,
        negated: bool = False,
    ) -> None:
        sides = (left, scope), (right, other)
        targets = [self._target(*side) for side in sides]
        own = [self._tables.classes.get(self._table_of(*side)[0]) for side in sides]
        if None in own:  # The end of a link is told by the class of what it is joined to.
            wanted = [
                targets[1] if targets[1] is not None else own[1],
                targets[0] if targets[0] is not None else own[0],
            ]
            wanted = [wanted[n] if own[n] is None else None if targets[n] is not None else own[n] for n in (0, 1)]
        else:
            wanted = [targets[1], targets[0]]
        things = [self._thing(*side, kind) for side, kind in zip(sides, wanted, strict=True)]
        if (things[0].implied_class is None) != (things[1].implied_class is None) or (
            things[0].implied_class != things[1].implied_class
        ):
            things = [
                thing if thing.implied_class is None else self._value(*side)
                for thing, side in zip(things, sides, strict=True)
            ]
        self._merge(things[0], things[1], negated)

    def _either(self, node: exp.Expr, scope: Scope, query: exp.Expr) -> Point:
        first, second = (self._condition(side, scope, query) for side in (node.this, node.expression))
        if first is None or second is None:
            raise UnusableError
        if first is second:
            for test in first.tests[1:]:
                test.is_alternative = True
            return first
        if first.joins[0].far is second.joins[0].far and first.joins[0].link == second.joins[0].link:
            self._owner(second)
            first.names += second.names
            first.tests += [Test(test.op, test.bound, is_alternative=True) for test in second.tests]
            return first
        # Each alternative is the branch that leads to it from where their ways part.
        fork = next(point for point in (first.joins[0].far, second.joins[0].far) if point not in (first, second))
        branches = [next(j for j in fork.joins if end in j.far.beyond(fork)) for end in (first, second)]
        branches[0].either = branches[1].either = branches[0].either or next(self._groups)
        return first

    def _nested(self, node: exp.Expr, inner: exp.Expr, scope: Scope, query: exp.Expr, negated: bool) -> Point | None:
        if isinstance(inner, exp.SetOperation):
            shown = self._now(self._query(inner)[1][0][0])
            own = self._thing(node.this, scope)
            self._merge(
                own,
                self._owner(shown) if shown.implied_class is None and own.implied_class is not None else shown,
                negated,
            )
            return None
        item = inner.expressions[0]
        if isinstance(item, exp.Avg):
            point = self._value(node.this, scope)
            point.tests.append(Test(_ORDERS[type(node)], None))
            return point
        if isinstance(node, exp.EQ) and isinstance(item, exp.Min | exp.Max):
            self._value(node.this, scope).sortings.append(Test(Op.HIGHEST if isinstance(item, exp.Max) else Op.LOWEST))
            return None
        other = self._filtered(inner)
        if isinstance(node, exp.In | exp.EQ | exp.NEQ):
            self._join(node.this, scope, item, other, query, negated)
            return None
        point = self._value(node.this, scope)
        point.tests.append(Test(_ORDERS[type(node)], self._now(next(iter(other.values()))[1][0]).names[0]))
        return point


def _constant(node: exp.Expr) -> float | str:
    if not isinstance(node, exp.Literal | exp.Neg):
        raise UnusableError
    try:
        return float(node.sql().strip("'"))
    except ValueError:
        return node.name[:10]
