"""The paper's Query Graph: what a reading means, apart from how it was found and how SPARQL spells it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from rdflib.term import Identifier


class Hop(NamedTuple):
    predicate: str
    inverse: bool = False


Path = tuple[Hop, ...]
"""One hop, or two across a mediator node."""


@dataclass(frozen=True)
class Kind:
    """A class that a vertex belongs to."""

    iris: tuple[str, ...]
    """The class, then its namesakes and those subclasses whose instances the graph does not also give that type."""
    label: str
    words: str = ""


@dataclass(frozen=True)
class Vertex:
    """An entity or literal if it has `values` (several mean "any of these"), else a variable."""

    values: tuple[Identifier, ...] = ()
    kinds: tuple[Kind, ...] = ()
    datatype: str | None = None
    """For a variable that stands for the literals of one datatype."""
    label: str = ""
    """The name of its value or first kind; empty for a free vertex."""
    words: str = ""
    """The keywords that gave it; for a free vertex, those of the relation that ends in it."""


@dataclass(frozen=True)
class Edge:
    """Reads "`source` has `label` `target`"."""

    source: int
    target: int
    paths: tuple[Path, ...]
    """Equivalent ways from source to target. None makes this an edge variable, in either direction."""
    label: str = ""
    words: str = ""
    """The keywords that gave it; empty for an implicit relation."""
    cost: float = 0.0
    negated: bool = False
    """The edge, with all that lies beyond it as seen from the answer, must not match."""


@dataclass(frozen=True)
class Measure:
    """A quantity of `vertex`: the value at the end of `paths`, or the number of things there."""

    vertex: int
    paths: tuple[Path, ...]
    scale: Literal["number", "date", "count"]
    label: str
    kind: Kind | None = None
    """For a count, the class of the things counted."""


@dataclass(frozen=True)
class Comparison:
    """Keeps the values of a vertex whose measure stands in this order to `bound`."""

    measure: Measure
    operator: Literal["<", "<=", "=", ">=", ">"]
    bound: float | str | Vertex
    """A number; a year, month or day in ISO form; or an entity, which stands for its own measure."""
    words: str = ""


@dataclass(frozen=True)
class Ranking:
    """Keeps the first `limit` values of a vertex, among those that match all on its far side from the answer."""

    measure: Measure
    descending: bool
    limit: int = 1
    words: str = ""
    offset: int = 0
    """How many come before those kept: 1 for "second highest"."""


@dataclass(frozen=True)
class QueryGraph:
    vertices: tuple[Vertex, ...]
    edges: tuple[Edge, ...] = ()
    answer: int = 0
    """The vertex asked for; for the form "predicates", the edge."""
    form: Literal["list", "count", "sum", "average", "boolean", "predicates"] = "list"
    comparisons: tuple[Comparison, ...] = ()
    rankings: tuple[Ranking, ...] = ()
    distinct: tuple[tuple[int, int], ...] = ()
    """Pairs of vertices that must differ."""
