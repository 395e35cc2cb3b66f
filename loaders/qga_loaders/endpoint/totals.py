"""How many triples an endpoint has, and whether its dumps hold as many."""

from pathlib import Path
from tempfile import TemporaryDirectory

from qga_loaders.endpoint.client import EndpointError, PatientClient
from qga_loaders.endpoint.graphs import triple_pattern
from qga_loaders.errors import LoadError
from qga_loaders.indexing.build import SQL_SHARE, working_memory
from qga_loaders.indexing.local import local_tables
from qga_loaders.indexing.tables import rows
from qga_loaders.options import Options


def count_distinct(client: PatientClient, pattern: str) -> int:
    return client.count(f"{{ SELECT DISTINCT ?s ?p ?o WHERE {{ {pattern} }} }}")


def compare_with_dumps(client: PatientClient, staged: Path, scratch: Path, options: Options) -> tuple[int, int | None]:
    """The distinct triples of the dumps, and those of the endpoint if it tells. Warns if the dumps fall short."""
    with options.progress.stage("comparing with the endpoint"):
        ours = _count_staged(staged, scratch, options.memory)
        try:
            pattern = triple_pattern(client)
            theirs = client.count(pattern)
            if theirs > ours:
                theirs = count_distinct(client, pattern)
        except EndpointError as error:
            if options.strict:
                raise
            options.progress.warn(f"the dumps could not be checked against the endpoint: {error}")
            return ours, None
    if theirs > ours:
        fault = f"the dumps hold only {ours:,} of the endpoint's {theirs:,} triples"
        if options.strict:
            raise LoadError(f"{fault}; give all its dumps, or none so that the endpoint is read")
        options.progress.warn(f"{fault}, so the index is partial: keywords will not find the rest")
    elif theirs < ours:
        options.progress.warn(f"the dumps hold {ours:,} triples but the endpoint only {theirs:,}; are they its dumps?")
    return ours, theirs


def _count_staged(staged: Path, scratch: Path, memory: int) -> int:
    with (
        TemporaryDirectory(dir=scratch) as spill,
        local_tables(staged, Path(spill), int(working_memory(memory) * SQL_SHARE)) as tables,
    ):
        ((count,),) = rows(tables, "SELECT count(DISTINCT hash(s, p, o, kind, datatype, lang)) FROM staged")
    return int(count)
