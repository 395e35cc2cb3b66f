"""Finds the `keyword:` triples of a query, and what surrounds them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from qga_plugin.rewriting.lexer import Node
from qga_plugin.rewriting.prologue import SERVICES
from qga_plugin.rewriting.tree import Source

_BRACKETS = ("{", "(", "[")


class Triple(NamedTuple):
    subject: Node
    option: str
    """The predicate's local name."""
    predicate: Node
    objects: Sequence[Node]
    """One node, if the triple is well formed."""


class Edit(NamedTuple):
    start: int
    end: int
    text: str = ""


class Table(NamedTuple):
    """A VALUES clause."""

    variables: Sequence[Node]
    rows: Sequence[Sequence[Node]]


@dataclass(frozen=True)
class Scope:
    """What a group inherits from those around it."""

    graph: Node | None = None
    """The name in the nearest GRAPH clause."""
    tables: tuple[list[Table], ...] = ()
    """Those of each group, the nearest first."""
    is_test: bool = False
    """Within EXISTS or MINUS."""


@dataclass
class Site:
    """The `keyword:` triples of one group."""

    scope: Scope
    triples: list[Triple] = field(default_factory=list)
    other_blanks: set[str] = field(default_factory=set)
    """The blank nodes that ordinary triples use too."""
    edits: list[Edit] = field(default_factory=list)
    """These take the triples out."""
    position: int = 0
    """Where their subqueries go: ahead of the triples around them, for stores that join in the order written."""
    is_all: bool = True
    """Whether the group holds nothing else."""


@dataclass
class Service:
    """A SERVICE clause of ours."""

    head: Edit
    clause: Node
    is_silent: bool
    sites: list[Site]


