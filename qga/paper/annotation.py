"""RDF Item Mapping: the candidate terms of the keywords, each annotated as an entity, a class or a relation.

Numbers and dates are not nodes of the index, nor datatypes its classes. They take the ids that follow:
`index.nodes + d` is the term's text as a literal of datatype d, and `len(index.classes) + d` that datatype as a class.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from rdflib import XSD

from qga.linking.lexicon import Lexicon
from qga.terms import Candidate, Term, TermKind
from qga.text.keys import name_key, split_iri
from qga.text.phrase import Phrase

MAX_TOKENS = 3
"""Of a relation, a datatype or a literal."""
LEAST_QUALITY = {"entity": 0.45, "class": 0.9, "relation": 0.55}
"""A maximal clique must take any term that fits, so a poor term is worse than none."""
DATATYPE_QUALITY = 0.9
CAPITALISED_RELATION, UNCAPITALISED_ENTITY = 0.8, 0.5
"""What a match keeps of its quality when it goes against the user's capitals."""

POPULARITY = 0.03
"""What a factor of e in triples or instances is worth against quality, in choosing a term's candidates."""
DECLARED = 0.15
"""The worth of a declared domain or range, which marks a predicate as part of a curated vocabulary."""
MARGIN = 0.15
"""The objective is blind to how well a candidate matches, so only those that are nearly as likely as the best enter."""

_SPELLINGS = {
    re.compile(r"\d{4}-\d\d-\d\d", re.ASCII): (XSD.date,),
    re.compile(r"\d{4}", re.ASCII): (XSD.gYear,),
    re.compile(r"\d+", re.ASCII): (XSD.integer, XSD.nonNegativeInteger, XSD.positiveInteger, XSD.int, XSD.long),
    re.compile(r"\d+(\.\d+)?", re.ASCII): (XSD.decimal, XSD.double, XSD.float),
}


class Annotator:
    def __init__(self, lexicon: Lexicon, k: int) -> None:
        self._lexicon = lexicon
        self._index = index = lexicon.index
        self._k = k
        self._usable = np.array([not predicate.noise for predicate in index.predicates], bool)
        self._datatype_ids = {iri: number for number, iri in enumerate(index.datatypes)}
        self._datatypes_named = {
            name_key(split_iri(iri)).removeprefix("g "): number  # xsd:gYear is a year.
            for iri, number in self._datatype_ids.items()
            if iri.startswith(str(XSD))
        }

    def terms(self, phrase: Phrase) -> list[Term]:
        named = [*self._lexicon.class_terms(phrase, self._k), *self._relations(phrase), *self._entities(phrase)]
        kept = [self._likeliest(term) for term in named if term.quality >= LEAST_QUALITY[term.kind]]
        return sorted([*self._literals(phrase), *kept, *self._datatypes(phrase)], key=lambda t: (t.start, t.end))

    def _likeliest(self, term: Term) -> Term:
        """Keeps k candidates at most. Ties go by id, which follows from popularity and IRI."""
        odds = {candidate: candidate.quality + self._prior(term.kind, candidate.id) for candidate in term.candidates}
        ranked = sorted(odds, key=lambda candidate: (-odds[candidate], candidate.id))[: self._k]
        return replace(term, candidates=tuple(each for each in ranked if odds[each] >= odds[ranked[0]] - MARGIN))

    def _prior(self, kind: TermKind, id_: int) -> float:
        if kind != "relation":
            uses = self._index.degree(id_) if kind == "entity" else self._index.classes[id_].instances
            return POPULARITY * math.log1p(uses)
        predicate = self._index.predicates[id_]
        is_declared = predicate.domain is not None or predicate.range is not None
        return POPULARITY * math.log1p(predicate.triples) + DECLARED * is_declared

    def _entities(self, phrase: Phrase) -> Iterator[Term]:
        has_capitals = any(token.is_capitalised for token in phrase.tokens)
        for term in self._lexicon.entity_terms(phrase, self._k):
            tokens = phrase.tokens[term.start : term.end]
            marked = any(token.is_capitalised or token.is_quoted or token.iri for token in tokens)
            worth = UNCAPITALISED_ENTITY if has_capitals and not marked else 1
            yield replace(term, candidates=tuple(Candidate(id_, quality * worth) for id_, quality in term.candidates))

    def _relations(self, phrase: Phrase) -> Iterator[Term]:
        for start, end in _spans(phrase):
            tokens, text = phrase.tokens[start:end], phrase.words(start, end)
            if len(tokens) == 1 and tokens[0].iri in self._index.predicate_ids:
                yield Term(start, end, text, "relation", (Candidate(self._index.predicate_ids[tokens[0].iri], 1.0),))
            if tokens[0].is_function or any(token.iri or token.is_negation or token.is_number for token in tokens):
                continue
            worth = CAPITALISED_RELATION if any(token.is_capitalised for token in tokens) else 1
            qualities = self._lexicon.predicate_qualities(text) * self._usable * worth
            ids = np.flatnonzero(qualities >= LEAST_QUALITY["relation"])
            if len(ids):
                yield Term(start, end, text, "relation", tuple(map(Candidate, ids.tolist(), qualities[ids].tolist())))

    def _datatypes(self, phrase: Phrase) -> Iterator[Term]:
        for start, end in _spans(phrase):
            datatype = self._datatypes_named.get(" ".join(token.lemma for token in phrase.tokens[start:end]))
            if datatype is not None:
                candidate = Candidate(len(self._index.classes) + datatype, DATATYPE_QUALITY)
                yield Term(start, end, phrase.words(start, end), "class", (candidate,))

    def _literals(self, phrase: Phrase) -> Iterator[Term]:
        for start, end in _spans(phrase):
            text = phrase.words(start, end)
            fitting = [str(iri) for spelling, iris in _SPELLINGS.items() if spelling.fullmatch(text) for iri in iris]
            ids = [self._index.nodes + self._datatype_ids[iri] for iri in fitting if iri in self._datatype_ids]
            if ids:
                yield Term(start, end, text, "entity", tuple(Candidate(id_, 1.0) for id_ in ids[: self._k]))


def _spans(phrase: Phrase) -> Iterator[tuple[int, int]]:
    """The runs of tokens that cross no comma or quote."""
    for start in range(len(phrase.tokens)):
        for end in range(start + 1, min(start + MAX_TOKENS, len(phrase.tokens)) + 1):
            if end - 1 > start and phrase.tokens[end - 1].after_break:
                break
            yield start, end
