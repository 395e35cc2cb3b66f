"""What a database holds, in words: the summary of a load, and `qga-load --info`."""

from collections import Counter
from pathlib import Path
from typing import Any

from qga.database import INDEX, STORE, current_generation, damaged
from qga_loaders.errors import printable
from qga_loaders.reading.tally import REJECTS, Tally, counted
from qga_loaders.reporting.progress import Progress
from qga_loaders.reporting.sizes import size_text

STAGED = "triples"


def summarise(
    db: Path, folder: Path, manifest: dict[str, Any], records: list[dict[str, Any]], progress: Progress
) -> None:
    """Tell what became of the sources in `records`, which a load has just put in the generation at `folder`."""
    tally = Tally.of_records(records)
    if records:
        progress.tell(f"read {counted(tally.triples, 'triple')} from {counted(len(records), 'file')}")
        progress.tell(str(tally))
    for line in [*_by_cause("repaired", tally.repaired), *_by_cause("rejected", tally.rejected)]:
        progress.tell(f"  {line}")
    if tally.rejected:
        progress.warn(f"{counted(tally.rejected.total(), 'line')} rejected; see {db / folder.name / REJECTS}")
    progress.tell(f"{db} is ready: {_triples(manifest)}; profile {manifest['index']['profile']}")
    progress.tell(f"indexed {_counts(manifest)}")


def describe(db: Path) -> str:
    generation = current_generation(db)
    try:
        rows = _rows(db, generation.folder, generation.manifest)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise damaged(db, "its manifest is incomplete") from None
    return "\n".join(f"{name:<16}{printable(value)}" for name, value in rows)


def _rows(db: Path, folder: Path, manifest: dict[str, Any]) -> list[tuple[str, str]]:
    parts = ((STORE, "store"), (INDEX, "index"), (STAGED, "staged triples"))
    sizes = [f"{name} {size_text(_bytes_under(folder / part))}" for part, name in parts if (folder / part).is_dir()]
    rows = [
        ("database", str(db.absolute())),
        ("format version", str(manifest["format_version"])),
        ("generation", f"{folder.name}, loaded {manifest['loaded_at']}"),
        ("endpoint", manifest["endpoint"] or ""),
        ("holds", _triples(manifest)),
        ("profile", str(manifest["index"]["profile"])),
        ("indexed", _counts(manifest)),
        ("size", f"{size_text(_bytes_under(folder))}: {', '.join(sizes)}"),
        ("rejects", str(folder / REJECTS) if (folder / REJECTS).exists() else ""),
    ]
    for record in manifest["sources"]:
        tally = Tally.of_records([record])
        size = "" if record["bytes"] is None else f"{size_text(record['bytes'])}, "
        rows += [
            ("source", record["path"]),
            ("", f"{size}{counted(tally.triples, 'triple')}, loaded {record['loaded_at']}"),
            ("", str(tally)),
            *(("", line) for line in [*_by_cause("repaired", tally.repaired), *_by_cause("rejected", tally.rejected)]),
        ]
    return [(name, value) for name, value in rows if value]


def _triples(manifest: dict[str, Any]) -> str:
    triples = counted(manifest["triples"], "triple")
    if manifest["endpoint"] is None:
        return triples
    theirs = manifest["endpoint_triples"]
    if theirs is None:
        return f"an index of {triples}, not checked against the endpoint"
    if theirs > manifest["triples"]:
        return f"a partial index, of {manifest['triples']:,} of the endpoint's {theirs:,} triples"
    return f"an index of {triples}; the endpoint has {theirs:,}"


def _counts(manifest: dict[str, Any]) -> str:
    return ", ".join(f"{value:,} {name}" for name, value in manifest["index"].items() if isinstance(value, int))


def _by_cause(outcome: str, causes: Counter[str]) -> list[str]:
    return [f"{outcome} {count:,}: {cause}" for cause, count in causes.most_common()]


def _bytes_under(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
