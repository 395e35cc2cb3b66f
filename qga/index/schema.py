"""What the index knows about each predicate and class."""

from dataclasses import dataclass
from typing import Any, TypeVar

Text = tuple[str, str | None]
"""A text and its language tag."""


@dataclass(frozen=True, slots=True)
class Predicate:
    iri: str
    """It may stand for a pattern of triples: see `qga.derived`."""
    label: str
    names: tuple[Text, ...]
    """Its labels, its split IRI unless that is an opaque code, and the profile's synonyms."""
    context: str
    """Words that the IRI adds: "person" for people.person.place_of_birth."""
    comment: str
    triples: int
    subjects: int
    objects: int
    inverse: int | None
    """Read backwards, it means this one. Like `equivalents`, it has been checked against the data."""
    inverse_names: tuple[str, ...]
    """The names of its declared inverses, even those with no triples."""
    equivalents: tuple[int, ...]
    domain: int | None
    range: int | None
    noise: bool
    to_entity: float
    """This and the next six are shares of its triples. A year written as a number is both a number and a date."""
    to_mediator: float
    from_mediator: float
    to_number: float
    to_date: float
    to_text: float
    to_boolean: float
    datatypes: dict[str, int]
    """Triples by the datatype of their object. Plain literals are xsd:string, tagged ones rdf:langString."""
    median: float | None


@dataclass(frozen=True, slots=True)
class Class:
    iri: str
    label: str
    names: tuple[Text, ...]
    comment: str
    instances: int
    """Those of its subclasses included."""
    parents: tuple[int, ...]
    noise: bool
    spelled: tuple[str, ...]
    """Its IRI, then those subclasses that have instances which the graph does not also give this type."""


Entry = TypeVar("Entry", Predicate, Class)


def from_json(kind: type[Entry], fields: dict[str, Any]) -> Entry:
    fields["names"] = [tuple(name) for name in fields["names"]]
    typed: dict[str, Any] = {key: tuple(value) if type(value) is list else value for key, value in fields.items()}
    return kind(**typed)


def preferred(texts: list[Text] | tuple[Text, ...], language: str | None = None) -> str:
    """The first text in that language, else in English, else untagged, else in any."""
    wanted = (language or "en").lower()

    def distance(text: Text) -> int:
        tag = text[1] or ""
        primary = tag.partition("-")[0]
        is_universal = tag in ("", "mul")  # Wikidata's tag for a name that all languages share
        fits = [tag == wanted, primary == wanted.partition("-")[0], tag == "en", primary == "en", is_universal, True]
        return fits.index(True)

    return min(texts, key=distance)[0]
