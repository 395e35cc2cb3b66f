"""`qga-search --explain`: the terms, the segmentations, the cost of the reading, and the time of each step."""

from collections.abc import Iterator

from qga.index import Index
from qga.query_graph import Edge, QueryGraph
from qga.results import Reading
from qga.terms import Candidate, Term
from qga_plugin.results.chances import two_places
from qga_plugin.results.items import counted, item
from qga_plugin.results.search import Search
from qga_plugin.terminal.columns import columns
from qga_plugin.verbalise.outline import vertex_name

_INDENT = "  "


def explanation_lines(search: Search, query_seconds: float) -> Iterator[str]:
    explanation = search.explanation
    yield "Terms and their candidates (match quality)"
    for term in sorted(explanation.terms, key=lambda term: (term.start, -term.end, term.kind)):
        yield f'{_INDENT}"{term.text}" as {term.kind}'
        yield from columns([_candidate(search.engine.index, term, each) for each in term.candidates], 2 * _INDENT)

    is_full = search.engine.settings.method == "full"
    yield from (
        "",
        "Segmentations (score" + ("; of names only, as the search places the other words)" if is_full else ")"),
    )
    rows = [
        [f"{segmentation.score:.3f}", " ".join(f"[{term.text}: {term.kind}]" for term in segmentation.terms)]
        for segmentation in explanation.segmentations
    ]
    yield from columns(rows or [["none, as no words are a name" if is_full else "none"]], _INDENT)

    if reading := search.reading:
        effort = counted(explanation.states, "search state")
        confidence = two_places(reading.confidence)
        yield from ("", f"Cost of reading {reading.rank} (confidence {confidence}, after {effort})")
        yield from columns(_costs(reading, is_full), _INDENT)
        yield from ("", "SPARQL", *(_INDENT + line for line in reading.sparql.split("\n")))

    yield from ("", "Time of each step")
    steps = {**explanation.seconds, "running the SPARQL": query_seconds}
    steps["total"] = sum(steps.values())
    yield from columns([[step, f"{1000 * seconds:9.2f} ms"] for step, seconds in steps.items()], _INDENT)


def _candidate(index: Index, term: Term, candidate: Candidate) -> list[str]:
    if found := item(index, term.kind, candidate.id):
        label, identity = found.label, f"<{found.iri}>"
    elif term.kind == "class":
        label, identity = "a datatype", f"<{index.datatypes[candidate.id - len(index.classes)]}>"
    else:
        label, identity = index.label(candidate.id) if candidate.id < index.nodes else term.text, "a literal"
    return [f"{candidate.quality:.2f}", label, identity]


def _costs(reading: Reading, is_full: bool) -> list[list[str]]:
    """Each edge, then what else makes up the reading's cost."""
    edges = reading.graph.edges
    rows = [_edge(reading.graph, edge) for edge in edges]
    counted_edges = sum(edge.cost for edge in edges)
    if not is_full and len(edges) > 1:
        counted_edges /= len(edges)
        rows.append([f"{counted_edges:.3f}", "the mean of the edges, which counts in place of their sum", ""])
    rest = (
        "the other steps, unused words and the check"
        if is_full
        else "terms, unused words, free vertices, implicit relations"
    )
    rows.append([f"{reading.cost - counted_edges:.3f}", f"the rest: {rest}", ""])
    rows.append([f"{reading.cost:.3f}", "in all", ""])
    width = max(len(cost) for cost, *_ in rows)
    return [[cost.rjust(width), *others] for cost, *others in rows]


def _edge(graph: QueryGraph, edge: Edge) -> list[str]:
    label = ("not " if edge.negated else "") + (edge.label if edge.paths else "any relation")
    arrow = f"{_vertex(graph, edge.source)} --{label}--> {_vertex(graph, edge.target)}"
    return [f"{edge.cost:.3f}", arrow, f'from "{edge.words}"' if edge.words else "implicit"]


def _vertex(graph: QueryGraph, number: int) -> str:
    vertex = graph.vertices[number]
    if vertex.values:
        return vertex_name(vertex)
    name = "?x" if number == graph.answer and graph.form != "predicates" else f"?v{number}"
    return f"{name} ({vertex_name(vertex)})" if vertex.kinds or vertex.datatype else name
