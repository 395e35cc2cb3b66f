"""A query graph as one plain sentence: "Scientists whose alma mater is a University whose country is Canada"."""

from dataclasses import replace

from qga.query_graph import Column, QueryGraph
from qga_plugin.verbalise.english import capitalised, listed, plural
from qga_plugin.verbalise.folding import Folded, fold
from qga_plugin.verbalise.outline import Branch, outline, truth_of
from qga_plugin.verbalise.phrases import aggregated, claim, defining_link, each, measured, phrase
from qga_plugin.verbalise.quantities import aggregate_text, order_text


def sentence(graph: QueryGraph) -> str:
    folded = fold(_as_question(graph))
    root = outline(folded.graph)
    is_table = len(graph.columns) > 1 or graph.form in ("minimum", "maximum")
    text = _table(root, folded, graph.columns) if is_table else _answer(root, folded.graph)
    orders = [order_text(order, measured(root, order.measure, brief=is_table)) for order in folded.graph.orders]
    return f"{text}, sorted by {', then by '.join(orders)}" if orders else text


def _as_question(graph: QueryGraph) -> QueryGraph:
    """A reading whose answer can only be "true" asks whether something is so."""
    if graph.form != "list" or graph.columns or truth_of(graph.vertices[graph.answer]) is None:
        return graph
    holders = [edge.source for edge in graph.edges if edge.target == graph.answer]
    return replace(graph, form="boolean", answer=holders[0]) if holders else graph


def _answer(root: Branch, graph: QueryGraph) -> str:
    match graph.form:
        case "predicates":
            asked = next(link for link in root.links if link.edge == graph.edges[graph.answer])
            root.links.remove(asked)
            return f"The relations between {phrase(root, last=False)} and {phrase(asked.far)}"
        case "boolean":
            return f"Whether {claim(root)}"
        case "count":
            return f"The number of {phrase(root, many=True).removeprefix('the ')}"
        case "sum" | "average":
            return f"The {graph.form} of {phrase(root, many=True)}"
    text = phrase(root, many=defining_link(root) is None)
    return text if root.vertex.values else capitalised(text)


def _table(root: Branch, folded: Folded, columns: tuple[Column, ...]) -> str:
    plain = [folded.noun(column) for column in columns if not column.aggregate and column.vertex != root.number]
    totals: dict[int, list[Column]] = {}
    for column in columns:
        if column.aggregate:
            totals.setdefault(folded.holder(column), []).append(column)
            root.set_aside(root.number, folded.holder(column))
    if not totals:
        things = phrase(root, many=True)
        if all(column.vertex != root.number for column in columns):
            return f"The {listed(plain)} of {things}"
        owner = "its" if root.is_one else "their"
        return f"{things if root.vertex.values else capitalised(things)}, with {owner} {listed(plain)}"
    if list(totals) == [root.number]:
        amounts = listed([_total(column, folded) for column in totals[root.number]])
        return f"The {amounts} of {phrase(root, many=True)}" + (f", for each {listed(plain)}" if plain else "")
    parts = [f"its {noun}" for noun in plain] + [_totals(root, held, folded) for held in totals.values()]
    if all(column.aggregate for column in columns):
        return f"For all {phrase(root, many=True)}, {listed(parts)}"
    return f"For {each(root)}, {listed(parts)}"


def _totals(root: Branch, columns: list[Column], folded: Folded) -> str:
    """The aggregates over one vertex: "the number and average age of Sailors"."""
    holder = folded.holder(columns[0])
    is_value = all(column.vertex == holder and column.aggregate != "count" for column in columns)
    things = aggregated(root, holder, is_value=is_value, brief=False)
    if is_value and things:
        return f"the {listed([aggregate_text(column) for column in columns])} {things}"
    amounts = listed([_total(column, folded) for column in columns])
    return f"the {amounts} of {things}" if things else f"their {amounts}"


def _total(column: Column, folded: Folded) -> str:
    """All but the things that it is taken over: "average age", or just "number"."""
    if column.vertex == folded.holder(column):
        return "number" if column.aggregate == "count" else f"{aggregate_text(column)} value"
    noun = folded.noun(column, owned=False)
    return f"{aggregate_text(column)} {plural(noun) if column.aggregate == 'count' else noun}"
