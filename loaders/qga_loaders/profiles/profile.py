"""What a profile says. docs/profiles.md describes each setting."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

NAMES = ("dbpedia", "freebase", "wikidata", "wikibase", "generic")

Iris = tuple[str, ...]


@dataclass(frozen=True)
class Patterns:
    """IRIs, and the beginnings of IRIs, which end in a star."""

    patterns: Iris = ()

    def __contains__(self, iri: str) -> bool:
        return iri.startswith(self._beginnings) or iri in self.patterns

    @cached_property
    def _beginnings(self) -> Iris:
        return tuple(pattern[:-1] for pattern in self.patterns if pattern.endswith("*"))


@dataclass(frozen=True)
class Profile:
    name: str

    labels: Iris = ()
    aliases: Iris = ()
    other_names: Iris = ()
    codes: Iris = ()
    comments: Iris = ()
    types: Iris = ()
    subclasses: Iris = ()
    redirects: Iris = ()
    disambiguations: Iris = ()
    inverses: Iris = ()
    equivalents: Iris = ()
    domains: Iris = ()
    ranges: Iris = ()
    axioms: Iris = ()

    detect: Patterns = field(default_factory=Patterns)
    ignore: Patterns = field(default_factory=Patterns)
    noise: Patterns = field(default_factory=Patterns)
    schema_classes: Patterns = field(default_factory=Patterns)
    ignore_text: Patterns = field(default_factory=Patterns)

    mediators: str = ""
    opaque: str = ""
    find_names: bool = True
    dotted_names: bool = False

    named_by: Mapping[str, str] = field(default_factory=dict)
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    describers: Mapping[str, str] = field(default_factory=dict)
    """No setting: the graph itself says that these predicates are described under other IRIs."""

    @property
    def structural(self) -> frozenset[str]:
        """The predicates that say what things are called and how they are classed, and so do not relate data."""
        labelling = self.labels + self.aliases + self.redirects + self.disambiguations
        schema = self.types + self.subclasses + self.inverses + self.equivalents + self.domains + self.ranges
        return frozenset(labelling + schema)

    def searches_text_of(self, iri: str) -> bool:
        """A star does not catch a predicate that names things."""
        if iri in self.labels + self.aliases + self.other_names + self.codes:
            return iri not in self.ignore_text.patterns
        return iri not in self.ignore_text

    def describer(self, iri: str) -> str:
        """The IRI that carries a predicate's labels: as a rule, its own."""
        if iri in self.describers:
            return self.describers[iri]
        for namespace, other in self.named_by.items():
            if iri.startswith(namespace):
                return other + iri.removeprefix(namespace)
        return iri
