"""The engine's settings and limits. Light to import, so that `--help` stays quick."""

from dataclasses import dataclass

from qga.errors import SettingError

# The first of each is the default.
CHOICES = {
    "method": ("full", "paper"),
    "cost": ("transe", "cooccur", "tfidf"),
    "bound": ("minima", "naive", "km", "greedy"),
}
MAX_WORDS = 32
MAX_CHARACTERS = 1000
MAX_K_OR_N = 100
MIN_CONFIDENCE = 0.4


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Named as the flags are."""

    method: str = CHOICES["method"][0]
    cost: str = CHOICES["cost"][0]
    bound: str = CHOICES["bound"][0]
    k: int = 10
    """Candidates a term."""
    N: int = 5
    """Segmentations a search, and the width of the reader's beam."""
    model: str | None = None
    """A folder that holds the sentence model, or "none". Unset: `$QGA_MODEL`, else fetched on first use."""
    weights: str | None = None
    """A folder that holds another trained reader. Unset: the one that ships with the package."""
    min_confidence: float = MIN_CONFIDENCE
    """A reading below it gives no rows, unless a request sets its own."""

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise SettingError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
        for name in ("k", "N"):
            value = getattr(self, name)
            if not isinstance(value, int) or not 1 <= value <= MAX_K_OR_N:
                raise SettingError(f"{name} must be a whole number from 1 to {MAX_K_OR_N}, not {value!r}")
        checked_confidence(self.min_confidence)


def checked_confidence(value: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise SettingError(f"min_confidence must be a number from 0 to 1, not {value!r}")
    return value
