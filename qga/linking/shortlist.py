"""The few dozen links and classes of a schema that are worth reading a search with.

They are those near its words, those that touch what it names, and those that lead from one to the other.
"""

from collections.abc import Sequence

import numpy as np

from qga.index import Index
from qga.linking.link_similarity import LinkSimilarity
from qga.linking.links import Ids, Links
from qga.linking.mentions import Named
from qga.linking.schema_names import Floats, SchemaNames

MAX_CLASSES, MAX_LINKS = 10, 60
FIRST_LINKS = 32
"""So many are chosen before any that lie a step farther."""
FOLLOWED = 10
LEAST_CLASS = 0.3
UNSAID = 0.25
"""What a link is worth when no word is near it."""


def shortlist_classes(schema_names: SchemaNames, worth: Floats, words: Sequence[LinkSimilarity]) -> tuple[Ids, Floats]:
    """Best first, with their likeness to the words. Each word gets its best before another gets many."""
    by_word = np.array([word.by_class[:-1] for word in words]) * worth
    likeness = by_word.max(axis=0)
    scores = (
        likeness
        + np.float32(0.5) * (by_word / np.maximum(by_word.max(axis=1, keepdims=True, initial=0), 0.6)).max(axis=0) ** 4
    )
    best = _best(scores, MAX_CLASSES)
    if len(scores) > MAX_CLASSES:
        best = best[likeness[best] >= LEAST_CLASS]
    return schema_names.classes.ids[best], likeness[best]


def shortlist_links(
    index: Index, links: Links, words: Sequence[LinkSimilarity], named: Sequence[Named], classes: tuple[Ids, Floats]
) -> Ids:
    by_word = np.array([word.overall for word in words]) ** 2
    free = np.ones(len(words), np.float32)
    touch, scores = np.zeros((2, links.count), np.float32)
    for place, each in enumerate(named):
        weight = (
            each.match.quality
            * 0.85**each.place
            * 0.96 ** (0 if each.held_by else place)
            * (1 if each.is_segmented else 0.8)
        )
        roles = np.concatenate([index.traits(node)[0] for node in each.nodes[:4]])
        roles = links.canonical[roles[roles < links.count]]
        others = np.concatenate((by_word[: each.start, roles], by_word[each.end :, roles])).max(axis=0, initial=0)
        touch[roles] = np.maximum(touch[roles], weight)
        scores[roles] = np.maximum(scores[roles], weight * (others + UNSAID))
        if place == 0 and each.match.quality > 0.9:
            free[each.start : each.end] = 0.5
    said = (by_word * free[:, None]).max(axis=0)
    kinds, likeness = classes[0][:5], classes[1][:5]
    of_class = links.beside((kinds + links.count).tolist(), (likeness**2).tolist())[: links.count]
    to_class = of_class[links.reverse]
    scores += np.float32(0.6) * touch * to_class
    scores = np.maximum(scores, np.float32(0.8) * of_class * (said + UNSAID + np.float32(0.5) * to_class))
    # A well-named link counts even where nothing named has it: that fact may be missing.
    alone = said * said * np.where(links.forward, 0.45, 0.3).astype(np.float32)
    prior = (1 - 0.4 * links.noise) * (1 - 0.1 * links.undeclared) * (0.75 + 0.25 * links.popularity)
    prior *= links.canonical == np.arange(links.count)
    scores = (np.maximum(scores, alone) + np.float32(0.1) * alone + np.float32(0.01)) * prior

    first = _best(scores, FIRST_LINKS)
    onward = first[links.to_literal[first] < 0.5]
    onward = onward[_best(scores[onward] * (1 + links.to_mediator[onward]), FOLLOWED)]
    weights = np.minimum(1, scores[onward] * (1 + links.to_mediator[onward])) ** 0.5
    beyond = links.beside((onward ^ 1).tolist(), weights.tolist())[: links.count]
    later = np.float32(0.7) * beyond * (said + UNSAID + np.float32(0.7) * np.maximum(to_class, touch[links.reverse]))
    # A second name is reached against the direction in which the first is left.
    has_more = len({each.start for each in named if each.is_segmented}) > 1
    back = scores[links.reverse] * np.float32(0.8 if has_more else 0.55)
    scores = np.maximum(scores, np.maximum(later, back) * prior)
    scores[first] += 10
    # Nothing is reached from a literal that no word names, but for the owners of a well-named value.
    from_literal = (links.to_literal[links.reverse] > 0.5) & (touch == 0) & (said < 0.5)
    scores[from_literal] = 0
    best = _best(scores, MAX_LINKS)
    return best.compress(scores[best] > 0)


def _best(scores: Floats, count: int) -> Ids:
    best = np.argpartition(-scores, count)[:count] if len(scores) > count else np.arange(len(scores))
    return best[np.lexsort((best, -scores[best]))]
