"""Where an endpoint keeps its data: in its default graph, or in named graphs alone."""

from rdflib import URIRef

from qga_loaders.endpoint.client import PatientClient
from qga_loaders.reporting.progress import Progress

MAX_GRAPHS = 1000
"""Each is named in every query that a search sends."""

_DEFAULT_GRAPH = "?s ?p ?o ."
_NAMED_GRAPHS = "GRAPH ?g { ?s ?p ?o }"
_ANY_TRIPLE = f"SELECT ?s WHERE {{ {_DEFAULT_GRAPH} }} LIMIT 1"
# Virtuoso shows its own configuration among the data.
_VIRTUOSO_SIGN = "SELECT ?s WHERE { ?s a <http://www.openlinksw.com/schemas/virtrdf#QuadMapFormat> } LIMIT 1"
_VIRTUOSO_GRAPHS = (
    "http://www.openlinksw.com/schemas/virtrdf#",
    "http://www.w3.org/ns/ldp#",
    "http://www.w3.org/2002/07/owl#",
    "urn:activitystreams-owl:map",
    "urn:core:services:sparql",
)
_VIRTUOSO_LOCAL_GRAPHS = r"^http://(localhost|localuriqaserver|127[.]0[.]0[.]1)(:[0-9]+)?/(sparql|DAV/?)$"


def triple_pattern(client: PatientClient) -> str:
    """Binds ?s, ?p and ?o to each triple of the endpoint's data."""
    if not client.select(_VIRTUOSO_SIGN):
        return _DEFAULT_GRAPH if client.select(_ANY_TRIPLE) else _NAMED_GRAPHS
    own = ", ".join(f"<{graph}>" for graph in _VIRTUOSO_GRAPHS)
    return f'{_NAMED_GRAPHS} FILTER(?g NOT IN ({own}) && !REGEX(STR(?g), "{_VIRTUOSO_LOCAL_GRAPHS}"))'


def graphs_to_search(client: PatientClient, progress: Progress) -> list[str]:
    """The named graphs that must stand in for an empty default graph; else none."""
    if client.select(_ANY_TRIPLE):
        return []
    rows = client.select(f"SELECT DISTINCT ?g WHERE {{ {_NAMED_GRAPHS} }} LIMIT {MAX_GRAPHS + 1}")
    graphs = sorted(str(row["g"]) for row in rows if isinstance(row.get("g"), URIRef))
    if len(rows) > MAX_GRAPHS:
        obstacle = f"it has more than {MAX_GRAPHS:,} named graphs"
    elif not client.select(_ANY_TRIPLE, parameters=[("default-graph-uri", graph) for graph in graphs]):
        obstacle = "it ignores default-graph-uri"
    else:
        progress.tell(f"the endpoint's default graph is empty; searches will use its named graphs ({len(graphs):,})")
        return graphs
    progress.warn(f"the endpoint's default graph is empty and {obstacle}, so a search must name its graphs with FROM")
    return []
