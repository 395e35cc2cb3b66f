"""A whole load: read the sources, fill the store, build the indexes, switch to the new generation."""

import os
import shutil
from collections.abc import Iterable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from qga.database import INDEX, STORE, current_generation, damaged, default_db
from qga.errors import SettingError
from qga.text.sentence_model import sentence_model
from qga_loaders import profiles
from qga_loaders.database.errors import system_errors
from qga_loaders.database.generations import Draft, new_generation
from qga_loaders.database.intake import Intake, Record, timestamp, unseen
from qga_loaders.database.store import StoreFiller
from qga_loaders.database.summary import STAGED, summarise
from qga_loaders.errors import LoadError
from qga_loaders.indexing import build_index
from qga_loaders.input.cluster import Cluster
from qga_loaders.input.sources import Source, find_sources, take_digests
from qga_loaders.options import DEFAULT_MEMORY, ENGINES, Options, memory_bytes
from qga_loaders.reading.contexts import Contexts, Copies
from qga_loaders.reading.tally import REJECTS
from qga_loaders.reporting.progress import Progress

StrPath = str | os.PathLike[str]

_KEPT_PROFILE = "profile.toml"
_PROFILE_FILE = {"file": _KEPT_PROFILE}
# Below this, the store and the indexes take turns rather than share the memory.
_MEMORY_TO_OVERLAP = 2 << 30


