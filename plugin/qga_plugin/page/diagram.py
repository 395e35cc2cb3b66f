"""A query graph as the tree of labelled boxes and arrows that the page lays out."""

from typing import Any

from qga.query_graph import QueryGraph
from qga_plugin.page.english import capitalised
from qga_plugin.page.outline import Branch, outline, vertex_name
from qga_plugin.page.quantities import comparison_text, ranking_text


def diagram(graph: QueryGraph) -> dict[str, Any]:
    root = _box(outline(graph))
    root["answer"] = graph.form not in ("boolean", "predicates")
    if graph.form in ("count", "sum", "average"):
        root["notes"].insert(0, f"their {graph.form}")
    return root


def _box(branch: Branch) -> dict[str, Any]:
    vertex = branch.vertex
    name = "?" if branch.is_free else vertex_name(vertex)
    notes = [f"is {capitalised(kind.label)}" for kind in vertex.kinds[0 if vertex.values else 1 :]]
    notes += [f"not {vertex_name(other)}" if other.values else "a different one" for other in branch.other_than]
    notes += [comparison_text(comparison) for comparison in branch.comparisons]
    notes += [(f"{each.limit} with " if each.limit > 1 else "") + ranking_text(each) for each in branch.rankings]
    # Two relations between one pair are two arrows to one box.
    children: dict[int, dict[str, Any]] = {}
    for link in branch.links:
        edge = link.edge
        label = edge.label if edge.paths else "any relation"
        if link.far.number not in children:
            children[link.far.number] = _box(link.far)
        children[link.far.number]["arrows"].append(
            {
                "label": f"not {label}" if edge.negated else label,
                "direction": ("out" if link.outgoing else "in") if edge.paths else "none",
                "implicit": bool(edge.paths) and not edge.words,
            }
        )
    return {
        "label": name,
        "role": "entity" if vertex.values else "free" if branch.is_free else "class",
        "answer": False,
        "notes": ["the same one"] if branch.repeated else notes,
        "arrows": [],
        "children": list(children.values()),
    }
