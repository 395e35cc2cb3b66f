"""The variables of a query."""

import copy
from collections.abc import Mapping, Sequence
from itertools import count

from qga.query_graph import Kind
from qga.sparql.syntax import iri_text


class Names:
    """Each subquery has variables of its own but for those it returns, as rdflib lets outer values into it."""

    def __init__(self, type_predicates: Sequence[str], prefix: str, vertices: int, given: Mapping[int, str]) -> None:
        self._type = "|".join(map(iri_text, type_predicates)) or "a"
        self._prefix, self._vertices = prefix, vertices
        self._numbers = count(vertices)
        self._variables = {vertex: f"?{given.get(vertex) or f'{prefix}{vertex}'}" for vertex in range(vertices)}
        self._mediators: dict[tuple[int, int], str] = {}

    def fresh(self) -> str:
        return f"?{self._prefix}{next(self._numbers)}"

    def of(self, vertex: int) -> str:
        if vertex not in self._variables:
            self._variables[vertex] = self.fresh()
        return self._variables[vertex]

    def between(self, source: int, target: int) -> str:
        """The mediator of an edge."""
        if (source, target) not in self._mediators:
            self._mediators[source, target] = self.fresh()
        return self._mediators[source, target]

    def inner(self, *kept: int) -> "Names":
        names = copy.copy(self)
        names._variables, names._mediators = {vertex: self.of(vertex) for vertex in kept}, {}
        return names

    def renaming(self, vertices: Sequence[int]) -> "Names":
        """For a pattern in which only these vertices have other variables."""
        names = copy.copy(self)
        names._variables = {v: self.fresh() if v in vertices else self.of(v) for v in range(self._vertices)}
        return names

    def kind_pattern(self, name: str, kind: Kind) -> str:
        if len(kind.iris) == 1:
            return f"{name} {self._type} {iri_text(kind.iris[0])} ."
        which = self.fresh()
        return f"VALUES {which} {{ {' '.join(map(iri_text, kind.iris))} }} {name} {self._type} {which} ."

    def kind_test(self, name: str, kind: Kind) -> str:
        if len(kind.iris) == 1:
            return f"EXISTS {{ {self.kind_pattern(name, kind)} }}"
        which, classes = self.fresh(), ", ".join(map(iri_text, kind.iris))
        return f"EXISTS {{ {name} {self._type} {which} FILTER({which} IN ({classes})) }}"
