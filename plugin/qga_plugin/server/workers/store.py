"""Running a client's query on the embedded store."""

import re
from typing import IO, Any, cast

import pyoxigraph

from qga_plugin.rewriting import query_form
from qga_plugin.server.errors import HttpError
from qga_plugin.server.formats import GRAPH_TYPES, SOLUTIONS_TYPES, content_type, not_acceptable
from qga_plugin.server.workers.jobs import Query, RunQuery
from qga_plugin.server.workers.output import Output

_QUOTED_CHARACTERS = 200


def dataset_of(query: Query, *, needs_union: bool = True) -> dict[str, Any]:
    """Oxigraph's arguments for the protocol's dataset, else the query's own, else the union of all graphs."""
    if query.names_graphs:
        return {"default_graph": _graphs(query.default_graphs), "named_graphs": _graphs(query.named_graphs)}
    return {"use_default_graph_as_union": needs_union and not query.has_from_clause}


def _graphs(names: tuple[str, ...]) -> list[pyoxigraph.NamedNode]:
    try:
        return [pyoxigraph.NamedNode(name) for name in dict.fromkeys(names)]
    except ValueError as error:
        raise HttpError(400, f"default-graph-uri and named-graph-uri must be absolute IRIs: {error}") from None


def run_query(store: pyoxigraph.Store, text: str, dataset: dict[str, Any], job: RunQuery, output: Output) -> None:
    try:
        _write(store.query(text, base_iri=job.base, **dataset), job, output)
    except SyntaxError as error:
        raise HttpError(400, _syntax_message(error, job.query.text, is_rewritten=text != job.query.text)) from None
    except (OSError, RuntimeError) as error:
        status = 400 if "is not supported" in str(error) else 500
        raise HttpError(status, f"the store cannot run the query: {error}") from None


def _write(results: object, job: RunQuery, output: Output) -> None:
    file = cast(IO[bytes], output)
    if isinstance(results, pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean):
        if job.solutions_type is None:
            raise not_acceptable(SOLUTIONS_TYPES)
        output.headers = {"Content-Type": content_type(job.solutions_type)}
        results.serialize(file, pyoxigraph.QueryResultsFormat.from_media_type(SOLUTIONS_TYPES[job.solutions_type]))
    elif isinstance(results, pyoxigraph.QueryTriples):
        if job.graph_type is None:
            raise not_acceptable(GRAPH_TYPES)
        output.headers = {"Content-Type": content_type(job.graph_type)}
        results.serialize(file, pyoxigraph.RdfFormat.from_media_type(GRAPH_TYPES[job.graph_type]))


def _syntax_message(error: SyntaxError, query: str, *, is_rewritten: bool) -> str:
    """Oxigraph lists all that could come next, with character classes, and buries any real cause among them."""
    found = re.fullmatch(r"error at (\d+):(\d+): (.*)", " ".join(str(error).split()))
    if not found:
        return f"malformed SPARQL: {str(error)[:_QUOTED_CHARACTERS]}"
    line, column, expected = found.groups()
    if query_form(query) is None:
        cause = "expected a SELECT, ASK, CONSTRUCT or DESCRIBE query"
    elif "Prefix not found" in expected:
        cause = "a prefix is not declared; add a PREFIX line for it"
    elif sentence := re.search(r"\b[A-Z][a-z]+ [^,]+", expected):
        cause = sentence[0]
    else:
        cause = re.split(r",? \[['_]", expected)[0]
    # Rewriting keeps the lines where they were, but not the columns.
    place = f"line {line}" if is_rewritten else f"line {line}, column {column}"
    return f"malformed SPARQL at {place}: {cause[:_QUOTED_CHARACTERS]}"
