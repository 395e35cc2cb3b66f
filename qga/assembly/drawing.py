"""From the tree that a reading walks to its query graph."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal as OneOf

from rdflib import Literal, URIRef

from qga.assembly.accounting import Use
from qga.assembly.containment import widen_places
from qga.assembly.steps import NAMED, OPS, RANKS, TEXT_TESTS, Op
from qga.assembly.tree import Node, Operation, Tree, walk
from qga.linking.candidates import Candidates, Linker
from qga.linking.mentions import Named
from qga.linking.passages import sought_words
from qga.query_graph import (
    Aggregate,
    Average,
    Column,
    Comparison,
    Edge,
    Hop,
    Kind,
    Measure,
    Order,
    Passage,
    Path,
    QueryGraph,
    Ranking,
    Vertex,
)
from qga.text.quantities import Quantity

MOST_RANKED = 10_000
Operator = OneOf["<", "<=", "=", ">=", ">", "contains", "starts", "ends"]
_OPERATORS: dict[int, Operator] = {Op.LESS: "<", Op.AT_MOST: "<=", Op.EQUAL: "=", Op.AT_LEAST: ">=", Op.GREATER: ">"}
_OPERATORS |= {Op.CONTAINS: "contains", Op.STARTS: "starts", Op.ENDS: "ends"}
_GROUPED: dict[int, OneOf["count", "sum", "average"]] = {Op.COUNT: "count", Op.SUM: "sum", Op.AVERAGE: "average"}
_SHOWN: dict[int, Aggregate] = {Op.SHOW_COUNT: "count", Op.SHOW_SUM: "sum", Op.SHOW_AVERAGE: "average"}
_SHOWN |= {Op.SHOW_MINIMUM: "minimum", Op.SHOW_MAXIMUM: "maximum"}
_YEARLY = ("yearly", "annually")


class MeaninglessError(Exception):
    """The steps are well formed one by one, but make no query together."""


def draw(
    linker: Linker,
    found: Candidates,
    steps: Sequence[int],
    kind_of: Sequence[int],
    uses: dict[int, Use],
    costs: Sequence[float] = (),
) -> QueryGraph | None:
    try:
        return _Drawing(linker, found, steps, kind_of, uses, costs).graph()
    except MeaninglessError:
        return None


def _turned(paths: tuple[Path, ...]) -> tuple[Path, ...]:
    return tuple(tuple(Hop(hop.predicate, not hop.inverse) for hop in reversed(path)) for path in paths)


class _Drawing:
    def __init__(
        self,
        linker: Linker,
        found: Candidates,
        steps: Sequence[int],
        kind_of: Sequence[int],
        uses: dict[int, Use],
        costs: Sequence[float],
    ) -> None:
        self._index, self._links, self._found = linker.index, linker.links, found
        self._steps, self._kind_of, self._uses, self._costs = steps, kind_of, uses, costs
        self._tree: Tree = walk(steps, kind_of)
        widen_places(self._tree, linker, found, steps)
        self._spine = (self._tree.shows[0][0] if self._tree.shows else self._tree.nodes[0]).lineage()
        """From the answer back to the root."""
        self._numbers: dict[Node, int] = {}
        self._vertices: list[Vertex] = []
        self._edges: list[Edge] = []
        self._distinct: list[tuple[int, int]] = []
        self._comparisons: list[Comparison] = []
        self._rankings: list[Ranking] = []
        self._orders: list[Order] = []

    def graph(self) -> QueryGraph:
        tree = self._tree
        if tree.related is not None:
            ends = self._named(tree.nodes[0].names), self._named([tree.related])
            if ends[0].values == ends[1].values or ends[0].passages or ends[1].passages:
                raise MeaninglessError
            return QueryGraph(ends, (Edge(0, 1, ()),), form="predicates")
        if any(node.negated or node.either for shown, _, _ in tree.shows for node in shown.lineage()):
            raise MeaninglessError
        for node in tree.nodes:
            if not self._is_crossed(node) and not self._is_measure(node):
                self._add_vertex(node)
        for node in tree.nodes:
            self._order_range(node.tests)
            for test in node.tests:
                self._comparisons += self._compared(node, test)
            for sorting in node.sortings:
                self._add_sorting(node, sorting)
        columns = tuple(self._column(*show) for show in tree.shows)
        if sum(each.overall for each in self._rankings) > 1 or len({r.measure.vertex for r in self._rankings}) < len(
            self._rankings
        ):
            raise MeaninglessError
        form = (columns[0].aggregate or "list") if columns else "boolean"
        return QueryGraph(
            tuple(self._vertices),
            tuple(self._edges),
            columns[0].vertex if columns else 0,
            form,
            tuple(self._comparisons),
            tuple(self._rankings),
            tuple(self._distinct),
            columns if len(columns) > 1 or form in ("minimum", "maximum") else (),
            tuple(self._orders),
        )

    def _element(self, step: int, kind: int) -> int:
        return self._steps[step] - OPS - self._found.starts[kind]

    def _link(self, node: Node) -> int:
        return self._found.links[self._element(node.step, 0)]

    def _is_crossed(self, node: Node) -> bool:
        """A mediator that is only passed through is part of an edge."""
        if node.parent is None or len(node.children) != 1 or not node.is_bare or node.tests or node.sortings:
            return False
        onward = node.children[0]
        return (
            self._links.to_mediator[self._link(node)] > 0.5 and not onward.negated and not self._is_crossed(node.parent)
        )

    def _is_measure(self, node: Node) -> bool:
        """A value that is only tested or ranked by is a measure of its owner."""
        if node.parent is None or node.children or not node.is_bare or not (node.tests or node.sortings):
            return False
        first, is_one_test = self._way_to(node)[0], len(node.tests) == 1 and self._years(node.tests[0]) == 1
        is_text = any(test.op in TEXT_TESTS for test in node.tests)
        if is_text and self._links.to_literal[self._link(node)] < 0.5:
            return False
        return not (first.negated or first.either) or (is_one_test and not node.sortings)

    def _way_to(self, node: Node) -> list[Node]:
        return [node.parent, node] if node.parent and self._is_crossed(node.parent) else [node]

    def _owner(self, node: Node) -> Node:
        owner = self._way_to(node)[0].parent
        assert owner is not None
        return owner

    def _paths(self, node: Node) -> tuple[Path, ...]:
        way = [self._links.paths(self._link(each)) for each in self._way_to(node)]
        is_pinned = any(self._found.phrase.tokens[p].iri for p, use in self._uses.items() if use.step == node.step)
        return (way[0][0] + way[1][0],) if len(way) > 1 else way[0][:1] if is_pinned else way[0]

    def _label(self, node: Node) -> str:
        links = [self._link(each) for each in self._way_to(node)]
        first, *_, last = [self._index.predicates[link // 2].label for link in links] * 2
        if self._links.to_literal[links[0] ^ 1] > 0.5:  # From a value to the node that has it, and on.
            return last if self._links.forward[links[-1]] or first == last else f"{last} {first}"
        return last if first.casefold() in last.casefold() else f"{first} {last}"

    def _said(self, steps: Sequence[int | None], restates: str = "") -> str:
        tokens = self._found.phrase.tokens
        return " ".join(
            tokens[p].text for p, use in self._uses.items() if use.step in steps and use.restates == restates
        )

    def _relation_words(self, node: Node) -> str:
        way = self._way_to(node)
        return self._said([each.step for each in way] + [way[0].step - 1] * way[0].negated)

    def _add_vertex(self, node: Node) -> None:
        kinds = tuple(map(self._kind, node.classes))
        if node.names:
            downwards = tuple(self._links.paths(link)[0] for link in dict.fromkeys(node.within))
            vertex = replace(self._named(node.names), kinds=kinds, within=_turned(downwards))
            vertex = replace(vertex, label=kinds[0].label) if kinds and vertex.passages else vertex
        elif node.is_true:
            vertex = Vertex((Literal(True),), label="true")
        elif kinds:
            vertex = Vertex(kinds=kinds, label=kinds[0].label, words=kinds[0].words)
        else:
            restated = self._said([node.step], "far") or self._said([child.step for child in node.children], "near")
            vertex = Vertex(words=restated or (self._relation_words(node) if node.parent else ""))
        # One name that is reached twice is one vertex: "directed by and starring".
        if (
            len(vertex.values) == 1
            and [vertex] == self._vertices[:1]
            and not any(n.negated or n.either for n in node.lineage())
        ):
            number = 0
        else:
            number = len(self._vertices)
            self._vertices.append(vertex)
        self._numbers[node] = number
        if node.parent:
            self._add_edge(node)
        for step in node.excluded:
            kind = self._kind([step])
            types = tuple((Hop(iri),) for iri in self._index.type_predicates)
            self._edges.append(Edge(number, len(self._vertices), types, "type", self._said([step - 1]), negated=True))
            self._vertices.append(Vertex(tuple(map(URIRef, kind.iris)), label=kind.label, words=kind.words))

    def _add_edge(self, node: Node) -> None:
        way, owner = self._way_to(node), self._owner(node)
        source, target, paths = self._numbers[owner], self._numbers[node], self._paths(node)
        if not self._links.forward[self._link(node)]:
            source, target, paths = target, source, _turned(paths)
        cost = sum(self._costs[each.step] for each in way) if self._costs else 0.0
        words = self._relation_words(node)
        self._edges.append(Edge(source, target, paths, self._label(node), words, cost, way[0].negated, way[0].either))
        # Going out and back again reaches the start too, which "films that share actors with X" leaves out.
        lineage = node.lineage()
        links = [self._link(each) for each in lineage[:-1]]
        for length in (2, 4):
            is_mirrored = len(links) >= length and all(
                self._links.reverse[links[hop]] == links[length - 1 - hop] for hop in range(length // 2)
            )
            start = self._numbers.get(lineage[length]) if is_mirrored and not node.names else None
            if start is not None and len(self._vertices[start].values) == 1:
                self._distinct.append((start, self._numbers[node]))

    def _named(self, steps: Sequence[int]) -> Vertex:
        named = [self._found.named[self._element(step, 2)] for step in steps]
        nodes, phrase = [node for each in named for node in each.nodes], self._found.phrase
        labels = dict.fromkeys(self._index.label(each.nodes[0], phrase.language) for each in named)
        words = " or ".join(phrase.words(each.start, each.end) for each in named)
        values = tuple(map(self._index.term, dict.fromkeys(nodes)))
        passages = tuple(self._passage(each) for each in named if each.held_by)
        if 0 < len(passages) < len(named):
            raise MeaninglessError
        return Vertex(values, label="" if passages else " or ".join(labels), words=words, passages=passages)

    def _passage(self, named: Named) -> Passage:
        sources = list(dict.fromkeys(label.lower() for label in self._index.labels(list(map(URIRef, named.held_by)))))
        words = sought_words(self._found.phrase.tokens[named.start : named.end])
        return Passage(words, " or ".join(sources) if len(sources) < 3 else "text")

    def _kind(self, steps: Sequence[int]) -> Kind:
        classes = [self._index.classes[self._found.classes[self._element(step, 1)]] for step in steps]
        iris = tuple(dict.fromkeys(iri for kind in classes for iri in kind.spelled))
        return Kind(iris, " or ".join(kind.label for kind in classes), self._said(steps))

    def _quantity(self, step: int | None) -> Quantity | None:
        if step is None or not 0 <= (place := self._element(step, 3)) < len(self._found.quantities):
            return None
        return self._found.quantities[place]

    def _years(self, test: Operation) -> int:
        quantity = self._quantity(test.bound)
        return quantity.years if quantity and test.op == Op.EQUAL else 1

    def _order_range(self, tests: list[Operation]) -> None:
        """The ends of a range may come in either order."""
        if [test.op for test in tests] == [Op.AT_LEAST, Op.AT_MOST] and not tests[0].either:
            low, high = (self._quantity(test.bound) for test in tests)
            if low and high and (low.number or 0) > (high.number or 0) and high.number is not None:
                tests[0].op, tests[1].op = Op.AT_MOST, Op.AT_LEAST

    def _scale(self, node: Node, quantity: Quantity | None = None) -> OneOf["number", "date", "text"]:
        if node.parent is None:
            return "text"
        to_number, to_date = self._links.to_number[self._link(node)], self._links.to_date[self._link(node)]
        if quantity is None:
            return "date" if to_date > to_number else "number" if to_number > 0.1 else "text"
        is_year = quantity.date is not None and to_date > 0.5 * to_number
        return "date" if quantity.number is None or is_year or to_date > max(to_number, 0.5) else "number"

    def _measure(self, node: Node, operation: Operation) -> Measure:
        if operation.over:
            counted, op = operation.over
            # What is aggregated must lie beyond the vertex, as seen from the answer.
            if node is counted or self._towards(node, counted) is self._towards(node, self._spine[0]):
                raise MeaninglessError
            if op == Op.COUNT and operation.op in RANKS and self._has_only_one(node, counted):
                raise MeaninglessError
            vertex = self._vertices[self._numbers[counted]]
            label = vertex.label or self._label(counted if counted.parent else counted.children[0])
            scale: OneOf["count", "number"] = "count" if op == Op.COUNT else "number"
            return Measure(self._numbers[node], (), scale, label, None, self._numbers[counted], _GROUPED[op])
        if operation.op in TEXT_TESTS:
            if node.parent is None or self._links.to_literal[self._link(node)] < 0.5:
                if not self._index.label_predicates:
                    raise MeaninglessError
                names = tuple((Hop(iri),) for iri in self._index.label_predicates)
                return Measure(self._numbers[node], names, "text", "name")
            own: OneOf["number", "date", "text"] = "text"
        else:
            own = self._scale(node, None if operation in node.sortings else self._quantity(operation.bound))
        # Each owner has its own place in a ranking, even where the value is what is shown.
        if self._is_measure(node) or operation.op in RANKS or (operation.bound is None and operation in node.tests):
            return Measure(self._numbers[self._owner(node)], self._paths(node), own, self._label(node))
        return Measure(self._numbers[node], (), own, self._label(node))

    def _has_only_one(self, node: Node, counted: Node) -> bool:
        """Then all would tie for the most."""
        if node is not counted.parent and counted is not node.parent:
            return False
        link = self._link(counted) if node is counted.parent else self._link(node) ^ 1
        predicate = self._index.predicates[link // 2]
        return predicate.triples == (predicate.objects if link % 2 else predicate.subjects) > 2

    def _towards(self, start: Node, end: Node) -> Node | None:
        """The neighbour of `start` on the way to `end`."""
        lineage = end.lineage()
        return None if start is end else lineage[lineage.index(start) - 1] if start in lineage else start.parent

    def _compared(self, node: Node, test: Operation) -> Iterator[Comparison]:
        measure, first = self._measure(node, test), self._way_to(node)[0]
        negated, either = (
            (first.negated, first.either or test.either) if self._is_measure(node) else (False, test.either)
        )
        words = self._said([test.step, test.step - 1, test.bound, *[node.step] * self._is_measure(node)])
        for operator, bound in self._bounds(test, measure):
            yield Comparison(measure, operator, bound, words, negated, either)

    def _bounds(self, test: Operation, measure: Measure) -> Iterator[tuple[Operator, float | str | Vertex | Average]]:
        operator, quantity = _OPERATORS[test.op], self._quantity(test.bound)
        if test.bound is None:
            yield operator, Average()
        elif test.op in TEXT_TESTS:
            yield operator, self._found.text(self._element(test.bound, 4))
        elif self._kind_of[self._steps[test.bound]] == NAMED:
            if not measure.paths or (other := self._named([test.bound])).passages:
                raise MeaninglessError
            yield operator, other
        elif quantity and quantity.number is None:
            if measure.scale != "date" or quantity.date is None:
                raise MeaninglessError
            yield operator, quantity.date
        elif quantity and quantity.number is not None:
            first, last = quantity.number, quantity.number + quantity.years - 1
            ends: list[tuple[Operator, float]] = [(operator, last if operator in (">", "<=") else first)]
            if self._years(test) > 1:
                if test.either:
                    raise MeaninglessError
                ends = [(">=", first), ("<=", last)]
            yield from ((order, f"{end:.0f}" if measure.scale == "date" else float(end)) for order, end in ends)

    def _add_sorting(self, node: Node, sorting: Operation) -> None:
        measure, descending = self._measure(node, sorting), sorting.op in (Op.HIGHEST, Op.DESCENDING)
        words = self._said([sorting.step, sorting.bound, *[node.step] * (not sorting.over)])
        if sorting.op not in RANKS:
            self._orders.append(Order(measure, descending, words))
            return
        quantity = self._quantity(sorting.bound)
        number = 1 if quantity is None else quantity.number or 0
        ranked = node if sorting.over else self._owner(node)
        if number % 1 or not 1 <= number <= MOST_RANKED or len(self._vertices[measure.vertex].values) == 1:
            raise MeaninglessError
        limit, offset = (1, int(number) - 1) if quantity and quantity.is_ordinal else (int(number), 0)
        overall = ranked not in self._spine
        self._rankings.append(Ranking(measure, descending, limit, words, offset, overall, ties=limit == 1))

    def _column(self, node: Node, op: Op, step: int) -> Column:
        number, aggregate = self._numbers[node], _SHOWN.get(op)
        vertex = self._vertices[number]
        if vertex.values and aggregate and not vertex.passages:
            raise MeaninglessError
        is_object = node.parent and self._links.forward[self._link(node)]
        said = "" if vertex.passages else vertex.words
        label = vertex.label or (self._label(node).removeprefix("has ") if is_object else said) or "thing"
        words = " ".join(filter(None, [self._said([step]), vertex.words]))
        if not aggregate and self._groups_by_year(node):
            self._vertices[number] = replace(vertex, is_year=True)
            return Column(number, f"year of {label}", None, words)
        return Column(number, label, aggregate, words, self._scale(node))

    def _groups_by_year(self, node: Node) -> bool:
        """ "Orders per year", where orders have whole dates."""
        tokens, tree = self._found.phrase.tokens, self._tree
        is_grouped = any(op in _SHOWN for _, op, _ in tree.shows) and not self._rankings
        is_asked = any(
            token.key in _YEARLY or (token.key == "year" and before.key in ("per", "by", "each", "every"))
            for before, token in zip([tokens[0], *tokens], tokens, strict=False)
        )
        if not (is_grouped and is_asked) or node.children or node.names or self._scale(node) != "date":
            return False
        return "year" not in self._label(node).lower()