def load(
    paths: StrPath | Iterable[StrPath] = (),
    db: StrPath | None = None,
    *,
    replace: bool = False,
    strict: bool = False,
    profile: str | Path | None = None,
    memory: str | int = DEFAULT_MEMORY,
    engine: str = "local",
    endpoint: str | None = None,
    model: str | None = None,
    master: str | None = None,
    quiet: bool = False,
    context: Copies = (),
    reindex: bool = False,
) -> None:
    """Add files and folders to a database, or index an `endpoint`. The settings are those of `qga-load`.

    Raises a `qga.errors.QgaError` if it cannot, and then the database is as it was.
    """
    arguments = [os.fsdecode(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if not arguments and endpoint is None and not reindex:
        raise SettingError("nothing to load: give files, folders or an endpoint")
    if reindex and replace:
        raise SettingError("reindex works from what the database holds, which replace would drop; give only one")
    if engine not in ENGINES:
        raise SettingError(f"engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    if master is not None and engine != "spark":
        raise SettingError("a master is for the spark engine only")
    if profile is not None:
        profiles.resolve(profile)
    if model or os.environ.get("QGA_MODEL"):
        sentence_model(model)  # a wrong folder must fail now, not at the last step
    progress, contexts = Progress(quiet), Contexts(context)
    options = Options(replace, strict, profile, memory_bytes(memory), endpoint, model, progress, contexts, reindex)
    folder = Path(db or default_db()).expanduser()
    if reindex:
        current_generation(folder)  # to fail before a new folder is made
    with system_errors(folder), new_generation(folder, replace=replace) as draft, ExitStack() as stack:
        cluster: Cluster | None = None
        with system_errors(folder):  # again, to see a full disk before the clean-up makes room
            if engine == "spark":
                from qga_loaders.spark import open_cluster

                cluster = stack.enter_context(open_cluster(master, options.memory, draft.scratch))
            finished = _Load(draft, cluster, options).run(arguments)
        stack.close()
        if finished is None:
            options.progress.tell(f"{folder} is unchanged")
            return
        draft.publish(finished[0])
    summarise(folder, draft.folder, *finished, options.progress)


class _Load:
    def __init__(self, draft: Draft, cluster: Cluster | None, options: Options) -> None:
        self._draft = draft
        self._cluster = cluster
        self._options = options
        self._progress = options.progress
        self._before: dict[str, Any] = draft.previous.manifest if draft.previous else {}

    def run(self, arguments: list[str]) -> tuple[dict[str, Any], list[Record]] | None:
        """The new manifest and the records of the new sources, or None if nothing would change."""
        endpoint = self._options.endpoint
        if self._options.reindex and endpoint is None and not arguments:
            endpoint = self._before.get("endpoint")
            if endpoint and self._before["sources"]:
                raise LoadError(f"this database keeps no triples; give its dumps again, with --endpoint {endpoint}")
        if endpoint is None and self._before.get("endpoint"):
            raise LoadError("this database indexes an endpoint; give --endpoint again, or --replace to make it a store")
        if endpoint is not None and self._before.get("store"):
            raise LoadError("this database holds triples, which --endpoint would drop; add --replace, or change --db")
        sources = find_sources(arguments, self._cluster, self._progress, strict=self._options.strict)
        return self._into_store(sources) if endpoint is None else self._for_endpoint(endpoint, sources)

    def _into_store(self, sources: list[Source]) -> tuple[dict[str, Any], list[Record]] | None:
        draft, options = self._draft, self._options
        earlier: list[Record] = self._before.get("sources", [])
        take_digests(sources, self._progress)
        sources = unseen(sources, earlier, self._progress, strict=options.strict)
        # A profile's file may have been edited, so only a name can equal the earlier choice.
        has_new_settings = options.reindex or any(
            given not in (None, self._before.get(key))
            for key, given in (("chosen_profile", options.profile), ("model", options.model))
        )
        if not (sources or has_new_settings):
            return None
        staged = draft.folder / STAGED
        staged.mkdir()
        draft.inherit(linked=STAGED, copied=REJECTS)
        if _staged_rows(staged) != sum(record["triples"] for record in earlier):
            raise damaged(draft.folder.parent, "some of its staged triples are missing")
        store_memory = options.memory // 4
        previous_store = draft.previous.store_path if draft.previous else None
        with StoreFiller(draft.folder / STORE, draft.scratch, store_memory, previous_store) as store:
            records = self._read(Intake(draft, staged, store, self._cluster, options), sources, earlier)
            if not (records or has_new_settings):
                return None
            store.finish()
            if options.memory >= _MEMORY_TO_OVERLAP:
                index = self._index(staged, options.memory - store_memory)
                triples = store.wait(self._progress)
            else:
                triples = store.wait(self._progress)
                index = self._index(staged, options.memory)
        return {"store": True, "endpoint": None, "triples": triples, **index, "sources": [*earlier, *records]}, records

    def _for_endpoint(self, url: str, sources: list[Source]) -> tuple[dict[str, Any], list[Record]]:
        from qga_loaders.endpoint.client import PatientClient
        from qga_loaders.endpoint.graphs import graphs_to_search
        from qga_loaders.endpoint.paging import stage_endpoint
        from qga_loaders.endpoint.totals import compare_with_dumps

        staged = self._draft.scratch / STAGED
        staged.mkdir()
        records: list[Record] = []
        with closing(PatientClient(url, self._progress)) as client:
            if sources:
                take_digests(sources, self._progress)
                records = self._read(Intake(self._draft, staged, None, self._cluster, self._options), sources, [])
                ours, theirs = compare_with_dumps(client, staged, self._draft.scratch, self._options)
            else:
                ours = theirs = stage_endpoint(client, staged, self._progress)
            graphs = graphs_to_search(client, self._progress) if theirs else []
        manifest: dict[str, Any] = {"store": False, "endpoint": url, "triples": ours, "endpoint_triples": theirs}
        manifest["endpoint_graphs"] = graphs
        return {**manifest, **self._index(staged, self._options.memory), "sources": records}, records

    def _read(self, intake: Intake, sources: list[Source], earlier: list[Record]) -> list[Record]:
        records = intake.read(sources, earlier) if sources else []
        # The standards allow an empty document, but it must not wipe out a database.
        may_be_empty = self._options.strict and not self._options.replace
        if records and not may_be_empty and not any(record["triples"] for record in records):
            raise LoadError(f"no triples to load: {intake.first_fault}")
        return records

    def _index(self, staged: Path, memory: int) -> dict[str, Any]:
        """Build the indexes, and give their part of the manifest. A chosen profile holds for later loads too."""
        draft, chosen = self._draft, self._options.profile or self._before.get("chosen_profile")
        profile: str | Path | None = chosen
        if self._options.profile is None and chosen == _PROFILE_FILE:
            draft.inherit(copied=_KEPT_PROFILE)
            profile = draft.folder / _KEPT_PROFILE
        elif chosen is not None and chosen not in profiles.NAMES:
            shutil.copyfile(chosen, draft.folder / _KEPT_PROFILE)
            chosen = _PROFILE_FILE
        model = self._options.model
        if model is None and self._options.reindex and self._before.get("model") == "none":
            model = "none"
        (draft.folder / INDEX).mkdir()
        summary = (self._cluster.build_index if self._cluster else build_index)(
            staged,
            draft.folder / INDEX,
            profile=profile,
            memory=memory,
            progress=self._progress,
            model=model,
        )
        return {"loaded_at": timestamp(), "chosen_profile": chosen, "model": model, "index": summary}


def _staged_rows(staged: Path) -> int | None:
    try:
        return sum(pq.read_metadata(path).num_rows for path in staged.iterdir())
    except pa.ArrowInvalid:
        return None
