"""A keyword block: one search with its options, checked."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import chain

from rdflib import XSD, Literal
from rdflib.term import Identifier

from qga_plugin.rewriting.lexer import Node
from qga_plugin.rewriting.scanning import Site, Triple, blank_name
from qga_plugin.rewriting.tree import Source, excerpt

MAX_INTERPRETATIONS = 100
MAX_BINDS = 32
HEADS = ("search", "text")
"""The options that make a block."""

_OUTPUTS = ("rank", "cost", "confidence", "sparql", "label", "ignored")
_OF_A_SEARCH = ("search", "interpretations", "limit", "minConfidence", *_OUTPUTS, "bind")
_TEXT_OUTPUTS = ("score", "snippet", "label")
_OF_A_TEXT = ("text", "limit", *_TEXT_OUTPUTS)
_OF_A_BIND = ("term", "to")
_OPTIONS = tuple(dict.fromkeys(_OF_A_SEARCH + _OF_A_TEXT + _OF_A_BIND))
_MAX_LIMIT = 2**31 - 1
_INTEGER = re.compile(r"[+-]?[0-9]{1,30}")
_INTEGER_TYPES = (XSD.integer, XSD.int, XSD.long, XSD.short, XSD.nonNegativeInteger, XSD.positiveInteger)
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_NUMBER_TYPES = (*_INTEGER_TYPES, XSD.decimal, XSD.double, XSD.float)


@dataclass
class Block:
    """Variables go by their names, without the question mark."""

    predicate: Node
    """Its `keyword:search` or `keyword:text`."""
    head: str = "search"
    answer: str | None = None
    constant: Identifier | None = None
    """The subject, if it is neither a variable nor a blank node."""
    searches: list[Literal] = field(default_factory=list)
    keywords: str | None = None
    """The variable that gives the searches, if one does."""
    interpretations: int = 1
    limit: int | None = None
    min_confidence: float | None = None
    """Unset: the engine's."""
    outputs: dict[str, str] = field(default_factory=dict)
    """The variable of each option such as "rank"."""
    binds: dict[str, str] = field(default_factory=dict)
    """The term of each variable."""

    @property
    def variables(self) -> list[str]:
        return [name for name in (self.answer, self.keywords, *self.outputs.values(), *self.binds) if name]


