"""The subquery that keeps the first values of a vertex."""

from dataclasses import replace
from typing import TYPE_CHECKING

from qga.query_graph import Ranking
from qga.sparql import measures
from qga.sparql.syntax import cast, direction, group, grouped, select

if TYPE_CHECKING:
    from qga.sparql.patterns import Patterns


def ranked(patterns: "Patterns", ranking: Ranking, limit: int | None = None) -> list[str]:
    """A SELECT of the ranking's vertex, in its order. Ties go by the vertex, so that every store agrees."""
    number, names = ranking.measure.vertex, patterns.names
    vertex, offset = names.of(number), f" OFFSET {ranking.offset}" if ranking.offset else ""
    lines, key = _candidates(patterns.inner(number, kept=[number]), ranking)
    if not ranking.ties or ranking.limit != 1:
        kept = ranking.limit if limit is None else min(limit, ranking.limit)
        order = f"ORDER BY {direction(key, ranking.descending)} STR({vertex}) LIMIT {kept}{offset}"
        return grouped([vertex], "", lines, order)
    own, best, rivals = names.fresh(), names.fresh(), patterns.inner(number)
    rival_lines, rival_key = _candidates(rivals, ranking)
    keys = group(grouped([rivals.names.of(number)], f"({rival_key} AS {best})", rival_lines))
    place = select(f"DISTINCT {best}", keys, f"ORDER BY {direction(best, ranking.descending)} LIMIT 1{offset}")
    body = [*group(place), *group(grouped([vertex], f"({key} AS {own})", lines)), f"FILTER({own} = {best})"]
    return select(vertex, body, "" if limit is None else f"ORDER BY STR({vertex}) LIMIT {limit}")


def _candidates(patterns: "Patterns", ranking: Ranking) -> tuple[list[str], str]:
    """The pattern of all that compete, and the aggregate that gives the key of each."""
    tree, measure, key = patterns.tree, ranking.measure, patterns.names.fresh()
    patterns = replace(patterns, lifted=patterns.lifted | {ranking})
    top = None if ranking == tree.overall() else measure.vertex
    if measure.of is None:
        lines, value = measures.reached(patterns, measure)
        body = patterns.body(top, bound_later=[measure.vertex] if lines else [])
        body.joins += lines
        body.extensions.append(cast(value, measure.scale, key))
    elif tree.keeps_none(ranking):
        lines, value = measures.aggregated(patterns, measure)
        body = patterns.body(top)
        body.extensions += ["OPTIONAL " + lines[0], *lines[1:], f"BIND(COALESCE({value}, 0) AS {key})"]
    else:
        lines, key = measures.aggregated(patterns, measure)
        body = patterns.body(top, {measure.vertex: lines})
    return body.lines(), f"{'MAX' if ranking.descending else 'MIN'}({key})"
