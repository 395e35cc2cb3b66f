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


class Passage(NamedTuple):
    """Some words within a longer text."""

    words: str
    """As `keyword:text` takes them."""
    source: str
    """What the texts are called, such as "title or description"."""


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
    within: tuple[Path, ...] = ()
    """For a place: it also stands for all that reach it by these paths, in any number of steps."""
    passages: tuple[Passage, ...] = ()
    """If there are any, its values were not named: they are the things that have a text with one of these."""
    is_year: bool = False
    """For the dates by which a table is grouped: each stands for its year."""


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
    either: int = 0
    """Edges and comparisons of one vertex that share a number above 0 are alternatives: one match is enough."""


@dataclass(frozen=True)
class Measure:
    """A quantity of `vertex`: the value at the end of `paths`, or the number of things there.

    With no paths it is the vertex's own value, which for the text of an entity is its label, or an aggregate `of`.
    """

    vertex: int
    paths: tuple[Path, ...]
    scale: Literal["number", "date", "count", "text"]
    label: str
    kind: Kind | None = None
    """For a count, the class of the things counted."""
    of: int | None = None
    """A vertex beyond this one, as seen from the answer, whose values are aggregated for each value of this one."""
    aggregate: Literal["count", "sum", "average"] = "count"
    """What is taken of the vertex `of`. The scale of a sum or an average is "number"."""


@dataclass(frozen=True)
class Average:
    """As a bound: the mean of the same measure over all of the vertex's class, or else over all that have it."""


@dataclass(frozen=True)
class Comparison:
    """Keeps the values of a vertex whose measure stands in this order to `bound`."""

    measure: Measure
    operator: Literal["<", "<=", "=", ">=", ">", "contains", "starts", "ends"]
    """The last three are for text, and pay no regard to case."""
    bound: float | str | Vertex | Average
    """A number; a year, month or day in ISO form; a text; or an entity, which stands for its own measure."""
    words: str = ""
    negated: bool = False
    """No value of the measure may pass the test."""
    either: int = 0
    """As for an edge. The two ends of a range are never alternatives."""


@dataclass(frozen=True)
class Ranking:
    """Keeps the first `limit` values of a vertex, among those that match all on its far side from the answer."""

    measure: Measure
    descending: bool
    limit: int = 1
    words: str = ""
    offset: int = 0
    """How many come before those kept: 1 for "second highest"."""
    overall: bool = False
    """It picks among the matches of the whole graph, and not only of the far side. A graph has at most one such."""
    ties: bool = False
    """With a limit of 1: all that tie for the place are kept."""


@dataclass(frozen=True)
class Order:
    """Sorts the rows, and keeps them all. Those that lack the measure come last."""

    measure: Measure
    descending: bool = False
    words: str = ""


Aggregate = Literal["count", "sum", "average", "minimum", "maximum"]


@dataclass(frozen=True)
class Column:
    """The values of a vertex, or their aggregate for each combination of the table's plain columns."""

    vertex: int
    label: str
    aggregate: Aggregate | None = None
    words: str = ""
    scale: Literal["number", "date", "text"] = "number"
    """How a minimum or a maximum compares values."""


@dataclass(frozen=True)
class QueryGraph:
    vertices: tuple[Vertex, ...]
    edges: tuple[Edge, ...] = ()
    answer: int = 0
    """The vertex asked for; for the form "predicates", the edge."""
    form: Literal["list", "boolean", "predicates"] | Aggregate = "list"
    comparisons: tuple[Comparison, ...] = ()
    rankings: tuple[Ranking, ...] = ()
    distinct: tuple[tuple[int, int], ...] = ()
    """Pairs of vertices that must differ."""
    columns: tuple[Column, ...] = ()
    """Empty, or led by the answer, whose aggregate is the form. A minimum or a maximum always has its column.

    Where there are several, an edge that only leads to a column's free vertex may be missing: the cell is then empty.
    """
    orders: tuple[Order, ...] = ()
