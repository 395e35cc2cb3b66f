"""What predicates and classes are called."""

import re
from collections import defaultdict
from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from qga.index.schema import Text, preferred
from qga.text.keys import local_name, name_key, split_iri
from qga_loaders.indexing.encoding import LONGEST_NAME
from qga_loaders.indexing.tables import Tables, rows, upload_rows
from qga_loaders.profiles import Profile
from qga_loaders.reading.staging import LITERAL

MAX_NAMES = 40
LONGEST_COMMENT = 400

_CODE = re.compile(r"[A-Za-z]{0,4}[ _-]?\d+")
_LEADING_CODE = re.compile(r"^[A-Z]{1,3}\d+[a-z]?(\.\d)? (?=[^\W\d]{2})")
_SERIAL_NUMBER = re.compile(r" \d{6,}$")


class Glossary:
    def __init__(self, tables: Tables, profile: Profile, label_predicates: list[str], iris: Iterable[str]) -> None:
        self._profile = profile
        self._labels: dict[str, list[Text]] = defaultdict(list)
        self._aliases: dict[str, list[Text]] = defaultdict(list)
        self._comments: dict[str, str] = {}
        wanted = sorted({profile.describer(iri) for iri in iris})
        verdicts = pc.match_substring_regex(pa.array(wanted, pa.string()), profile.opaque).to_pylist()
        self._opaque = {iri for iri, opaque in zip(wanted, verdicts, strict=True) if opaque}

        describing = [*label_predicates, *profile.aliases, *profile.comments]
        first_comment = len(describing) - len(profile.comments)
        upload_rows(tables, "described", zip(wanted), iri=str)
        upload_rows(tables, "describing", enumerate(describing), place=int, iri=str)
        for iri, place, text, language in rows(tables, _descriptions(first_comment)):
            if place >= first_comment:
                self._comments.setdefault(iri, " ".join(text.split()))
            elif len(text) <= LONGEST_NAME and text.strip():
                (self._labels if place < len(label_predicates) else self._aliases)[iri].append((text, language))

    def label(self, iri: str) -> str:
        """In English if it can be: an IRI's own words are a better guess at that than a label in another language."""
        labels = self._labels.get(self._profile.describer(iri), [])
        english = [(text, tag) for text, tag in labels if tag is None or tag.partition("-")[0] == "en"]
        spelled = self._spelled(iri)
        if spelled and spelled.isascii():  # Ontologies tag the odd foreign label as English.
            english = [(text, tag) for text, tag in english if text.isascii() or tag is None]
        return preferred(english or ([(spelled, None)] if spelled else labels) or [(local_name(iri) or iri, None)])

    def names(self, iri: str) -> tuple[Text, ...]:
        described = self._profile.describer(iri)
        own = [*self._profile.synonyms.get(iri, ()), self._spelled(iri)]
        stated = [*self._labels.get(described, ()), *self._aliases.get(described, ())]
        found: dict[tuple[str, str | None], Text] = {}
        for text, language in stated:
            found.setdefault((name_key(text), language), (text, language))
        keys = {key for key, _ in found}
        return (*found.values(), *((text, None) for text in own if text and name_key(text) not in keys))

    def own_words(self, iri: str) -> str:
        return self._spelled(iri) or self.label(iri)

    def comment(self, iri: str) -> str:
        return self._comments.get(self._profile.describer(iri), "")

    def context(self, iri: str) -> str:
        steps = local_name(iri).split(".")
        return steps[-2].replace("_", " ") if self._profile.dotted_names and len(steps) > 1 else ""

    def _spelled(self, iri: str) -> str:
        """The words of an IRI in lower case, or nothing if it is a code."""
        if self._profile.describer(iri) in self._opaque:
            return ""
        words = split_iri(local_name(iri).rpartition(".")[2] if self._profile.dotted_names else iri)
        words = without_code(words) if _is_numbered(iri) else words
        if _CODE.fullmatch(local_name(iri)) and self._profile.describer(iri) in self._labels:
            return ""
        return " ".join(word if word.isupper() else word.lower() for word in _SERIAL_NUMBER.sub("", words).split())


def _is_numbered(iri: str) -> bool:
    """CIDOC CRM and its kin put a code before each name. Elsewhere it is a word, as in CO2_emissions."""
    return "crm" in iri.lower() or "frbr" in iri.lower()


def without_code(words: str) -> str:
    """
    >>> without_code("P98i was born"), without_code("E21 Person")
    ('was born', 'Person')
    """
    return _LEADING_CODE.sub("", words)


def _descriptions(first_comment: int) -> str:
    """Names in any language and comments in English, the English first, then by the rank of their predicate."""
    return f"""
        SELECT s, place, text, lang FROM (
            SELECT *, row_number() OVER (
                PARTITION BY s, place >= {first_comment} ORDER BY is_foreign, place, coalesce(lang, ''), text
            ) AS turn FROM (
                SELECT DISTINCT s, place, substr(o, 1, {LONGEST_COMMENT}) AS text, lang,
                    coalesce(lang <> 'en' AND lang NOT LIKE 'en-%', false) AS is_foreign
                FROM stated JOIN describing d ON p = d.iri JOIN described w ON s = w.iri WHERE kind = {LITERAL}
            ) stated WHERE place < {first_comment} OR NOT is_foreign
        ) ranked WHERE turn <= {MAX_NAMES} ORDER BY turn"""
