"""A query graph as the tree of labelled boxes and arrows that the page lays out."""

from typing import Any

from qga.query_graph import QueryGraph
from qga_plugin.verbalise.english import capitalised
from qga_plugin.verbalise.outline import Branch, outline, vertex_name
from qga_plugin.verbalise.phrases import measured
from qga_plugin.verbalise.quantities import aggregate_text, comparison_text, order_text, ranking_text


def diagram(graph: QueryGraph) -> dict[str, Any]:
    """The box of each column is marked as an answer."""
    root = _box(outline(graph), graph)
    root["answer"] = graph.form not in ("boolean", "predicates")
    if graph.form in ("count", "sum", "average") and not graph.columns:
        root["notes"].insert(0, f"their {graph.form}")
    return root


def _box(branch: Branch, graph: QueryGraph) -> dict[str, Any]:
    vertex, opened = branch.vertex, set[int]()

    def alternative(either: int) -> str:
        word = "" if not either else "or " if either in opened else "either "
        opened.add(either)
        return word

    notes = _notes(branch, graph)
    for test in branch.tests:
        notes.append(alternative(test[0].either) + comparison_text(test, measured(branch, test[0].measure, brief=True)))
    # Two relations between one pair are two arrows to one box.
    children: dict[int, dict[str, Any]] = {}
    for link in branch.links:
        edge = link.edge
        if link.far.number not in children:
            children[link.far.number] = _box(link.far, graph)
        children[link.far.number]["arrows"].append(
            {
                "label": alternative(edge.either)
                + "not " * edge.negated
                + (edge.label if edge.paths else "any relation"),
                "direction": ("out" if link.outgoing else "in") if edge.paths else "none",
                "implicit": bool(edge.paths) and not edge.words,
            }
        )
    return {
        "label": "?" if branch.is_free else vertex_name(vertex),
        "role": "entity" if vertex.values else "free" if branch.is_free else "class",
        "answer": not branch.repeated and any(column.vertex == branch.number for column in graph.columns),
        "notes": ["the same one"] if branch.repeated else notes,
        "arrows": [],
        "children": list(children.values()),
    }


def _notes(branch: Branch, graph: QueryGraph) -> list[str]:
    vertex, notes = branch.vertex, []
    is_grouped = any(column.aggregate for column in graph.columns)
    for column in graph.columns:
        if column.vertex == branch.number and column.aggregate in ("minimum", "maximum"):
            notes.append(f"the {aggregate_text(column)}")
        elif column.vertex == branch.number and is_grouped:
            notes.append(f"their {column.aggregate}" if column.aggregate else "a row for each")
    notes += ["or a place within it"] * bool(vertex.within)
    notes += [f"is {capitalised(kind.label)}" for kind in vertex.kinds[0 if vertex.values else 1 :]]
    notes += [f"not {vertex_name(other)}" if other.values else "a different one" for other in branch.other_than]
    for ranking in branch.rankings:
        number = f"{ranking.limit} with " if ranking.limit > 1 else "all with " if ranking.ties else ""
        notes.append(number + ranking_text(ranking, measured(branch, ranking.measure, brief=True)))
    for place, order in enumerate(graph.orders):
        if order.measure.vertex == branch.number:
            notes.append(
                f"{'then' if place else 'sorted'} by {order_text(order, measured(branch, order.measure, brief=True))}"
            )
    return notes
