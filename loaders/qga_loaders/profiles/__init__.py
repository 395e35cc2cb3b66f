"""Profiles: all that differs between one graph's vocabulary and another's, as data."""

from qga_loaders.profiles.choice import choose, resolve
from qga_loaders.profiles.profile import NAMES, Patterns, Profile

__all__ = ["NAMES", "Patterns", "Profile", "choose", "resolve"]
