"""Phase I's product: the paper's candidate terms and annotated queries."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

TermKind = Literal["entity", "class", "relation"]


class Candidate(NamedTuple):
    id: int
    """In the index: a node for an entity term (literals too), a class for a class term, else a predicate."""
    quality: float
    """How well the words match, from 0 to 1."""


@dataclass(frozen=True)
class Term:
    """The tokens from `start` up to `end`, with what they may stand for, best first."""

    start: int
    end: int
    text: str
    kind: TermKind
    candidates: tuple[Candidate, ...]

    @property
    def quality(self) -> float:
        return max(candidate.quality for candidate in self.candidates)


@dataclass(frozen=True)
class Segmentation:
    """An annotated query: a set of terms that do not overlap, in word order."""

    terms: tuple[Term, ...]
    score: float
    """Higher is better."""
