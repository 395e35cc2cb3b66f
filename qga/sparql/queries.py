"""Whole queries: those that answer a reading, and the one that asks which readings have answers."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from rdflib import XSD

from qga.query_graph import Column, QueryGraph
from qga.sparql.blanks import blank_facts
from qga.sparql.columns import own_columns, reasons, sort_orders
from qga.sparql.patterns import Patterns
from qga.sparql.rankings import ranked
from qga.sparql.rows import Rows, aggregate, rows
from qga.sparql.syntax import direction, group, grouped, select, union
from qga.sparql.tree import Tree
from qga.sparql.variables import Names


def to_sparql(
    graph: QueryGraph,
    type_predicates: Sequence[str],
    *,
    answer: str = "x",
    prefix: str = "v",
    expose: Mapping[int, str] | None = None,
    limit: int | None = None,
) -> str:
    """One SELECT of the distinct values of the first column, with no prologue, fit to be a subquery.

    All variables that it does not project start with `prefix`. `expose` names further vertices to return, where the
    answers are a list. `limit` counts answers, not rows.
    """
    if graph.form == "list":
        return "\n".join(_listed(graph, type_predicates, answer, prefix, expose or {}, limit))
    patterns, columns = _patterns(graph, type_predicates, prefix), own_columns(graph)
    if graph.form == "predicates":
        body = replace(patterns, predicates={graph.answer: f"?{answer}"}).whole()
        lines = select(f"DISTINCT ?{answer}", body, _limit(limit))
    elif graph.form == "boolean":
        body = group(select(f"(1 AS {patterns.names.fresh()})", patterns.whole(), "LIMIT 1"))
        # Virtuoso would give a bare comparison as the integer 1 or 0.
        truth = f'STRDT(IF(COUNT(*) > 0, "true", "false"), <{XSD.boolean}>)'
        lines = select(f"({truth} AS ?{answer})", body, _limit(limit))
    elif plain := [column for column in columns if not column.aggregate]:
        lines = _first_column(rows(patterns, [columns[0], *plain], [], sort_orders(patterns.tree)), answer, limit)
    else:
        lines = aggregate(patterns, columns[0], [], f"?{answer}")
        lines = select(f"?{answer}", group(lines), "LIMIT 0") if limit == 0 else lines
    return "\n".join(lines)


def table_sparql(
    graph: QueryGraph,
    type_predicates: Sequence[str],
    *,
    prefix: str = "v",
    names: Sequence[str] | None = None,
    expose: Mapping[int, str] | None = None,
    limit: int | None = None,
) -> str:
    """One SELECT of ?c0 ?c1 …, or of `names`: one for each of `table_columns`. `limit` counts rows.

    `expose` names further vertices to return, where no column is an aggregate.
    """
    patterns, columns = _patterns(graph, type_predicates, prefix), own_columns(graph)
    extra = reasons(patterns.tree)
    names = [f"c{number}" for number in range(len(columns) + len(extra))] if names is None else names
    if len(names) != len(columns) + len(extra):
        raise ValueError(f"the table has {len(columns) + len(extra)} columns, but {len(names)} names were given")
    if len(names) == 1:
        return to_sparql(graph, type_predicates, answer=names[0], prefix=prefix, expose=expose, limit=limit)
    is_grouped = any(column.aggregate for column in columns)
    further = {
        vertex: name for vertex, name in (expose or {}).items() if patterns.tree.is_visible(vertex) and not is_grouped
    }
    table = rows(patterns, [*columns, *(Column(vertex, "") for vertex in further)], extra, sort_orders(patterns.tree))
    names = [*names[: len(columns)], *further.values(), *names[len(columns) :]]
    filled = " || ".join(f"BOUND({cell})" for cell in dict.fromkeys(table.cells[: len(columns)]))
    body = [*group(table.lines), f"FILTER({filled})"]
    return "\n".join(select(_head(table, names), body, _order(table) + _limit(limit)))


def described_table_sparql(
    graph: QueryGraph,
    type_predicates: Sequence[str],
    label_predicates: Sequence[str],
    blank_columns: Collection[int],
    *,
    only_names: bool,
) -> str:
    """The rows of `table_sparql`, and among them those of `blank_facts` for these columns.

    Rows whose own columns are all empty are left in, as Virtuoso cannot compile their filter within a union.
    """
    patterns, columns = _patterns(graph, type_predicates, "v"), own_columns(graph)
    table = rows(patterns, columns, reasons(patterns.tree), sort_orders(patterns.tree))
    cells = list(dict.fromkeys(table.cells[number] for number in sorted(blank_columns)))
    facts = blank_facts(table.lines, cells, label_predicates, only_names=only_names)
    head = _head(table, [f"c{number}" for number in range(len(table.cells))])
    head += " ?node ?predicate ?value" + ("" if only_names else " ?inner ?naming ?name")
    return "\n".join(select(head, union([table.lines, facts]), _order(table)))


def _head(table: Rows, names: Sequence[str]) -> str:
    return " ".join(f"({cell} AS ?{name})" for cell, name in zip(table.cells, names, strict=True))


def _order(table: Rows) -> str:
    return f'ORDER BY {table.order()} COALESCE(STR({table.cells[0]}), "") ' if table.keys else ""


def probe_sparql(graphs: Sequence[QueryGraph], type_predicates: Sequence[str]) -> str:
    """Binds ?n to the position of each graph that matches at all. Rankings are left out, as they need every match."""
    branches = [
        select(f"({number} AS ?n)", _patterns(_unranked(graph), type_predicates, f"p{number}_").whole(), "LIMIT 1")
        for number, graph in enumerate(graphs)
    ]
    return "\n".join(select("DISTINCT ?n", union(branches)))


def _patterns(graph: QueryGraph, types: Sequence[str], prefix: str, given: Mapping[int, str] | None = None) -> Patterns:
    tree = Tree(graph)
    return Patterns(tree, Names(types, prefix, len(tree.graph.vertices), given or {}))


def _limit(limit: int | None) -> str:
    return "" if limit is None else f"LIMIT {limit}"


def _unranked(graph: QueryGraph) -> QueryGraph:
    """Also without the branches that would demand too much with no ranking."""
    if not graph.rankings:
        return graph
    tree = Tree(graph)
    tested = {tree.branch_of(test.measure) for test in tree.graph.comparisons if test.measure.of is not None}
    dropped = {child for child in tree.measured - tested if not tree.must_match(child)}
    edges = list(tree.graph.edges)
    for ranking in graph.rankings:
        dropped |= {child for child in tree.way_to(ranking.measure.vertex) if tree.edge(child).negated}
    for child in list(dropped):  # An alternative that is taken to hold leaves nothing to ask of the others.
        if either := tree.edge(child).either:
            dropped |= {other for other in tree.children[tree.parent[child]] if tree.edge(other).either == either}
    gone = {tree.link[child] for child in dropped}
    kept = tuple(edge for number, edge in enumerate(edges) if number not in gone)
    orders = tuple(
        order for order in tree.graph.orders if order.measure.of is None or tree.branch_of(order.measure) not in dropped
    )
    return replace(tree.graph, edges=kept, rankings=(), orders=orders, form="list", answer=tree.root)


def _listed(
    graph: QueryGraph, types: Sequence[str], answer: str, prefix: str, expose: Mapping[int, str], limit: int | None
) -> list[str]:
    patterns = _patterns(graph, types, prefix, {**expose, graph.answer: answer})
    patterns = replace(patterns, shown=frozenset(expose), demanded=frozenset([graph.answer]))
    tree = patterns.tree
    if expose:
        head = [f"(?{answer} AS ?{name})" if vertex == graph.answer else f"?{name}" for vertex, name in expose.items()]
        first = [] if limit is None else group(_listed(graph, types, answer, f"{prefix}f", {}, limit))
        return select(
            " ".join([f"DISTINCT ?{answer}", *head]), [*first, *group(patterns.whole())] if first else patterns.whole()
        )
    own = tree.rankings(graph.answer)
    if own and not graph.orders and tree.overall() in (None, own[-1]):
        return ranked(patterns, own[-1], limit)
    if orders := sort_orders(tree):
        table = rows(patterns, [Column(graph.answer, "")], [], orders)
        return select(f"?{answer}", group(table.lines), f"ORDER BY {table.order()} STR(?{answer}) {_limit(limit)}")
    return select(f"DISTINCT ?{answer}", patterns.whole(), _limit(limit))


def _first_column(table: Rows, answer: str, limit: int | None) -> list[str]:
    lines = [*group(table.lines), f"FILTER(BOUND({table.cells[0]}))"]
    if not table.keys:
        return select(f"DISTINCT ({table.cells[0]} AS ?{answer})", lines, _limit(limit))
    keys = (direction(f"{'MAX' if down else 'MIN'}({key})", down) for key, down in table.keys)
    lines.insert(-1, f"BIND({table.cells[0]} AS ?{answer})")
    return grouped([f"?{answer}"], "", lines, f"ORDER BY {' '.join(keys)} {_limit(limit)}")
