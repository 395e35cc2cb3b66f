"""English adjectives of degree: what each measures, and which end of the scale it names.

Only ordinary nouns stand here. Which of a graph's properties such a noun means is left to the sentence model.
"""

from typing import NamedTuple

from qga.text.english import is_common


class Degree(NamedTuple):
    nouns: tuple[str, ...]
    """What is measured, the likeliest first."""
    greater: bool
    """Whether more of the adjective is a greater number or, on a scale of time, a later date."""
    of_time: bool = False
    is_listed: bool = True

    @property
    def is_telling(self) -> bool:
        """It says what is measured. "Largest" and "highest" can be said of any number."""
        return self.is_listed and self.nouns[0] not in ("size", "elevation")


def _scale(nouns: str, greater: str, lesser: str, of_time: bool = False) -> dict[str, Degree]:
    return {
        word: Degree(tuple(nouns.split()), word in greater.split(), of_time) for word in f"{greater} {lesser}".split()
    }


_DEGREES = {
    **_scale("size area population length", "large big huge", "small tiny"),
    **_scale("size amount", "great", ""),
    **_scale("length duration", "long", ""),
    **_scale("length height duration", "", "short"),
    **_scale("height elevation", "tall", ""),
    **_scale("elevation height", "high", "low"),
    **_scale("depth", "deep", "shallow"),
    **_scale("width", "wide broad", "narrow"),
    **_scale("weight mass", "heavy", "light"),
    **_scale("speed", "fast quick", "slow"),
    **_scale("price cost", "expensive costly", "cheap"),
    **_scale("wealth income revenue", "rich wealthy", "poor"),
    **_scale("temperature", "hot warm", "cold cool"),
    **_scale("density", "dense", "sparse"),
    **_scale("distance", "far", "near close"),
    **_scale("rating score", "good", "bad"),
    **_scale("birth founding age date", "young", "old", of_time=True),
    **_scale("date year", "new recent late", "early", of_time=True),
}
_IRREGULAR_SUPERLATIVES = {"best": "good", "worst": "bad", "first": "early", "last": "late", "eldest": "old"}
_IRREGULAR_SUPERLATIVES |= {"farthest": "far", "furthest": "far"}
_IRREGULAR_COMPARATIVES = {"better": "good", "worse": "bad", "farther": "far", "further": "far"}
_NOUNS_IN_EST = ("forest", "interest", "contest", "protest", "request", "harvest", "conquest", "tempest", "digest")


def plain(word: str) -> Degree | None:
    return _DEGREES.get(word)


def listed() -> list[tuple[str, Degree]]:
    return list(_DEGREES.items())


def degree(word: str) -> Degree | None:
    """Of an adjective in any grade, or of the vague "size"."""
    graded = superlative(word) or comparative(word)
    return plain("large" if word == "size" else word) or (graded if graded and graded.is_listed else superlative(word))


def superlative(word: str) -> Degree | None:
    return None if word in _NOUNS_IN_EST else _graded(word, "est", _IRREGULAR_SUPERLATIVES)


def is_extreme(word: str) -> bool:
    """Whether it can be nothing but a superlative, as "first" can."""
    found = superlative(word)
    return found is not None and found.is_listed and word not in ("first", "last")


def comparative(word: str) -> Degree | None:
    return _graded(word, "er", _IRREGULAR_COMPARATIVES)


def _graded(word: str, suffix: str, irregular: dict[str, str]) -> Degree | None:
    if word in irregular:
        return _DEGREES[irregular[word]]
    if not word.endswith(suffix):
        return None
    root = word.removesuffix(suffix)
    bases = [root, root + "e", *([root[:-1] + "y"] if root[-1:] == "i" else []), root[:-1]]
    for base in bases:
        if base in _DEGREES:
            return _DEGREES[base]
    unlisted = [base for base in reversed(bases[:-1]) if len(base) > 3 and is_common(base) and is_common(word)]
    return Degree((unlisted[0],), True, is_listed=False) if unlisted else None
