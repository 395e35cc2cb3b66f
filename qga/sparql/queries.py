"""Whole queries: the one that answers a reading, and the one that asks which readings have answers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from qga.query_graph import QueryGraph
from qga.sparql.patterns import Patterns
from qga.sparql.syntax import group, quantity, select


def to_sparql(
    graph: QueryGraph,
    type_predicates: Sequence[str],
    *,
    answer: str = "x",
    prefix: str = "v",
    expose: Mapping[int, str] | None = None,
    limit: int | None = None,
) -> str:
    """One SELECT with no prologue, fit to be a subquery. All variables that it does not project start with `prefix`.

    `expose` names further vertices to return, where the answers are a list. `limit` counts answers, not rows.
    """
    if graph.form == "list":
        return "\n".join(_listed(graph, type_predicates, answer, prefix, expose or {}, limit))
    tail = "" if limit is None else f"LIMIT {limit}"
    owners = [
        end for edge in graph.edges if graph.answer in (edge.source, edge.target) for end in (edge.source, edge.target)
    ]
    shown = {"count": [graph.answer], "sum": owners, "average": owners}.get(graph.form, [])
    patterns = Patterns(graph, type_predicates, prefix, {vertex: f"{prefix}{vertex}" for vertex in shown})
    if graph.form == "predicates":
        patterns.edge_names[graph.answer] = f"?{answer}"
        return "\n".join(select(f"DISTINCT ?{answer}", patterns.whole(), tail))
    value, body = patterns.variable(graph.answer), patterns.whole()
    if graph.form == "count":
        head = f"COUNT(DISTINCT {value})"
    elif graph.form == "boolean":
        head, body = "(COUNT(*) > 0)", group(select(f"(1 AS {patterns.fresh()})", body, "LIMIT 1"))
    else:
        # Each owner's value counts once, however many ways lead to it, and equal values all count.
        number, each = patterns.fresh(), " ".join(dict.fromkeys(map(patterns.variable, owners)))
        cast = f"BIND({quantity(value, 'number')} AS {number}) FILTER({number} = {number})"
        head, body = (
            f"{'SUM' if graph.form == 'sum' else 'AVG'}({number})",
            [*group(select(f"DISTINCT {each}", body)), cast],
        )
    return "\n".join(select(f"({head} AS ?{answer})", body, tail))


def probe_sparql(graphs: Sequence[QueryGraph], type_predicates: Sequence[str]) -> str:
    """Binds ?n to the position of each graph that matches at all. Rankings are left out, as they need every match."""
    branches: list[str] = []
    for number, graph in enumerate(graphs):
        body = Patterns(replace(graph, rankings=()), type_predicates, f"p{number}_", {}).whole()
        branches += group(select(f"({number} AS ?n)", body, "LIMIT 1"), "UNION" if number else "")
    return "\n".join(select("?n", branches))


def _listed(
    graph: QueryGraph, types: Sequence[str], answer: str, prefix: str, expose: Mapping[int, str], limit: int | None
) -> list[str]:
    patterns = Patterns(graph, types, prefix, {**expose, graph.answer: answer})
    ranking = next((ranking for ranking in graph.rankings if ranking.measure.vertex == graph.answer), None)
    if not expose and ranking:
        return patterns.ranked(patterns.unranked(), ranking, limit)
    if not expose:
        return select(f"DISTINCT ?{answer}", patterns.whole(), "" if limit is None else f"LIMIT {limit}")
    head = [f"(?{answer} AS ?{name})" if vertex == graph.answer else f"?{name}" for vertex, name in expose.items()]
    first = [] if limit is None else group(_listed(graph, types, answer, f"{prefix}f", {}, limit))
    return select(" ".join([f"DISTINCT ?{answer}", *head]), first + patterns.whole())
