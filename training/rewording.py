"""The other ways in which a question might have been typed."""

import random

from training.corpus import Asked
from training.made_up.english import misspelt

_NOISE = "bcdfghjklmnpqrstvwxz"


def reworded(asked: Asked, generator: random.Random) -> list[tuple[str, float]]:
    """Each with its share of the question's weight. The keywords as given come first."""
    text = asked.question.text
    words, terms = text.split(), text.split(", ")
    shares = {text: 1.0}
    shares.setdefault(asked.whole, 0.45)
    if len(terms) > 1:
        shares.setdefault(", ".join(reversed(terms)), 0.4)
        shares.setdefault(" ".join(generator.sample(terms, len(terms))), 0.3)
        shares.setdefault(" ".join(terms).lower(), 0.3)
    elif len(words) > 1:
        cut = len(words) // 2 if generator.random() < 0.5 else generator.randrange(1, len(words))
        turned = " ".join(words[cut:] + words[:cut])
        shares.setdefault(turned.lower() if generator.random() < 0.2 else turned, 0.55)
        if generator.random() < 0.3:
            shares.setdefault(with_noise(text.lower(), generator), 0.4)
    return list(shares.items())


def with_noise(text: str, generator: random.Random) -> str:
    """Now and then with a typo, or with a word that is no word and is to be passed over."""
    words, choice = text.split(), generator.random()
    place = generator.randrange(len(words))
    if choice < 0.04 and len(words[place]) > 5 and words[place].isalpha():
        words[place] = misspelt(words[place], generator)
    elif choice > 0.985 and len(words) > 1:
        words.insert(
            generator.choice([place, len(words)]), "".join(generator.choices(_NOISE, k=generator.randint(4, 6)))
        )
    return " ".join(words)
