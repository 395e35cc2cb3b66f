"""RDF Item Mapping: the candidate terms of the keywords, each annotated as an entity, a class or a relation.

Numbers and dates are not nodes of the index, nor datatypes its classes. They take the ids that follow:
`index.nodes + d` is the term's text as a literal of datatype d, and `len(index.classes) + d` that datatype as a class.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from rdflib import XSD

from qga.language.keys import name_key, split_iri
from qga.language.lexicon import Lexicon
from qga.language.phrase import Phrase
from qga.terms import Candidate, Term

MAX_RELATION_TOKENS = 3
MIN_RELATION_QUALITY = 0.45
QUALITY_MARGIN = 0.1
"""The objective is blind to how well a candidate matches, so only those that match about as well as the best enter."""

_SPELLINGS = {
    re.compile(r"\d{4}-\d\d-\d\d", re.ASCII): (XSD.date,),
    re.compile(r"\d{4}", re.ASCII): (XSD.gYear,),
    re.compile(r"\d+", re.ASCII): (XSD.integer, XSD.nonNegativeInteger, XSD.positiveInteger, XSD.int, XSD.long),
    re.compile(r"\d+(\.\d+)?", re.ASCII): (XSD.decimal, XSD.double, XSD.float),
}
_MAX_LITERAL_TOKENS = 3


class Annotator:
    def __init__(self, lexicon: Lexicon, k: int) -> None:
        self._lexicon = lexicon
        self._index = index = lexicon.index
        self._k = k
        self._usable = np.array([not predicate.noise for predicate in index.predicates], bool)
        self._triples = np.array([predicate.triples for predicate in index.predicates], np.int64)
        self._datatype_ids = {iri: number for number, iri in enumerate(index.datatypes)}
        self._datatypes_named = {
            name_key(split_iri(iri)).removeprefix("g "): number
            for iri, number in self._datatype_ids.items()
            if iri.startswith(str(XSD))
        }

    def terms(self, phrase: Phrase) -> list[Term]:
        found = [
            *self._lexicon.class_terms(phrase, self._k),
            *self._relation_terms(phrase),
            *self._datatype_terms(phrase),
            *self._literal_terms(phrase),
            *self._lexicon.entity_terms(phrase, self._k),
        ]
        return sorted(map(_near_best, found), key=lambda term: (term.start, term.end))

    def _relation_terms(self, phrase: Phrase) -> Iterator[Term]:
        for start, end in _spans(phrase, MAX_RELATION_TOKENS):
            tokens, text = phrase.tokens[start:end], phrase.words(start, end)
            if len(tokens) == 1 and tokens[0].iri in self._index.predicate_ids:
                yield Term(start, end, text, "relation", (Candidate(self._index.predicate_ids[tokens[0].iri], 1.0),))
            if tokens[0].is_function or any(token.iri or token.is_negation or token.is_number for token in tokens):
                continue
            qualities = self._lexicon.predicate_qualities(text) * self._usable
            matching = np.flatnonzero(qualities >= MIN_RELATION_QUALITY)
            best = matching[np.lexsort((-self._triples[matching], -qualities[matching]))[: self._k]]
            if len(best):
                yield Term(start, end, text, "relation", tuple(Candidate(int(p), float(qualities[p])) for p in best))

    def _datatype_terms(self, phrase: Phrase) -> Iterator[Term]:
        for start, end in _spans(phrase, 2):
            datatype = self._datatypes_named.get(" ".join(token.lemma for token in phrase.tokens[start:end]))
            if datatype is not None:
                candidate = Candidate(len(self._index.classes) + datatype, 1.0)
                yield Term(start, end, phrase.words(start, end), "class", (candidate,))

    def _literal_terms(self, phrase: Phrase) -> Iterator[Term]:
        for start, end in _spans(phrase, _MAX_LITERAL_TOKENS):
            text = phrase.words(start, end)
            fitting = [str(iri) for spelling, iris in _SPELLINGS.items() if spelling.fullmatch(text) for iri in iris]
            ids = [self._index.nodes + self._datatype_ids[iri] for iri in fitting if iri in self._datatype_ids]
            if ids:
                yield Term(start, end, text, "entity", tuple(Candidate(id_, 1.0) for id_ in ids[: self._k]))


def _spans(phrase: Phrase, longest: int) -> Iterator[tuple[int, int]]:
    """The runs of tokens that cross no comma or quote."""
    for start in range(len(phrase.tokens)):
        for end in range(start + 1, min(start + longest, len(phrase.tokens)) + 1):
            if end - 1 > start and phrase.tokens[end - 1].after_break:
                break
            yield start, end


def _near_best(term: Term) -> Term:
    least = term.quality - QUALITY_MARGIN
    return replace(term, candidates=tuple(candidate for candidate in term.candidates if candidate.quality >= least))
