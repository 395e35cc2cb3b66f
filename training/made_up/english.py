"""The English of made-up searches: inflections, numbers, and the ways in which people type."""

import random
import re
from collections.abc import Sequence

from qga.text.english import FUNCTION_WORDS, REQUESTS, is_plural, word_set
from qga.text.quantities import CARDINALS

GLUE = "\N{NO-BREAK SPACE}"
"""Holds a name's words together while a search is reworded."""
_KEPT = word_set("and or than between how both but each")
_SOMETIMES_KEPT = word_set("who where when by from to at per of in whose with as that")
_NUMBER_WORDS = {value: word for word, value in reversed(CARDINALS.items())}


def plural(noun: str) -> str:
    if " of " in noun:
        head, _, rest = noun.partition(" of ")
        return f"{plural(head)} of {rest}"
    if is_plural(noun.rpartition(" ")[2]) or noun.endswith(("species", "series", "people", "staff")):
        return noun
    for ending, replacement in (r"person$", "people"), (r"child$", "children"), (r"([^aeiou])y$", r"\1ies"):
        if re.search(ending, noun):
            return re.sub(ending, replacement, noun)
    return noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


def graded(adjective: str, ending: str) -> str:
    """`ending` is "er" or "est"."""
    if adjective in ("good", "bad"):
        return {"gooder": "better", "goodest": "best", "bader": "worse", "badest": "worst"}[adjective + ending]
    syllables = len(re.findall(r"[aeiouy]+", adjective.removesuffix("e")))
    if not adjective.isalpha() or adjective.endswith("ed") or syllables > 1 + adjective.endswith(("y", "ow")):
        return f"{'more' if ending == 'er' else 'most'} {adjective}"
    if re.search(r"(^|[^aeiou])[aeiou][bdgmnt]$", adjective):
        adjective += adjective[-1]
    return re.sub(r"(?<=[^aeiou])y$", "i", adjective).removesuffix("e") + ending


def number_text(number: float, generator: random.Random) -> str:
    options = [f"{number:.12g}"] * 3
    if number in _NUMBER_WORDS:
        options.append(_NUMBER_WORDS[int(number)])
    if number >= 10_000 and number % 1000 == 0:
        options += [f"{number:,.0f}", f"{number / 1000:.0f}K" if number < 1e6 else f"{number / 1e6:.12g}{GLUE}million"]
    return generator.choice(options)


def typed(parts: Sequence[str], generator: random.Random, may_shuffle: bool) -> str:
    """As a sentence, as keywords, or as a list of terms."""
    style, parts = generator.random(), [part for part in parts if part]
    if style > 0.25:
        kept = _KEPT | {word for word in sorted(_SOMETIMES_KEPT) if generator.random() < 0.35}
        stripped = [_keywords(part, kept) for part in parts]
        parts = [part for part in stripped if part] or parts
        if may_shuffle and generator.random() < 0.3:
            parts = [part for part in parts if part not in REQUESTS] or parts
            generator.shuffle(parts)
    text = (", " if style > 0.87 else " ").join(parts).replace(GLUE, " ")
    if style < 0.08:
        text = text[0].upper() + text[1:] + "?"
    return text.lower() if generator.random() < 0.2 and "<" not in text else text


def _keywords(part: str, kept: frozenset[str]) -> str:
    return " ".join(word for word in part.split(" ") if word in kept or word not in FUNCTION_WORDS)


def misspelt(word: str, generator: random.Random) -> str:
    place = generator.randrange(1, len(word) - 2)
    swapped = word[:place] + word[place + 1] + word[place] + word[place + 2 :]
    return generator.choice([swapped, word[:place] + word[place + 1 :], word[:place] + word[place] + word[place:]])
