"""From the steps of a finished state to its query graph, and to what each word was taken for."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

from rdflib import URIRef

from qga.full.clues import Clues
from qga.full.steps import (
    Anchor,
    Attach,
    Classify,
    Compare,
    Consider,
    Deny,
    Equate,
    Exclude,
    Finish,
    Follow,
    Form,
    Gauge,
    Move,
    Name,
    Rank,
    State,
    Step,
)
from qga.query_graph import Comparison, Edge, Hop, Kind, Measure, Path, QueryGraph, Ranking, Vertex
from qga.results import Mention
from qga.text.operators import Order, positions

_FLIPPED: dict[Order, Order] = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}


def draw(clues: Clues, state: State) -> QueryGraph:
    """`state` has just finished."""
    assert state.parent is not None
    drawing = _Drawing(clues, state.parent, state.spent)
    for move in state.moves():
        drawing.add(move)
    return drawing.graph()


def shape(graph: QueryGraph) -> Hashable:
    """Equal for graphs that ask the same, whichever words and anchor led to them."""

    def seen_from(vertex: int, used: frozenset[int]) -> Hashable:
        near = {n for n, edge in enumerate(graph.edges) if vertex in (edge.source, edge.target)} - used
        branches = []
        for edge in (graph.edges[number] for number in near):
            paths, other = (edge.paths, edge.target) if edge.source == vertex else (_turned(edge.paths), edge.source)
            branches.append((frozenset(paths), edge.negated, seen_from(other, used | near)))
        tests = [
            (test.measure.paths, test.operator, test.bound)
            for test in graph.comparisons
            if test.measure.vertex == vertex
        ]
        ranks = [
            (r.measure.paths, r.descending, r.limit, r.offset) for r in graph.rankings if r.measure.vertex == vertex
        ]
        own = graph.vertices[vertex]
        return own.values, frozenset([*(kind.iris for kind in own.kinds), *branches, *tests, *ranks])

    if graph.form in ("boolean", "predicates"):
        return graph.form, frozenset(seen_from(vertex, frozenset()) for vertex in range(len(graph.vertices)))
    return graph.form, seen_from(graph.answer, frozenset())


def mentions(clues: Clues, state: State) -> tuple[Mention, ...]:
    assert state.parent is not None
    roles: dict[int, Mention] = {}
    for move in state.moves():
        for position in positions(move.tokens):
            roles[position] = _mention(clues, move.step, position)
    for position in positions((clues.content | clues.needed) & ~state.spent):
        rest = state.parent.rests[position]
        iri = _iri(clues, rest.step, rest.role) if rest.step else None
        roles[position] = Mention(clues.tokens[position].start, clues.tokens[position].end, rest.role, iri)
    merged: list[Mention] = []
    for position, mention in sorted(roles.items()):
        joins = position - 1 in roles and (merged[-1].role, merged[-1].iri) == (mention.role, mention.iri)
        if (
            joins
            and mention.role != "unused"
            and not (mention.role == "relation" and clues.tokens[position].after_break)
        ):
            mention = replace(mention, start=merged.pop().start)
        merged.append(mention)
    return tuple(merged)


def _mention(clues: Clues, step: Step, position: int) -> Mention:
    token, name = clues.tokens[position], getattr(step, "name", None)
    word = step.gauge.word if isinstance(step, Deny | Compare | Rank) else getattr(step, "word", None)
    if name and name.tokens >> position & 1:
        return Mention(token.start, token.end, "entity", _iri(clues, step, "entity"))
    if isinstance(step, Classify) and step.alternative is not None and position == step.word + 2:
        return Mention(token.start, token.end, "class", clues.schema.index.classes[step.alternative].iri)
    if position != word:
        return Mention(token.start, token.end, "operator")
    if isinstance(step, Classify | Exclude) or (
        isinstance(step, Deny | Compare | Rank) and step.gauge.kind is not None
    ):
        return Mention(token.start, token.end, "class", _iri(clues, step, "class"))
    return Mention(token.start, token.end, "relation", _iri(clues, step, "relation"))


def _iri(clues: Clues, step: Step, role: str) -> str | None:
    index, part = clues.schema.index, getattr(step, "gauge", step)
    if role == "entity":
        name = getattr(step, "name", None)
        return str(index.term(name.nodes[0])) if name and name.match.source != "literal" else None
    if role == "class":
        kind = getattr(part, "kind", None)
        return None if kind is None else index.classes[kind].iri
    link = getattr(part, "link", None)
    return None if link is None else index.predicates[clues.links.all[link].last // 2].iri


def _turned(paths: tuple[Path, ...]) -> tuple[Path, ...]:
    return tuple(tuple(Hop(hop.predicate, not hop.inverse) for hop in reversed(path)) for path in paths)


class _Drawing:
    def __init__(self, clues: Clues, last: State, spent: int) -> None:
        self._clues, self._index, self._links = clues, clues.schema.index, clues.links
        self._restated = [(p, rest) for p, rest in enumerate(last.rests) if rest.step and not spent >> p & 1]
        self._vertices: list[Vertex] = []
        self._edges: list[tuple[float, Edge]] = []
        """Each with how many matches it would start a join with."""
        self._comparisons: list[Comparison] = []
        self._rankings: list[Ranking] = []
        self._distinct: list[tuple[int, int]] = []
        self._path = [0]
        self._form: Form = "list"
        self._anchor: Name | None = None

    def graph(self) -> QueryGraph:
        edges = tuple(edge for _, edge in sorted(self._edges, key=lambda pair: pair[0]))
        answer = 0 if self._form == "predicates" else self._path[-1]
        parts = tuple(self._comparisons), tuple(self._rankings), tuple(self._distinct)
        return QueryGraph(tuple(self._vertices), edges, answer, self._form, *parts)

    def add(self, move: Move) -> None:
        step, head = move.step, self._path[-1]
        cost = sum(charge.cost for charge in move.charges)
        match step:
            case Anchor(name):
                self._anchor = name
                self._vertices.append(self._named(name, step) if name else Vertex())
            case Follow(link, word, returning, reach):
                said = self._said(step, word, "relation")
                new = self._new(Vertex(words=self._said(step, None, "class") or said))
                self._join(head, link, new, word, said, cost, reach if head == 0 else float("inf"))
                if returning or self._links.returns(link):
                    self._distinct.append((self._path[-2 if returning else -1], new))
                self._path.append(new)
            case Classify(kind, word, alternative):
                vertex, added = self._vertices[head], self._kind(kind, self._said(step, word, "class"))
                if alternative is not None:
                    second = self._kind(alternative, "")
                    added = Kind(added.iris + second.iris, f"{added.label} or {second.label}", self._words(move.tokens))
                if not (vertex.kinds or vertex.values):
                    vertex = replace(vertex, label=added.label, words=added.words)
                self._vertices[head] = replace(vertex, kinds=(*vertex.kinds, added))
            case Exclude(kind, word):
                excluded = self._kind(kind, self._words(1 << word))
                other = self._new(Vertex(tuple(map(URIRef, excluded.iris)), label=excluded.label, words=excluded.words))
                types = tuple((Hop(iri),) for iri in self._index.type_predicates)
                self._edges.append(
                    (float("inf"), Edge(head, other, types, "type", self._words(move.tokens), cost, True))
                )
            case Attach(name, link, word, negated, reach):
                other = 0 if name is self._anchor and not negated else self._new(self._named(name, step))
                if link is None:
                    self._edges.append((0, Edge(head, other, (), cost=cost)))
                else:
                    self._join(other, link, head, word, self._said(step, word, "relation"), cost, reach, negated)
            case Equate(name):
                self._vertices[head] = replace(self._named(name, step), kinds=self._vertices[head].kinds)
            case Deny(gauge):
                said = self._words(move.tokens)
                kinds = () if gauge.kind is None else (self._kind(gauge.kind, said),)
                absent = self._new(Vertex(kinds=kinds, label="".join(own.label for own in kinds), words=said))
                self._join(head, gauge.link, absent, gauge.word, said, cost, float("inf"), negated=True)
            case Compare():
                self._comparisons += self._compared(step, self._words(move.tokens))
            case Rank(superlative, gauge):
                descending = superlative.degree.greater != self._is_age(superlative.degree.of_time, gauge)
                words = self._words(move.tokens)
                self._rankings.append(
                    Ranking(self._measure(gauge), descending, superlative.limit, words, superlative.offset)
                )
            case Finish(form):
                self._form = form
            case Consider():
                pass

    def _new(self, vertex: Vertex) -> int:
        self._vertices.append(vertex)
        return len(self._vertices) - 1

    def _words(self, tokens: int) -> str:
        return " ".join(self._clues.tokens[position].text for position in positions(tokens))

    def _said(self, step: Step, word: int | None, role: str) -> str:
        restating = sum(1 << position for position, rest in self._restated if rest.step is step and rest.role == role)
        return self._words(restating | (0 if word is None else 1 << word))

    def _named(self, name: Name, step: Step) -> Vertex:
        labels = dict.fromkeys(self._index.label(node, self._clues.phrase.language) for node in name.nodes)
        span = positions(name.tokens)
        words = self._clues.phrase.words(span[0], span[-1] + 1)
        return Vertex(tuple(map(self._index.term, name.nodes)), label=" or ".join(labels), words=words)

    def _kind(self, number: int, words: str) -> Kind:
        kind = self._index.classes[number]
        return Kind(kind.spelled, kind.label, words)

    def _paths(self, link: int, word: int | None) -> tuple[Path, ...]:
        paths = self._links.paths(link)
        return paths[:1] if word is not None and self._clues.tokens[word].iri else paths

    def _label(self, link: int) -> str:
        first, last = (self._index.predicates[role // 2].label for role in self._links.all[link][:2])
        return last if first.casefold() in last.casefold() else f"{first} {last}"

    def _join(
        self,
        start: int,
        link: int,
        end: int,
        word: int | None,
        said: str,
        cost: float,
        reach: float,
        negated: bool = False,
    ) -> None:
        paths = self._paths(link, word)
        if not self._links.forward[link]:
            start, end, paths = end, start, _turned(paths)
        self._edges.append((reach, Edge(start, end, paths, self._label(link), said, cost, negated)))

    def _measure(self, gauge: Gauge) -> Measure:
        kind = None if gauge.kind is None else self._kind(gauge.kind, "")
        return Measure(self._path[-1], self._paths(gauge.link, gauge.word), gauge.scale, self._label(gauge.link), kind)

    def _is_age(self, of_time: bool, gauge: Gauge) -> bool:
        """The oldest has the earliest date, but the greatest age."""
        return of_time and gauge.scale == "number" and "age" in self._label(gauge.link).casefold().split()

    def _compared(self, step: Compare, words: str) -> Iterator[Comparison]:
        measure = self._measure(step.gauge)
        for order, number, date in step.threshold.tests:
            bound = self._named(step.name, step) if step.name else date if measure.scale == "date" else number
            assert bound is not None
            flip = self._is_age(step.threshold.degree.of_time, step.gauge)
            yield Comparison(measure, _FLIPPED[order] if flip else order, bound, words)
