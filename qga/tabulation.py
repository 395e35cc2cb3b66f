"""A reading's rows from the store, with their labels."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from rdflib.term import BNode, Identifier, Literal

from qga.backends import Backend, Row
from qga.errors import BackendError
from qga.index import Index
from qga.index.schema import preferred
from qga.query_graph import QueryGraph
from qga.results import Answer
from qga.sparql import described_table_sparql, table_columns
from qga.table import Fact, Table, headers, is_ordered, label_key, sort_key

MOST_DESCRIBED = 5000
"""For a table with more blank nodes, only their names are read."""

Triple = tuple[Identifier, Identifier, Identifier]


def tabulate(
    index: Index, backend: Backend, graph: QueryGraph, rows: list[Row], language: str | None, *, with_facts: bool
) -> Table:
    """`rows` are those of `table_sparql`. If they hold a blank node, they are read again with its name."""
    columns = table_columns(graph)
    names = [f"c{number}" for number in range(len(columns))]
    rows, triples = _with_blank_nodes(index, backend, graph, rows, with_facts)
    own = blank_names(index, triples, language)
    labelled = answers_by_term(index, (term for row in rows for term in row.values()), own, language)
    cells = [tuple(labelled[row[name]] if name in row else None for name in names) for row in rows if row]
    if not is_ordered(graph):
        # One column's answers go by label, as they do from `Engine.answers`.
        key = sort_key if len(graph.columns) > 1 else label_key
        cells.sort(key=lambda row: ([key(cell) for cell in row], [label_key(cell) for cell in row]))
    facts = facts_by_subject(index, [triple for triple in triples if triple[0] not in own], own, language)
    return Table(headers(columns), cells, tuple(column.aggregate for column in columns), facts)


def blank_names(index: Index, triples: Iterable[Triple], language: str | None) -> dict[Identifier, str]:
    """The best label of each subject: by its language, then its predicate, then its text."""
    places = {iri: place for place, iri in enumerate(index.label_predicates)}
    found = defaultdict(list)
    for node, predicate, name in triples:
        if str(predicate) in places and isinstance(name, Literal) and name.strip():
            found[node].append((places[str(predicate)], str(name), (name.language or "").lower()))
    return {node: preferred([each[1:] for each in sorted(texts)], language) for node, texts in found.items()}


def answers_by_term(
    index: Index, terms: Iterable[Identifier], names: Mapping[Identifier, str], language: str | None
) -> dict[Identifier, Answer]:
    """A term that is not in `names` has its label from the index."""
    distinct = list(set(terms))
    labels = zip(distinct, index.labels(distinct, language), strict=True)
    return {term: Answer(term, names.get(term, label)) for term, label in labels}


def facts_by_subject(
    index: Index, triples: Sequence[Triple], names: Mapping[Identifier, str], language: str | None
) -> dict[Identifier, list[Fact]]:
    values = answers_by_term(index, (value for _, _, value in triples), names, language)
    facts: dict[Identifier, list[Fact]] = {}
    for subject, predicate, value in triples:
        facts.setdefault(subject, []).append((str(predicate), values[value]))
    return facts


def triples_in(rows: Iterable[Row], *patterns: tuple[str, str, str]) -> list[Triple]:
    """The distinct triples that these names of variables make."""
    found = ((row[s], row[p], row[o]) for row in rows for s, p, o in patterns if s in row and p in row and o in row)
    return list(dict.fromkeys(found))


def _with_blank_nodes(
    index: Index, backend: Backend, graph: QueryGraph, rows: list[Row], with_facts: bool
) -> tuple[list[Row], list[Triple]]:
    """The first rows are dropped, as an endpoint may number its blank nodes afresh in each result."""
    blanks = [(name, term) for row in rows for name, term in row.items() if isinstance(term, BNode)]
    only_names = not with_facts or len({term for _, term in blanks}) > MOST_DESCRIBED
    if not blanks or (only_names and not index.label_predicates):
        return rows, []
    columns = {int(name.removeprefix("c")) for name, _ in blanks}
    query = described_table_sparql(graph, index.type_predicates, index.label_predicates, columns, only_names=only_names)
    try:
        found = backend.select(query)
    except BackendError:  # It is the heavier query, and the answers are right without their names.
        return rows, []
    triples = triples_in(found, ("node", "predicate", "value"), ("inner", "naming", "name"))
    own = [f"c{number}" for number in range(len(graph.columns) or 1)]
    return [row for row in found if any(name in row for name in own)], triples
