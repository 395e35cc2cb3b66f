"""The names that a search may use, each with its cost."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from qga.full.outlook import SURPRISE_UNIT
from qga.full.schema import Schema
from qga.full.steps import Name
from qga.linking.names import Match, Matches
from qga.text.english import is_common, is_word
from qga.text.operators import mask
from qga.text.phrase import Phrase

MAX_CHOICES = 100
NAME_MARGIN = 6.0
"""A candidate that costs this much more than the best for the same words is dropped."""


def priced_names(phrase: Phrase, matches: Matches, schema: Schema) -> list[Name]:
    """Cheapest first."""
    by_span = {span: _Span(phrase, *span, schema).names(found) for span, found in matches.items()}
    names = [name for found in by_span.values() for name in found]
    # The list grows as it is read, so that "A or B" is joined to "or C" in its turn.
    choices = [found[0] for found in by_span.values()]
    for one in choices:
        end = one.tokens.bit_length()
        for (first, last), (other, *_) in by_span.items():
            if first == end + 1 and phrase.tokens[end].key == "or" and len(choices) < len(by_span) + MAX_CHOICES:
                dearer = max(one, other, key=lambda name: name.charge.cost)
                choices.append(
                    dearer._replace(tokens=one.tokens | mask(range(end, last)), nodes=one.nodes + other.nodes)
                )
    names += choices[len(by_span) :]
    return sorted(names, key=lambda name: (name.charge.cost, name.nodes))


class _Span:
    def __init__(self, phrase: Phrase, start: int, end: int, schema: Schema) -> None:
        self._schema, self._mask = schema, mask(range(start, end))
        tokens, senses = phrase.tokens, schema.senses
        words = [token for token in tokens[start:end] if not token.is_function]
        marked = any(token.is_capitalised or token.is_quoted or token.iri for token in tokens[start:end])
        ordinary = not marked and all(is_common(token.key) for token in words)
        neighbours = [tokens[start - 1]] if start and not tokens[start].after_break else []
        neighbours += [token for token in tokens[end : end + 1] if not token.after_break]
        self._pinned = bool(tokens[start].iri)
        self._proper = all(token.is_capitalised or not is_word(token.key) for token in words)
        self._forced = False
        """The words can only be a name, and none is spelled so: a guess at it is the least that can be done."""
        self._features = {
            "name": 1,
            "name_ordinary": ordinary / max(1, len(words)),
            "name_common": ordinary * min((senses.commonness(token.key) for token in words), default=1),
            "name_schema_word": not marked and all(senses.is_spelled(token.key) for token in words),
            "name_lower_case": not marked and not tokens[start].is_number and any(t.is_capitalised for t in tokens),
            "name_cut": sum(token.is_capitalised for token in neighbours),
            "name_across_comma": any(token.after_break for token in tokens[start + 1 : end]),
            "name_single": len(words) <= 1,
            "name_number": all(token.is_number for token in words),
        }

    def names(self, matches: Sequence[Match]) -> list[Name]:
        index = self._schema.index
        self._forced = self._proper and not any(match.way in ("exact", "joined") for match in matches)
        degrees = [math.log1p(index.degree(match.node)) for match in matches]
        names = [
            self._name((match.node,), match, degree, max(degrees))
            for match, degree in zip(matches, degrees, strict=True)
        ]
        for group in self._namesakes(matches):
            degree = math.log1p(sum(index.degree(match.node) for match in group))
            names.append(self._name(tuple(match.node for match in group), group[0], degree, max(degrees)))
        names.sort(key=lambda name: name.charge.cost)
        return [name for name in names if name.charge.cost <= names[0].charge.cost + NAME_MARGIN]

    def _namesakes(self, matches: Sequence[Match]) -> Iterator[list[Match]]:
        """Nodes of one label and the same classes, which nothing but their facts tells apart."""
        index, groups = self._schema.index, defaultdict(list)
        for match in matches:
            if match.way == "exact":
                traits = index.traits(match.node)[0]
                classes = traits[traits.searchsorted(self._schema.links.roles) :]
                groups[index.label(match.node).casefold(), classes.tobytes()].append(match)
        return (group for group in groups.values() if len(group) > 1)

    def _name(self, nodes: tuple[int, ...], match: Match, degree: float, best_degree: float) -> Name:
        tariff, source, way = self._schema.tariff, match.source, match.way
        if self._pinned:
            return Name(self._mask, nodes, match, tariff.charge(name=1))
        charge = tariff.charge(
            **self._features,
            name_alias=source in ("alias", "redirect"),
            name_short=source in ("short", "disambiguation"),
            name_code=source == "code",
            name_acronym=source == "acronym",
            name_literal=source == "literal",
            name_inflected=way in ("inflected", "joined"),
            name_part=(way == "part" or match.missing > 0) and not self._forced,
            name_missing=math.log1p(match.missing) * (not self._forced),
            name_surname=math.log1p(match.missing) * self._forced,
            name_unfinished=not match.ends_name,
            name_typo=way == "typo",
            name_derived=way == "derived" and not self._forced,
            name_by_meaning=way == "meaning" and not self._forced,
            name_adjective=way in ("derived", "meaning") and self._forced,
            name_unlike=(1 - match.likeness) * (way == "meaning"),
            name_other_language=match.other_language,
            name_obscure=max(0.0, 1 - degree / (self._schema.most_popular or 1)),
            name_outranked=max(0.0, best_degree - degree) / SURPRISE_UNIT,
            name_group=len(nodes) > 1,
        )
        return Name(self._mask, nodes, match, charge)
