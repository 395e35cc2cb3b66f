"""The settings for one Wikibase, which has namespaces of its own and numbers its properties as it likes."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from qga_loaders.profiles.file import Settings

ONTOLOGY = "http://wikiba.se/ontology#"

_NUMBERED = re.compile(r"(.*[/#:]P)([0-9]+)")
_DIRECT = "direct/P"
# Where the software puts the other forms of a property. A partial dump may use them without declaring them.
_BESIDE_DIRECT = ("P*", "statement/*", "qualifier/*", "reference/*", "direct-normalized/*")


@dataclass(frozen=True)
class Wikibase:
    """What a graph declares of its properties."""

    properties: Mapping[str, str]
    """From the predicate of a direct claim to the entity that describes it."""
    indirect: Collection[str]
    """The predicates of statements, qualifiers and references."""
    parts: Mapping[str, tuple[str, ...]]
    """The direct predicates that belong under a setting, such as `types`."""

    def settings(self) -> Settings:
        named_by = {}
        for predicate, entity in self.properties.items():
            one, other = _NUMBERED.fullmatch(predicate), _NUMBERED.fullmatch(entity)
            if one and other and one[2] == other[2]:
                named_by[one[1]] = other[1]
        roots = [start.removesuffix(_DIRECT) for start in named_by if start.endswith(f"/{_DIRECT}")]
        ignored = (*_patterns(self.indirect), *(root + rest for root in roots for rest in _BESIDE_DIRECT))
        own = (*_patterns(self.properties), *ignored)
        return {"detect": own, "ignore": ignored, "ignore_text": ignored, "named_by": named_by, **self.parts}


def _patterns(predicates: Iterable[str]) -> list[str]:
    return sorted({f"{found[1]}*" if (found := _NUMBERED.fullmatch(iri)) else iri for iri in predicates})
