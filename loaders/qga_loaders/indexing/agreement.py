"""Which of the predicates that claim to mirror or repeat each other may stand for each other, going by the data."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from qga_loaders.indexing.tables import Tables, rows, upload_rows

Pair = tuple[int, int]

LEAST_SUBJECTS = 10
"""Fewer subjects that have both predicates prove nothing, as real data has gaps."""
NEARLY_ALL, MOST, HARDLY_ANY = 0.9, 0.7, 0.05

_OVERLAPS = """
    SELECT pair, CAST(sum(ones) AS BIGINT), CAST(sum(others) AS BIGINT), CAST(sum(shared) AS BIGINT),
        count(CASE WHEN ones > 0 AND others > 0 THEN 1 END),
        CAST(sum(CASE WHEN ones > 0 AND others > 0 THEN ones + others - shared ELSE 0 END) AS BIGINT)
    FROM (
        SELECT pair, s, sum(in_one) AS ones, sum(in_other) AS others, sum(in_one * in_other) AS shared FROM (
            SELECT pair, s, o, max(in_one) AS in_one, max(in_other) AS in_other FROM (
                SELECT pair, s, o, 1 AS in_one, 0 AS in_other FROM facts JOIN compared ON p = one
                UNION ALL SELECT pair, {ends}, 0, 1 FROM facts JOIN compared ON p = other
            ) stated GROUP BY pair, s, o
        ) merged GROUP BY pair, s
    ) by_subject GROUP BY pair"""


class Overlap(NamedTuple):
    """How the links of two predicates compare."""

    ones: int = 0
    others: int = 0
    shared: int = 0
    subjects: int = 0
    """Those that have both predicates."""
    of_subjects: int = 0
    """The different links of those subjects."""

    @property
    def is_whole(self) -> bool:
        return self.shared >= NEARLY_ALL * max(self.ones, self.others, 1)

    @property
    def is_one_sided(self) -> bool:
        """One predicate repeats the other, and says much more about the very same subjects."""
        repeats = self.shared >= MOST * min(self.ones, self.others)
        return self.subjects >= LEAST_SUBJECTS and repeats and self.shared < MOST * self.of_subjects

    @property
    def is_at_odds(self) -> bool:
        return self.subjects >= LEAST_SUBJECTS and self.shared < HARDLY_ANY * self.subjects


def true_inverses(tables: Tables, declared: Iterable[Pair], has_rivals: Callable[[int], bool]) -> set[Pair]:
    """Of pairs given both ways round, those in which either predicate, read backwards, means the other.

    Wikidata declares "child" the inverse of both "father" and "mother". Such rivals must mirror each other in the
    data. Any other declaration holds unless the data refutes it, since many graphs state a fact in one direction only.
    """
    overlaps = _overlaps(tables, declared, ends="o, s")

    def holds(one: int, other: int) -> bool:
        if one == other or overlaps[one, other].is_whole:
            return True
        return not any(has_rivals(a) or overlaps[a, b].is_one_sided for a, b in ((one, other), (other, one)))

    return {pair for pair in overlaps if holds(*pair)}


def true_equivalents(tables: Tables, claimed: Iterable[Pair]) -> set[Pair]:
    """Both ways round, all pairs but those that give the same subjects different objects."""
    overlaps = _overlaps(tables, ((min(pair), max(pair)) for pair in claimed), ends="s, o")
    kept = [(one, other) for (one, other), overlap in overlaps.items() if one != other and not overlap.is_at_odds]
    return {*kept, *((other, one) for one, other in kept)}


def _overlaps(tables: Tables, pairs: Iterable[Pair], ends: str) -> dict[Pair, Overlap]:
    ordered = sorted(set(pairs))
    overlaps = dict.fromkeys(ordered, Overlap())
    if compared := [(number, one, other) for number, (one, other) in enumerate(ordered) if one != other]:
        upload_rows(tables, "compared", compared, pair=int, one=int, other=int)
        overlaps |= {ordered[number]: Overlap(*counts) for number, *counts in rows(tables, _OVERLAPS.format(ends=ends))}
    return overlaps