class BlockReader:
    """Reads the blocks of one group. `given` holds variables whose values come with the query."""

    def __init__(self, source: Source, site: Site, given: Mapping[str, Identifier]) -> None:
        self._source = source
        self._site = site
        self._given = given
        self._subjects: dict[str, list[Triple]] = defaultdict(list)

    def read(self) -> list[Block]:
        for triple in self._site.triples:
            self._check_form(triple)
            self._subjects[self._name(triple.subject)].append(triple)
        searches = [triples for triples in self._subjects.values() if any(t.option in HEADS for t in triples)]
        bound = {self._name(t.objects[0]) for triples in searches for t in triples if t.option == "bind"}
        for name, triples in self._subjects.items():
            if name in self._site.other_blanks:
                raise self._error(triples[0], "cannot share a blank node with other triples; use a variable")
            if name not in bound and not any(triple.option in HEADS for triple in triples):
                option = triples[0].option
                head = "search" if option in _OF_A_SEARCH else "text"
                needed = "keyword:bind that leads to" if option in _OF_A_BIND else f"keyword:{head} on"
                raise self._error(triples[0], f"needs a {needed} its subject")
        return [self._block(triples) for triples in searches]

    def _check_form(self, triple: Triple) -> None:
        if triple.option not in _OPTIONS:
            near = get_close_matches(triple.option[:30].lower(), _OPTIONS, n=1)
            hint = f"did you mean keyword:{near[0]}?" if near else f"the options are {', '.join(_OPTIONS)}"
            raise self._error(triple, f"is not an option; {hint}")
        if len(triple.objects) != 1:
            raise self._error(triple, "takes one object, followed by a semicolon, a dot or a closing bracket")

    def _name(self, node: Node) -> str:
        """The same for all spellings of one subject."""
        if node.kind == "variable":
            return f"?{node.text[1:]}"
        if node.kind in ("blank", "["):
            return blank_name(node)
        term = self._source.term(node)
        if term is None:
            raise self._source.error(node, f"{self._source.quote(node)} cannot be the subject of a keyword: option")
        return repr(term)

    def _block(self, triples: list[Triple]) -> Block:
        head = "search" if any(triple.option == "search" for triple in triples) else "text"
        options = self._options(triples, _OF_A_SEARCH if head == "search" else _OF_A_TEXT)
        search, subject = options[head], triples[0].subject
        block = Block(search.predicate, head, constant=self._source.term(subject))
        if subject.kind == "variable":
            block.answer = subject.text[1:]
        if search.objects[0].kind == "variable":
            block.keywords = self._new_variable(search, block)
            block.searches = self._values(search, block.keywords)
        else:
            block.searches = [self._string(search, search.objects[0])]
        if "interpretations" in options:
            block.interpretations = self._integer(options["interpretations"], 1, MAX_INTERPRETATIONS)
        if "limit" in options:
            block.limit = self._integer(options["limit"], 0, None)
        if "minConfidence" in options:
            block.min_confidence = self._chance(options["minConfidence"])
        for triple in triples:
            if triple.option in _OUTPUTS + _TEXT_OUTPUTS:
                block.outputs[triple.option] = self._new_variable(triple, block)
            elif triple.option == "bind":
                self._bind(triple, block)
        return block

    def _options(self, triples: list[Triple], allowed: tuple[str, ...]) -> dict[str, Triple]:
        options: dict[str, Triple] = {}
        for triple in triples:
            if triple.option not in allowed:
                raise self._error(triple, f"belongs {_place_of(triple.option)}")
            if triple.option in options and triple.option != "bind":
                raise self._error(triple, "is repeated")
            options[triple.option] = triple
        return options

    def _bind(self, triple: Triple, block: Block) -> None:
        if len(block.binds) == MAX_BINDS:
            raise self._error(triple, f"may stand at most {MAX_BINDS} times in a block")
        node = triple.objects[0]
        triples = self._subjects.get(self._name(node), []) if node.kind in ("[", "blank", "variable") else []
        options = self._options(triples, _OF_A_BIND)
        if len(options) != len(_OF_A_BIND):
            raise self._error(triple, 'takes [ keyword:term "word" ; keyword:to ?variable ]')
        term = self._string(options["term"], options["term"].objects[0])
        block.binds[self._new_variable(options["to"], block)] = str(term)

    def _values(self, search: Triple, variable: str) -> list[Literal]:
        if variable in self._given:
            value = self._given[variable]
            if not _is_string(value):
                raise self._error(search, f"takes a string, but ?{variable} is given as {excerpt(repr(value))}")
            return [Literal(value)]
        for table in chain.from_iterable(self._site.scope.tables):
            names = [node.text[1:] for node in table.variables]
            if variable in names:
                if any(len(row) != len(names) for row in table.rows):
                    raise self._source.error(table.variables[0], "a row of VALUES has the wrong number of values")
                return list(dict.fromkeys(self._string(search, row[names.index(variable)]) for row in table.rows))
        raise self._error(search, f"takes a string, or a variable given by VALUES in the same group, not ?{variable}")

    def _string(self, triple: Triple, node: Node) -> Literal:
        term = self._source.term(node) if node.kind == "string" else None
        if not isinstance(term, Literal) or not _is_string(term):
            raise self._error(triple, f"takes a string, not {self._source.quote(node)}")
        return term

    def _integer(self, triple: Triple, least: int, most: int | None) -> int:
        node = triple.objects[0]
        term = self._source.term(node) if node.kind in ("number", "string") else None
        if isinstance(term, Literal) and term.datatype in _INTEGER_TYPES and _INTEGER.fullmatch(term):
            value = int(str(term))
            if least <= value and (most is None or value <= most):
                return min(value, _MAX_LIMIT)
        span = f"of {least} or more" if most is None else f"from {least} to {most}"
        raise self._error(triple, f"takes an integer {span}, not {self._source.quote(node)}")

    def _chance(self, triple: Triple) -> float:
        node = triple.objects[0]
        term = self._source.term(node) if node.kind in ("number", "string") else None
        is_number = isinstance(term, Literal) and term.datatype in _NUMBER_TYPES and _NUMBER.fullmatch(term)
        if is_number and 0 <= (value := float(str(term))) <= 1:
            return value
        raise self._error(triple, f"takes a number from 0 to 1, not {self._source.quote(node)}")

    def _new_variable(self, triple: Triple, block: Block) -> str:
        node = triple.objects[0]
        if node.kind != "variable":
            raise self._error(triple, f"takes a variable, not {self._source.quote(node)}")
        if node.text[1:] in block.variables:
            raise self._error(triple, f"needs a variable of its own, but the block already uses {excerpt(node.text)}")
        return node.text[1:]

    def _error(self, triple: Triple, problem: str) -> Exception:
        return self._source.error(triple.predicate, f"keyword:{excerpt(triple.option)} {problem}")


def _place_of(option: str) -> str:
    if option in _OF_A_BIND:
        return "within keyword:bind [ … ]"
    if option == "text":
        return "in a block of its own"
    return "beside keyword:search" if option in _OF_A_SEARCH else "beside keyword:text"


def _is_string(term: Identifier) -> bool:
    return isinstance(term, Literal) and term.datatype in (None, XSD.string)
