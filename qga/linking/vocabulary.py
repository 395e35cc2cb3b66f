"""Finds the things that ordinary names leave out: those typed by an identifier, and classes and properties as such."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from qga.index import Index, Name
from qga.linking.entities import LOOKED_AT, Match, Matches
from qga.text.english import FUNCTION_WORDS, lemma
from qga.text.keys import key_words
from qga.text.phrase import Phrase, Token

MAX_TERM_TOKENS = 8

_STRETCH = re.compile(r"""[^\s,;"“”<>?]+""")
_IDENTIFIER = re.compile(r"[A-Za-z][\w.-]*:\S|\w_\w|[a-z][A-Z]|[A-Za-z].*\d")


class Vocabulary:
    def __init__(self, index: Index) -> None:
        self._index = index

    def complete(self, phrase: Phrase, names: Matches, k: int) -> Matches:
        """The matches of ordinary names, with these others."""
        found = {span: [m for m in matches if self._may_stay(phrase, span, m.node)] for span, matches in names.items()}
        for span, nodes in self._identified(phrase):
            if not any(match.way == "exact" for match in found.get(span, ())):
                # The parts of an identifier name nothing.
                found = {(a, b): matches for (a, b), matches in found.items() if b <= span[0] or a >= span[1]}
                found[span] = [Match(node, "exact", "code") for node in nodes]
        for span, match in self._terms(phrase, found):
            others = [other for other in found.get(span, ()) if other.node != match.node]
            found[span] = sorted([*others, match], key=lambda each: each.way not in ("exact", "inflected"))
        return {span: matches[:k] for span, matches in sorted(found.items()) if matches}

    def _may_stay(self, phrase: Phrase, span: tuple[int, int], node: int) -> bool:
        """Names reach a reserved node only by its meaning, or by a pin, which as a rule is the class or predicate."""
        if node < self._index.ordinary_nodes:
            return True
        rest = [*phrase.tokens[: span[0]], *phrase.tokens[span[1] :]]
        return bool(phrase.tokens[span[0]].iri) and (
            not self._is_in_use(node) or self._is_asked_about(node, rest, True)
        )

    def _identified(self, phrase: Phrase) -> Iterator[tuple[tuple[int, int], list[int]]]:
        for stretch in _STRETCH.finditer(phrase.text):
            places = [n for n, token in enumerate(phrase.tokens) if stretch.start() <= token.start < stretch.end()]
            if places and not phrase.tokens[places[0]].iri and _IDENTIFIER.search(stretch[0]):
                nodes = self._index.identified(stretch[0]) or self._index.identified(stretch[0].rstrip(".!"))
                # Beside other words, "birthPlace" and "dbo:City" mean the predicate and the class.
                is_alone = len(places) == len(phrase.tokens)
                rest = [*phrase.tokens[: places[0]], *phrase.tokens[places[-1] + 1 :]]
                ordinary = self._index.ordinary_nodes
                if nodes := [n for n in nodes if n < ordinary or is_alone or self._is_asked_about(n, rest, True)]:
                    yield (places[0], places[-1] + 1), nodes

    def _terms(self, phrase: Phrase, found: Matches) -> list[tuple[tuple[int, int], Match]]:
        """A class or property is a thing only if it stands alone, or if other words ask for one of its relations."""
        tokens, terms = phrase.tokens, []
        for start in range(len(tokens) if self._index.ordinary_nodes < self._index.nodes else 0):
            for end in range(start + 1, min(start + MAX_TERM_TOKENS, len(tokens)) + 1):
                rest = [token for token in (*tokens[:start], *tokens[end:]) if not token.is_function]
                for name, is_exact in self._reserved(tokens[start:end]):
                    if rest:
                        is_meant = self._is_asked_about(name.node, rest, is_exact)
                    else:
                        has_rival = any(match.way == "exact" for match in found.get((start, end), ()))
                        is_meant = (
                            is_exact and not has_rival and (self._index.is_ontology or not self._is_in_use(name.node))
                        )
                    if is_meant:
                        terms.append(
                            ((start, end), Match(name.node, "exact" if is_exact else "inflected", name.source))
                        )
        return terms

    def _reserved(self, span: Sequence[Token]) -> Iterator[tuple[Name, bool]]:
        keys = [token.key for token in span]
        for last in dict.fromkeys([span[-1].key, span[-1].lemma]):
            for name in self._index.names.reserved(" ".join([*keys[:-1], last]), LOOKED_AT):
                yield name, last == span[-1].key

    def _is_in_use(self, node: int) -> bool:
        """Whether it has instances or triples."""
        iri = str(self._index.term(node))
        return iri in self._index.class_ids or iri in self._index.predicate_ids

    def _is_asked_about(self, node: int, rest: Sequence[Token], is_singular: bool) -> bool:
        typed, predicates = {token.lemma for token in rest}, self._index.predicates
        for trait in self._index.traits(node)[0].tolist():
            if trait < 2 * len(predicates):
                predicate = predicates[trait // 2]
                names = map(_lemmas, (*(text for text, _ in predicate.names), *predicate.inverse_names))
                asked = [words for words in names if words and words <= typed]
                if predicate.noise:  # "mountain range" is not about the properties whose range is Mountain
                    asked = [words for words in asked if not words <= self._data_words]
                if asked and (predicate.noise or is_singular or self._index.is_ontology):
                    return True
        return False

    @cached_property
    def _data_words(self) -> set[str]:
        labels = [entry.label for entry in self._index.predicates if not entry.noise]
        return {word for label in (*labels, *(kind.label for kind in self._index.classes)) for word in _lemmas(label)}


def _lemmas(name: str) -> set[str]:
    return {lemma(word) for word in key_words(name) if word not in FUNCTION_WORDS}
