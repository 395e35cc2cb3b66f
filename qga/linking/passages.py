"""Words that name nothing may be part of a title or a description. They then stand for all the things that have it."""

from collections.abc import Iterator, Sequence

from qga.index import Index
from qga.index.text import Holder
from qga.linking.entities import Match, Matches
from qga.linking.mentions import Named
from qga.linking.similarity import Similarities
from qga.text import adjectives
from qga.text.english import LIGHT_WORDS
from qga.text.phrase import Phrase, Token

MAX_HOLDERS = 1_000
"""Words that more literals hold stand for nothing, since a query would have to list them all."""
MAX_PASSAGES = 3
MAX_TOKENS = 8
LEAST_WORDS = 5
"""A shorter literal is a name, and is found as one."""
PROSE_LENGTH, PROSE_SHARE = 80, 0.02
"""A graph with many names is searched so only if this share of its literals are that long."""
_COMPARED = 50

Span = tuple[int, int]


class Passages:
    def __init__(self, index: Index, similarities: Similarities, is_crowded: bool) -> None:
        self._index, self._similarities, text = index, similarities, index.text
        self._text = text if text and (not is_crowded or text.share_longer(PROSE_LENGTH) >= PROSE_SHARE) else None
        self.are_sought = self._text is not None

    def find(self, phrase: Phrase, matches: Matches, named: Sequence[Named]) -> list[Named]:
        if not self.are_sought:
            return []
        whole = [span for span, own in matches.items() if any(each.way in ("exact", "inflected") for each in own)]
        loose = {
            position
            for position, token in enumerate(phrase.tokens)
            if self._may_be_topic(token) and not any(start <= position < end for start, end in whole)
        }
        held = dict(self._held(phrase, loose))
        plain = [span for span in held if all(p in loose or phrase.tokens[p].is_function for p in range(*span))]
        taken = {position for each in named if each.is_segmented for position in range(each.start, each.end)}
        found = []
        for start, end in list(dict.fromkeys([*_widest(plain), *_widest(list(held))]))[:MAX_PASSAGES]:
            if nodes := self._nodes(held[start, end]):
                predicates = tuple(dict.fromkeys(each.predicate for each in held[start, end]))
                match = Match(nodes[0], "text", ends_name=False)
                found.append(Named(start, end, nodes, match, 0, taken.isdisjoint(range(start, end)), predicates))
        return found

    def _may_be_topic(self, token: Token) -> bool:
        if token.is_quoted:
            return bool(token.key)
        is_idle = token.is_function or token.is_negation or token.lemma in LIGHT_WORDS or len(token.key) < 3
        is_graded = adjectives.superlative(token.key) or adjectives.comparative(token.key)
        return not (is_idle or is_graded or token.is_number or token.iri or self._similarities.is_spelled(token.key))

    def _held(self, phrase: Phrase, loose: set[int]) -> Iterator[tuple[Span, list[Holder]]]:
        assert self._text is not None
        tokens = phrase.tokens
        for start in range(len(tokens)):
            for end in range(start + 1, min(start + MAX_TOKENS, len(tokens)) + 1):
                first, last = tokens[start], tokens[end - 1]
                if first.is_function or last.iri or last.is_negation or (last.after_break and last is not first):
                    break
                if last.is_function or not last.key or loose.isdisjoint(range(start, end)):
                    continue
                holders = self._text.holders(sought_words(tokens[start:end]), MAX_HOLDERS + 1)
                if not holders:
                    break
                if len(holders) <= MAX_HOLDERS and holders[-1].words >= max(LEAST_WORDS, end - start + 2):
                    yield (start, end), holders

    def _nodes(self, holders: list[Holder]) -> tuple[int, ...]:
        """One of each kind comes first, since only the first few are looked at before the query is run."""
        index, roles = self._index, 2 * len(self._index.predicates)
        found = (index.node(subject) for subject in {each.subject for each in holders})
        nodes = sorted(node for node in found if node is not None and node < index.ordinary_nodes)
        firsts: dict[bytes, int] = {}
        for node in nodes[:_COMPARED]:
            traits = index.traits(node)[0]
            firsts.setdefault(traits[traits >= roles].tobytes(), node)
        return tuple(dict.fromkeys([*firsts.values(), *nodes]))


def sought_words(tokens: Sequence[Token]) -> str:
    """As the text index takes them: quoted ones as a phrase, and others without their function words."""
    if all(token.is_quoted for token in tokens):
        return '"' + " ".join(token.text for token in tokens) + '"'
    return " ".join(token.text for token in tokens if not token.is_function)


def _widest(spans: list[Span]) -> list[Span]:
    widest = [(a, b) for a, b in spans if not any(c <= a and b <= d and (c, d) != (a, b) for c, d in spans)]
    return sorted(widest, key=lambda span: span[0] - span[1])
