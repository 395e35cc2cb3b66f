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


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Named as the flags are."""

    method: str = CHOICES["method"][0]
    cost: str = CHOICES["cost"][0]
    bound: str = CHOICES["bound"][0]
    k: int = 10
    """Candidates a term."""
    N: int = 5
    """Segmentations a search."""
    model: str | None = None
    """A folder that holds the sentence model, or "none". Unset: `$QGA_MODEL`, else fetched on first use."""

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise SettingError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
        for name in ("k", "N"):
            value = getattr(self, name)
            if not isinstance(value, int) or not 1 <= value <= MAX_K_OR_N:
                raise SettingError(f"{name} must be a whole number from 1 to {MAX_K_OR_N}, not {value!r}")
