"""Reading and checking a profile's TOML file."""

import difflib
import re
import tomllib
from dataclasses import fields
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from qga.errors import SettingError
from qga_loaders.errors import InputError
from qga_loaders.profiles.profile import NAMES, Iris, Patterns, Profile
from qga_loaders.reading.text import decoded

Settings = dict[str, Any]

LARGEST_FILE = 16 << 20
KINDS = {setting.name: setting.type for setting in fields(Profile) if setting.name not in ("name", "describers")}
_FULL_IRI = re.compile(r"[A-Za-z][\w+.-]*://|(?:urn|tag|mailto|file):")


def built_in(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.toml")


def read_settings(path: Path) -> Settings:
    """The file's own settings, with every IRI in full."""
    try:
        return _checked(_document(path))
    except OSError as error:
        raise SettingError(f"cannot read the profile {path}: {error.strerror}") from None
    except (ValueError, RecursionError, InputError) as error:
        raise SettingError(f"in the profile {path}: {error}") from None


def _document(path: Path) -> Settings:
    with path.open("rb") as file:
        content = file.read(LARGEST_FILE + 1)
    if len(content) > LARGEST_FILE:
        raise ValueError(f"the file is larger than {LARGEST_FILE >> 20} MB")
    try:
        return tomllib.loads(decoded(content))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"not valid TOML: {error}") from None


def _checked(document: Settings) -> Settings:
    prefixes = _document(built_in("generic"))["prefixes"] | _table("prefixes", document.pop("prefixes", {}))
    for prefix, namespace in prefixes.items():
        _text(f"prefixes.{prefix}", namespace)
    return {key: _setting(key, value, prefixes) for key, value in document.items()}


def _setting(key: str, value: object, prefixes: dict[str, str]) -> object:
    if key == "extends":
        if value not in NAMES:
            raise ValueError(f"extends must be one of {', '.join(NAMES)}")
        return value
    if key not in KINDS:
        near = difflib.get_close_matches(key, [*KINDS, "extends", "prefixes"], 1)
        raise ValueError(f"unknown setting {key!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
    if KINDS[key] in (Iris, Patterns):
        return tuple(_iri(key, name, prefixes, stars=KINDS[key] is Patterns) for name in _texts(key, value))
    if KINDS[key] is bool:
        if not isinstance(value, bool):
            raise ValueError(f"{key} must be true or false")
        return value
    if KINDS[key] is str:
        return _expression(key, _text(key, value))
    table = {_iri(key, name, prefixes): entry for name, entry in _table(key, value).items()}
    if key == "synonyms":
        return {iri: _texts(f"the synonyms of {iri}", entry) for iri, entry in table.items()}
    return {iri: _iri(key, _text(key, entry), prefixes) for iri, entry in table.items()}


def _table(key: str, value: object) -> Settings:
    if not isinstance(value, dict):
        raise ValueError(f"{key} must be a table")
    return value


def _text(key: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError(f"{key} must be a string that is not empty")
    return value


def _texts(key: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(text, str) and text.strip() for text in value):
        raise ValueError(f"{key} must be a list of strings that are not empty")
    return tuple(value)


def _iri(key: str, name: str, prefixes: dict[str, str], *, stars: bool = False) -> str:
    if name.rstrip(">").endswith("*") and not stars:
        raise ValueError(f"{key} takes whole IRIs, not the pattern {name!r}")
    prefix, colon, rest = name.partition(":")
    if colon and name.startswith("<") and name.endswith(">"):
        return name[1:-1]
    if colon and prefix in prefixes and not rest.startswith("//"):
        return prefixes[prefix] + rest
    if _FULL_IRI.match(name):
        return name
    raise ValueError(f"{name!r} in {key} is not a full IRI, and has no prefix that [prefixes] declares")


def _expression(key: str, pattern: str) -> str:
    try:
        pc.match_substring_regex(pa.array([""]), pattern)
    except pa.ArrowInvalid as error:
        raise ValueError(f"{key} is not a regular expression in RE2's syntax ({error})") from None
    return pattern