class Scan:
    """Leaves alone all that it does not know, and all within the SERVICE of another endpoint."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.sites: list[Site] = []
        self.services: list[Service] = []
        self.default_graphs: list[Node] = []
        self.named_graphs: list[Node] = []
        self.has_other_triples = False
        self._query(source.tree(), Scope())

    def _query(self, nodes: Sequence[Node], scope: Scope) -> None:
        scope = replace(scope, tables=(list(_tables(nodes)),))
        words = [node.word for node in nodes]
        lacks_template = any(node.word == "CONSTRUCT" and after.kind != "{" for node, after in pairwise(nodes))
        for number, node in enumerate(nodes):
            before = words[max(number - 2, 0) : number]
            if node.kind == "(":
                self._tests(node, scope)
            elif node.kind == "{" and before[-1:] != ["CONSTRUCT"] and before[:1] != ["VALUES"]:
                self._group(node, replace(scope, is_test=True) if "EXISTS" in before else scope)
                if self.sites and lacks_template:
                    raise self._source.error(node, "keyword:search needs a template: CONSTRUCT { … } WHERE { … }")
            elif node.kind in ("iri", "name") and "FROM" in before and before[-1] in ("FROM", "NAMED"):
                (self.named_graphs if before[-1] == "NAMED" else self.default_graphs).append(node)

    def _tests(self, bracket: Node, scope: Scope) -> None:
        """Takes in the group of a MINUS, or those of each EXISTS in an expression."""
        if bracket.kind == "{":
            self._group(bracket, replace(scope, is_test=True))
            return
        for node in bracket.children:
            if node.kind in _BRACKETS:
                self._tests(node, scope)

    def _group(self, group: Node, scope: Scope) -> Site | None:
        nodes = group.children
        if nodes and nodes[0].word.startswith("SELECT"):
            self._query(nodes, scope)
            return None
        site = Site(replace(scope, tables=(list(_tables(nodes)), *scope.tables)))
        run: int | None = None  # where the present run of ordinary triples began
        needs_dot = False
        for element, end in _elements(nodes):
            first = element[0]
            if not _is_clause(first):
                run = first.start if run is None else run
                is_gone = self._statement(element, end, site, run)
                needs_dot = not is_gone and end == element[-1].end
                site.is_all &= is_gone
                continue
            site.is_all = False
            if first.word == "SERVICE" and self._service(element, end, site.scope, run, needs_dot):
                needs_dot = False
                continue
            self._clause(element, site.scope)
            run, needs_dot = run if first.word == "FILTER" else None, False
        if not site.triples:
            return None
        self.sites.append(site)
        return site

    def _clause(self, element: Sequence[Node], scope: Scope) -> None:
        word, last = element[0].word, element[-1]
        if word in ("VALUES", "SERVICE") or last.kind not in _BRACKETS:
            return
        if last.kind != "{" or word in ("FILTER", "MINUS"):
            self._tests(last, scope)
        else:
            self._group(last, replace(scope, graph=element[1]) if word == "GRAPH" else scope)

    def _service(self, element: Sequence[Node], end: int, scope: Scope, run: int | None, needs_dot: bool) -> bool:
        """Takes in a clause of ours. True if its subqueries go ahead of the triples before it, so that it is gone."""
        first, body = element[0], element[-1]
        is_silent = len(element) == 4 and element[1].word == "SILENT"
        if len(element) != 3 + is_silent or body.kind != "{" or self._source.prologue.iri(element[-2]) not in SERVICES:
            return False
        known = len(self.sites)
        site = self._group(body, scope)
        service = Service(Edit(first.start, body.start), first._replace(end=body.end), is_silent, self.sites[known:])
        self.services.append(service)
        if site is None or not site.is_all or run is None:
            return False
        service.head = Edit(first.start, end, " . " * needs_dot)
        site.edits, site.position = [], run
        return True

    def _statement(self, nodes: Sequence[Node], end: int, site: Site, run: int) -> bool:
        """Takes in a subject and its predicates. True if nothing is left of them."""
        subject, known = nodes[0], len(site.triples)
        inner = self._predicates(subject, subject.children, site) if subject.kind == "[" else []
        kept = self._predicates(subject, nodes[1:], site)
        if kept or inner:
            self.has_other_triples = True
            site.other_blanks.update(self._blanks([subject._replace(children=()), *(n for p in kept for n in p)]))
        if len(site.triples) == known:
            return False
        if not known:
            site.position = run
        if not kept:
            site.edits.append(Edit(subject.start, end))
            return True
        text = self._source.text
        rest = " ; ".join(text[part[0].start : part[-1].end] for part in kept)
        site.edits.append(Edit(subject.end, nodes[-1].end, f" {rest}"))
        return False

    def _predicates(self, subject: Node, nodes: Sequence[Node], site: Site) -> list[list[Node]]:
        """Adds the `keyword:` triples to the site, and returns the other predicates with their objects."""
        others = []
        for part in _split(nodes, ";"):
            option = self._source.prologue.option(part[0]) if part else None
            if option is None:
                others += [part] if part else []
                continue
            for objects in _split(part[1:], ","):
                site.triples.append(Triple(subject, option, part[0], objects))
                if objects and objects[0].kind == "[" and self._predicates(objects[0], objects[0].children, site):
                    site.other_blanks.add(blank_name(objects[0]))
        return others

    def _blanks(self, nodes: Sequence[Node]) -> Iterator[str]:
        """The blank nodes within ordinary triples."""
        for node in nodes:
            if node.kind in ("blank", "["):
                yield blank_name(node)
            if node.kind == "[":
                for part in _split(node.children, ";"):
                    if part and self._source.prologue.option(part[0]) is not None:
                        raise self._source.error(part[0], f"the subject of {part[0].text} must be a variable here")
            yield from self._blanks(node.children)


def blank_name(node: Node) -> str:
    return f"[{node.start}]" if node.kind == "[" else node.text


def _is_clause(node: Node) -> bool:
    return node.kind == "{" or (node.kind == "word" and node.text != "a")


def _elements(nodes: Sequence[Node]) -> Iterator[tuple[Sequence[Node], int]]:
    """Each clause or statement of a group, and where it ends, with its dot if it has one."""
    start = 0
    while start < len(nodes):
        stop = start + 1
        if _is_clause(nodes[start]):
            closers = ("{",) if nodes[start].word == "VALUES" else _BRACKETS
            while stop < len(nodes) and nodes[stop - 1].kind not in closers:
                stop += 1
        else:
            while stop < len(nodes) and nodes[stop].text != "." and not _is_clause(nodes[stop]):
                stop += 1
        has_dot = stop < len(nodes) and nodes[stop].text == "."
        yield nodes[start:stop], nodes[stop - 1 + has_dot].end
        start = stop + has_dot


def _split(nodes: Sequence[Node], mark: str) -> list[list[Node]]:
    parts: list[list[Node]] = [[]]
    for node in nodes:
        if node.text == mark:
            parts.append([])
        else:
            parts[-1].append(node)
    return parts


def _tables(nodes: Sequence[Node]) -> Iterator[Table]:
    """The VALUES clauses among these nodes, and those in braces of their own, as stores write them to federate."""
    for number, node in enumerate(nodes):
        if node.word == "VALUES" and number + 2 < len(nodes):
            head, body = nodes[number + 1], nodes[number + 2]
            if head.kind == "(":
                yield Table(head.children, [row.children for row in body.children])
            else:
                yield Table([head], [[cell] for cell in body.children])
        elif node.kind == "{" and len(node.children) == 3:
            beside = [other.word for other in nodes[max(number - 1, 0) : number + 2]]
            if not {"UNION", "OPTIONAL", "MINUS", "EXISTS"} & set(beside):
                yield from _tables(node.children)
