"""Settings that are at once a flag, a keyword argument and a `QGA_*` variable."""

import math
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from qga.errors import SettingError
from qga.settings import CHOICES, MAX_K_OR_N, Settings


@dataclass(frozen=True)
class Option:
    """One setting, which is a flag, a keyword argument and an environment variable."""

    name: str
    default: Any
    """If it is text, it is parsed as a given value would be."""
    parse: Callable[[str], Any]
    """Raises `ValueError` with what the value must be."""
    metavar: str
    help: str

    @property
    def flag(self) -> str:
        return f"-{self.name}" if len(self.name) == 1 else f"--{self.name.replace('_', '-')}"

    @property
    def variable(self) -> str:
        return f"QGA_{self.name.upper()}"

    def read(self, text: str, source: str) -> Any:
        try:
            return self.parse(text)
        except ValueError as error:
            raise SettingError(f"{source} {complaint(error, text)}") from None

    def value(self, given: Any) -> Any:
        """What was given, else the variable, else the default."""
        if given is not None:
            text = ",".join(given) if isinstance(given, list | tuple) else str(given)
            return self.read(text, self.name)
        if os.environ.get(self.variable):
            return self.read(os.environ[self.variable], self.variable)
        return self.parse(self.default) if isinstance(self.default, str) else self.default


def complaint(error: ValueError, text: str) -> str:
    without_password = re.sub(r"//[^/]*@", "//***@", text)
    return f"must be {error}, not {without_password!r}"


def one_of(choices: Sequence[str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text not in choices:
            raise ValueError(f"one of {', '.join(choices)}")
        return text

    return parse


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
            raise ValueError(f"a whole number from {least} to {most}")
        return int(text)

    return parse


def chance(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1:
        raise ValueError("a number from 0 to 1")
    return value


def switch(text: str) -> bool:
    """The parser of an option whose flag takes no value."""
    if text.lower() not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise ValueError("1 or 0")
    return text.lower() in ("1", "true", "yes", "on")


def _choice(name: str, help: str) -> Option:
    return Option(name, CHOICES[name][0], one_of(CHOICES[name]), "|".join(CHOICES[name]), help)


ENGINE_OPTIONS = (
    _choice("method", "how keywords are read"),
    _choice("cost", "the cost of a triple, for --method paper"),
    _choice("bound", "the lower bound of the search, for --method paper"),
    Option("k", Settings.k, whole_number(1, MAX_K_OR_N), "K", "how many candidates are kept for each term"),
    Option("N", Settings.N, whole_number(1, MAX_K_OR_N), "N", "how many segmentations and partial readings are kept"),
    Option("model", None, str, "DIR", "a folder that holds the sentence model, or 'none'; else it is fetched once"),
    Option("weights", None, str, "DIR", "a folder that holds another trained reader"),
    Option(
        "min_confidence", Settings.min_confidence, chance, "P", "give no answers from a less sure reading; 0 guesses"
    ),
)


def values_of(options: Iterable[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    return {option.name: option.value(given.get(option.name)) for option in options}
