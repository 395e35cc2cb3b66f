"""Remote JSON-LD contexts, which are pasted in from local copies because a load fetches nothing."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

from qga.errors import SettingError
from qga_loaders.errors import InputError
from qga_loaders.reading.text import decoded

Copies = Mapping[str, str | os.PathLike[str]] | Iterable[str]
"""The file for each URL, or arguments of the form URL=FILE."""

_DEEPEST = 32
_MOST_PASTED = 1000
_CONTEXT_KEY = re.compile(r'(?<!\\)"@context"\s*:\s*')
_SCHEMA_ORG = re.compile(r"https?://(?:www\.)?schema\.org(?:/?#?|/docs/jsonldcontext\.json(?:ld)?)")
# The published context uses "http", whichever way it is fetched.
_SCHEMA_VOCABULARY = {"@vocab": "http://schema.org/", "schema": "http://schema.org/", "id": "@id", "type": "@type"}


class Contexts:
    def __init__(self, copies: Copies = ()) -> None:
        if isinstance(copies, str):
            copies = [copies]
        pairs = copies.items() if isinstance(copies, Mapping) else map(_url_and_file, copies)
        self._copies = {url.rstrip("/"): _read_context(Path(file).expanduser()) for url, file in pairs}
        self._pasted = 0
        self.missing: str | None = None
        """The first URL of the last document that has no copy."""
        self.assumed_schema_org = False

    def pasted_into(self, document: bytes, base: str) -> bytes:
        """The document with each remote context that has a copy written out. Its lines stay where they were."""
        self.missing = None
        text, decoder = document.decode(), json.JSONDecoder()
        pieces, position = [], 0
        while key := _CONTEXT_KEY.search(text, position):
            try:
                context, end = decoder.raw_decode(text, key.end())
            except ValueError:
                break  # the parser will say what is wrong, and where
            self._pasted = 0
            local = self._local(context, base, 0)
            written = json.dumps(local) + "\n" * text.count("\n", key.end(), end)
            pieces += [text[position:end]] if local == context else [text[position : key.end()], written]
            position = end
        return "".join([*pieces, text[position:]]).encode()

    def _local(self, context: Any, base: str, depth: int) -> Any:
        if isinstance(context, str):
            return self._copy(context, base, depth)
        if isinstance(context, list):
            parts = [self._local(part, base, depth) for part in context]
            return [inner for part in parts for inner in (part if isinstance(part, list) else [part])]
        if not isinstance(context, dict):
            return context
        terms = {term: self._scoped(meaning, base, depth) for term, meaning in context.items()}
        if isinstance(url := terms.get("@import"), str) and isinstance(imported := self._copy(url, base, depth), dict):
            del terms["@import"]
            return imported | terms
        return terms

    def _scoped(self, meaning: Any, base: str, depth: int) -> Any:
        if isinstance(meaning, dict) and "@context" in meaning:
            return meaning | {"@context": self._local(meaning["@context"], base, depth)}
        return meaning

    def _copy(self, reference: str, base: str, depth: int) -> Any:
        """The context at a URL, or the reference itself if there is no copy."""
        self._pasted += 1
        if depth > _DEEPEST or self._pasted > _MOST_PASTED:
            raise InputError(f"the JSON-LD context {reference} includes itself")
        try:
            url = urljoin(base, reference)
        except ValueError:
            url = reference
        for spelling in (url.rstrip("/"), reference.rstrip("/")):
            if spelling in self._copies:
                return self._local(self._copies[spelling], url, depth + 1)
        if _SCHEMA_ORG.fullmatch(url):
            self.assumed_schema_org = True
            return _SCHEMA_VOCABULARY
        self.missing = self.missing or (reference if url.startswith("file:") else url)
        return reference


def _url_and_file(argument: str) -> tuple[str, str]:
    """Both a URL and a file's name may hold "=", so the split that names a file wins."""
    splits = [(argument[: sign.start()], argument[sign.end() :]) for sign in re.finditer("=", argument)]
    if not splits or not all(splits[-1]):
        raise SettingError(f"a context is given as URL=FILE, not {argument!r}")
    return next((split for split in splits if os.path.isfile(os.path.expanduser(split[1]))), splits[-1])


def _read_context(path: Path) -> Any:
    try:
        document = json.loads(decoded(path.read_bytes()))
    except OSError as error:
        raise SettingError(f"cannot read the context {path}: {error.strerror}") from None
    except (ValueError, RecursionError, InputError) as error:
        raise SettingError(f"the context {path} is not JSON: {error}") from None
    if not isinstance(document, dict) or "@context" not in document:
        raise SettingError(f'the context {path} is not a JSON object with the key "@context"')
    return document["@context"]
