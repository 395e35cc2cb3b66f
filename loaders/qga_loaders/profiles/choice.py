"""From a name, a file or the data itself to the profile in force."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from qga.errors import SettingError
from qga_loaders.profiles.file import KINDS, Settings, built_in, read_settings
from qga_loaders.profiles.profile import NAMES, Iris, Patterns, Profile
from qga_loaders.profiles.wikibase import ONTOLOGY, Wikibase

DETECTION_SHARE = 0.25
"""How many of the distinct predicates must be a profile's own."""


def resolve(name_or_path: str | Path | None) -> Settings:
    """Check a `--profile` before any data is read, and give the settings that it lays over a built-in profile."""
    if name_or_path is None:
        return {}
    if name_or_path in NAMES:
        return {"extends": name_or_path}
    if not Path(name_or_path).exists():
        raise SettingError(f"unknown profile {str(name_or_path)!r}: give {', '.join(NAMES)}, or a TOML file")
    return read_settings(Path(name_or_path))


def choose(name_or_path: str | Path | None, predicates: Collection[str], wikibase: Wikibase | None = None) -> Profile:
    """The profile for a graph with these predicates. A file that extends no profile extends the detected one."""
    settings = resolve(name_or_path)
    declared = wikibase.settings() if wikibase else {}
    base = _built_in(settings.get("extends") or _detected(predicates, Patterns(declared.get("detect", ()))))
    if wikibase and base.name == "wikibase":
        base = replace(_extended(base, declared, base.name), describers=wikibase.properties)
    if name_or_path is None or name_or_path in NAMES:
        return base
    # The built-in profiles ignore abstracts and comments as relations only, but a user who ignores something means it.
    settings["ignore_text"] = (*settings.get("ignore_text", ()), *settings.get("ignore", ()))
    return _extended(base, settings, f"{base.name} + {Path(name_or_path).name}")


def _detected(predicates: Collection[str], of_wikibase: Patterns) -> str:
    counts = {name: sum(iri in _built_in(name).detect for iri in predicates) for name in NAMES if name != "wikibase"}
    best = max(counts, key=counts.__getitem__)
    name = best if counts[best] > DETECTION_SHARE * len(predicates) else "generic"
    # The software's own predicates would outnumber those of a small wiki.
    telling = [iri in of_wikibase for iri in predicates if not iri.startswith(ONTOLOGY)]
    return "wikibase" if name in ("generic", "wikidata") and sum(telling) > DETECTION_SHARE * len(telling) else name


@cache
def _built_in(name: str) -> Profile:
    settings = read_settings(built_in(name))
    return _extended(_built_in(settings["extends"]) if "extends" in settings else Profile(name), settings, name)


def _extended(base: Profile, settings: Settings, name: str) -> Profile:
    """Lists and tables add to the base's. A predicate that the settings name loses the part that the base gave it."""
    parts = {key for key, kind in KINDS.items() if kind is Iris and key != "axioms"} | {"ignore"}
    named = {iri for key, value in settings.items() if key in parts for iri in value}
    merged: dict[str, Any] = {}
    for key, kind in KINDS.items():
        old = getattr(base, key)
        if kind is Iris:
            merged[key] = (*settings.get(key, ()), *(iri for iri in old if iri not in named))
        elif kind is Patterns:
            merged[key] = Patterns((*settings.get(key, ()), *old.patterns))
        elif key in settings:
            merged[key] = old | settings[key] if isinstance(old, dict) else settings[key]
    return replace(base, name=name, **merged)
