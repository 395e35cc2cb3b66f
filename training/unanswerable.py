"""Searches that a graph cannot answer, made from those that it can."""

import random
from functools import cache

import numpy as np

from qga.assembly.steps import Op
from qga.linking.candidates import Candidates
from qga.text import adjectives
from qga.text.english import NEGATIONS
from training.graphs import View
from training.made_up.english import graded
from training.made_up.graphs import DOMAINS, invented_name, read_domain
from training.pattern import Symbol, UnusableError

ALIEN = 0.62
"""A word is alien to a graph if nothing there is nearer than this."""
SAID = 0.75


@cache
def _vocabulary() -> tuple[list[str], list[str], list[str]]:
    """The nouns, the modifiers and the class words of all made-up domains."""
    entries = [
        entry
        for path in sorted(DOMAINS.glob("*.toml"))
        for part in read_domain(path.stem, 0).values()
        for entry in part
    ]
    nouns, modifiers, classes = (
        sorted({text for entry in entries for key in keys for text in entry.get(key, ()) if text.count(" ") < 2})
        for keys in (("nouns", "inverse"), ("adjectives", "values"), ("words",))
    )
    return nouns, modifiers, classes


def with_alien_word(view: View, found: Candidates, generator: random.Random) -> Candidates:
    """With a relation, a quality, a name or a negation that nothing expresses."""
    (nouns, modifiers, _), text, tokens = _vocabulary(), found.phrase.text.rstrip("?"), found.phrase.tokens
    inside = {position for each in found.named if each.is_segmented for position in range(each.start + 1, each.end)}
    gap = generator.choice([token.start for position, token in enumerate(tokens) if position not in inside])
    for _ in range(4):
        choice = generator.random()
        if choice < 0.06:
            return view.link(
                generator.choice([f"{text} {generator.choice(['', 'in ', 'by '])}{invented_name(generator)}"])
            )
        if choice < 0.08 and len(tokens) < 3 and NEGATIONS.isdisjoint(token.key for token in tokens):
            return view.link(f"{generator.choice(['not', 'never', 'no'])} {text}")
        word = generator.choice(nouns if choice < 0.72 else modifiers)
        ends = [f"{text} {word}", f"{text} {word}", f"{word} of {text}", f"{word} {text}"]
        ends += [f"{text} {word} {generator.choice(['over', 'under', 'more than'])} {generator.randint(2, 500)}"] * (
            len(tokens) > 1
        )
        longer = view.link(
            generator.choice(ends if choice < 0.72 else [f"{word} {text}", f"{text[:gap]}{word} {text[gap:]}"])
        )
        new = [
            p for p, token in enumerate(longer.phrase.tokens) if token.text in word.split() and not token.is_function
        ]
        nearest = [
            max(longer.words[p].overall[list(longer.links)].max(initial=0), longer.words[p].by_class.max()) for p in new
        ]
        # Where nothing is named, a word that some description holds does say something.
        is_topic = any(each.held_by and each.start <= p < each.end for each in longer.named for p in new)
        if new and max(nearest) < ALIEN and (found.proper or not is_topic):
            return longer
    raise UnusableError("no alien word")


def with_alien_superlative(view: View, found: Candidates, generator: random.Random) -> Candidates:
    """ "Hottest invoices": the class that the words say, ranked by what it does not have."""
    kinds = [
        token.text for token, word in zip(found.phrase.tokens, found.words, strict=True) if word.by_class.max() > SAID
    ]
    adjective = generator.choice([word for word, own in adjectives.listed() if own.is_telling and not own.of_time])
    if kinds:
        ranked = view.link(f"{graded(adjective, 'est')} {kinds[0]}")
        if max(word.by_link[6].max(initial=0) for word in ranked.words) < ALIEN:
            return ranked
    raise UnusableError("no alien word")


def foreign_search(view: View, generator: random.Random) -> Candidates:
    """One that belongs to another graph."""
    nouns, modifiers, classes = _vocabulary()
    noun, kind = generator.choice(nouns), generator.choice(classes)
    forms = [
        f"{noun} of {kind}",
        f"{generator.choice(modifiers)} {kind}",
        f"how many {kind}",
        f"{invented_name(generator)} {noun}",
        noun,
    ]
    found = view.link(generator.choice(forms))
    if any(each.held_by for each in found.named):
        raise UnusableError("no alien word")
    if min(max(word.overall.max(initial=0), word.by_class.max()) for word in found.words[-1:]) >= ALIEN:
        raise UnusableError("no alien word")
    return found


def without_a_relation(
    view: View, found: Candidates, walk: list[Symbol], generator: random.Random
) -> tuple[list[int], list[Symbol]] | None:
    """The links that are left when a relation that the words say is taken out, and the steps up to where it was."""
    links = np.array(found.links, np.intp)
    said = [
        (place, word)
        for place, each in enumerate(walk)
        if isinstance(each, tuple) and each[0] == 0
        for word in found.words
        if word.by_link[[0, 2], each[1]].mean() >= SAID and word.by_class.max() < SAID
    ]
    if not said:
        return None
    place, word = generator.choice(said)
    # Its synonyms go with it.
    gone = set(links[(word.by_link[[0, 2]][:, links].mean(axis=0) >= 0.7) | (word.by_link[4, links] >= 0.7)].tolist())
    earlier = (n for n, each in enumerate(walk[:place]) if isinstance(each, tuple) and each[0] == 0 and each[1] in gone)
    steps = walk[: next(earlier, place)]
    while steps and steps[-1] in (Op.NOT, Op.OR):
        steps.pop()
    return [link for link in found.links if link not in gone], [*steps, Op.REFUSE]
