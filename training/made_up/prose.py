"""Made-up titles and descriptions. Their words come from other domains, so that they name nothing in their own."""

import random

_FORMS = (
    "A short account of {} and {} in relation to {}",
    "Notes on {} with a list of every {} since 1990",
    "{} and the future of {} for the average {}",
    "Annual survey of {} by {} and by {}",
    "Known for its {} and once used as a {} near {}",
    "Everything about {} from the first {} to the last {}",
)
FILLERS = frozenset(" ".join(_FORMS).lower().split())


class Writer:
    def __init__(self, topics: list[str], generator: random.Random) -> None:
        self._topics, self._generator = generator.sample(topics, min(len(topics), 60)), generator

    def sentence(self, own_words: list[str]) -> str:
        """Now and then it holds one of the graph's own words or names."""
        topics = self._generator.sample(self._topics, 3)
        if own_words and self._generator.random() < 0.5:
            topics[self._generator.randrange(3)] = self._generator.choice(own_words)
        text = self._generator.choice(_FORMS).format(*topics)
        return text[0].upper() + text[1:]
