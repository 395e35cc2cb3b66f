"""The few named things that a search is read with, out of all that its words could name."""

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from qga.index import Index
from qga.linking.entities import Match, Matches
from qga.terms import Segmentation
from qga.text.phrase import Phrase

MAX_NAMED = 14
# What orders the candidates, beside the quality of their match.
_POPULARITY, _LENGTH, _SEGMENTED, _CAPITALISED, _PLACE = 0.025, 0.08, 0.25, 0.15, 0.1


class Named(NamedTuple):
    """An entity or a value that the tokens from `start` up to `end` name; several where only their facts differ."""

    start: int
    end: int
    nodes: tuple[int, ...]
    match: Match
    place: int
    """Among the candidates for the same tokens."""
    is_segmented: bool
    """Its tokens are a term of the best segmentation."""
    held_by: tuple[str, ...] = ()
    """For a passage, which names nothing: the predicates of the literals that hold it."""


def choose_named(phrase: Phrase, index: Index, matches: Matches, segmentations: Sequence[Segmentation]) -> list[Named]:
    spans = [{(term.start, term.end) for term in each.terms} for each in segmentations] or [set()]
    named = [
        Named(start, end, tuple(match.node for match in group), group[0], place, (start, end) in spans[0])
        for (start, end), found in matches.items()
        for place, group in enumerate(_namesakes(index, found))
    ]

    def promise(each: Named) -> float:
        tokens = phrase.tokens[each.start : each.end]
        return (
            each.match.quality
            + _POPULARITY * math.log1p(index.degree(each.nodes[0]))
            + _LENGTH * len(tokens)
            + _SEGMENTED * (each.is_segmented + any((each.start, each.end) in own for own in spans)) / 2
            + _CAPITALISED * any(token.is_capitalised or token.is_quoted for token in tokens)
            - _PLACE * each.place
            + bool(tokens[0].iri)
        )

    return sorted(named, key=promise, reverse=True)[: MAX_NAMED + sum(bool(token.iri) for token in phrase.tokens)]


def _namesakes(index: Index, matches: Sequence[Match]) -> Iterator[list[Match]]:
    """Nodes of one label and the same classes are one candidate, unless one is much the best known."""
    groups: dict[Hashable, list[Match]] = {}
    for match in matches:
        traits = index.traits(match.node)[0]
        classes = traits[traits.searchsorted(2 * len(index.predicates)) :].tobytes()
        alike = match.way, match.source == "literal", index.label(match.node).casefold(), classes
        is_minor = alike in groups and 2 * index.degree(match.node) < index.degree(groups[alike][0].node)
        groups.setdefault(match.node if is_minor else alike, []).append(match)
    return iter(groups.values())
