"""Phase I: the annotated queries of the keywords. The learned reader proposes their terms, and each term's candidates.

Numbers and dates are not nodes of the index, nor datatypes its classes. They take the ids that follow:
`index.nodes + d` is the term's text as a literal of datatype d, and `len(index.classes) + d` that datatype as a class.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from rdflib import XSD

from qga.checking.ranking import contenders
from qga.linking.segmentation import segment
from qga.paper.spans import Span, spans_of
from qga.reader import Reader
from qga.results import Explanation
from qga.terms import Candidate, Segmentation, Term
from qga.text.keys import name_key, split_iri
from qga.text.phrase import Phrase

LEAD = 4.0
"""The reader's proposals count if they cost at most so much more than its best."""
LEAST_ODDS = 0.2
"""The objective is blind to how well a candidate matches, so only those enter that are this likely beside the best."""
CERTAIN = 0.99
"""A term that matches so well is taken even where the reader did without it."""
UNREAD = 8.0
"""The cost of a segmentation that the reader did not propose."""
MAX_TOKENS = 3
"""Of a datatype or a literal."""

_SPELLINGS = {
    re.compile(r"\d{4}-\d\d-\d\d", re.ASCII): (XSD.date,),
    re.compile(r"\d{4}", re.ASCII): (XSD.gYear,),
    re.compile(r"\d+", re.ASCII): (XSD.integer, XSD.nonNegativeInteger, XSD.positiveInteger, XSD.int, XSD.long),
    re.compile(r"\d+(\.\d+)?", re.ASCII): (XSD.decimal, XSD.double, XSD.float),
}


class Annotator:
    def __init__(self, reader: Reader, k: int, n: int) -> None:
        self._reader, self._index, self._k, self._n = reader, reader.linker.index, k, n
        self._datatype_ids = {iri: number for number, iri in enumerate(self._index.datatypes)}
        self._datatypes_named = {
            name_key(split_iri(iri)).removeprefix("g "): number  # xsd:gYear is a year.
            for iri, number in self._datatype_ids.items()
            if iri.startswith(str(XSD))
        }

    def annotated_queries(self, phrase: Phrase, explanation: Explanation) -> list[Segmentation]:
        """The best N, best first. A score is the logarithm of the reader's odds for those terms."""
        with explanation.timing("item mapping"):
            proposed, spare = self._proposed(phrase)
        queries: dict[tuple[Term, ...], float] = {}
        for terms, cost, unread in proposed:
            taken = {position for term in terms for position in range(term.start, term.end)}
            fitting = [term for term in spare if unread.issuperset(range(term.start, term.end))]
            fitting += [term for term in self.literals(phrase) if taken.isdisjoint(range(term.start, term.end))]
            for rest in segment(fitting, 1 if terms else self._n, explanation) or [Segmentation((), 0)]:
                whole = tuple(sorted((*terms, *rest.terms), key=lambda term: term.start))
                queries[whole] = queries.get(whole, 0.0) + math.exp(-cost)
        best = sorted(filter(None, queries), key=lambda terms: -queries[terms])[: self._n]
        explanation.terms = sorted(dict.fromkeys(t for terms in best for t in terms), key=lambda t: (t.start, t.end))
        return [Segmentation(terms, min(0.0, math.log(queries[terms]))) for terms in best]

    def _proposed(self, phrase: Phrase) -> tuple[list[tuple[list[Term], float, set[int]]], list[Term]]:
        """For each proposal its terms, its cost and the words that it leaves; and the terms that may take those."""
        linked = Explanation(phrase.text)
        search = self._reader.search(phrase, linked)
        if search is None:
            return [], []
        spare = [*linked.terms, *self._reader.linker.schema_terms(search.found)]
        spare = [self._term(phrase, Span(t.start, t.end, t.kind), _certain(t.candidates)) for t in spare if _is_sure(t)]
        odds: dict[Span, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        read = []
        for each in contenders(search, self._reader.terms, LEAD):
            proposal = each.proposal
            spans = spans_of(search.found, proposal.steps, search.grammar.kind_of, proposal.uses)
            restating = {position for position, use in proposal.uses.items() if use.restates}
            taken = {position for span in spans for position in range(span.start, span.end)}
            read.append((spans, each.cost, restating.union(proposal.unused) - taken))
            for span, ids in spans.items():
                for id_ in ids:
                    odds[span][id_] += math.exp(-each.cost)
        terms = {span: self._term(phrase, span, own) for span, own in odds.items()}
        proposed = [([terms[span] for span in spans], cost, unused) for spans, cost, unused in read]
        return proposed or [([], UNREAD, set(range(len(phrase.tokens))))], [*spare, *self._datatypes(phrase)]

    def _term(self, phrase: Phrase, span: Span, odds: dict[int, float]) -> Term:
        """Ties go by id, which follows from popularity and IRI."""
        ranked = sorted(odds, key=lambda id_: (-odds[id_], id_))[: self._k]
        candidates = (Candidate(id_, odds[id_] / odds[ranked[0]]) for id_ in ranked)
        kept = tuple(each for each in candidates if each.quality >= LEAST_ODDS)
        return Term(span.start, span.end, phrase.words(span.start, span.end), span.kind, kept)

    def _datatypes(self, phrase: Phrase) -> Iterator[Term]:
        for start, end in _spans(phrase):
            datatype = self._datatypes_named.get(" ".join(token.lemma for token in phrase.tokens[start:end]))
            if datatype is not None:
                candidate = Candidate(len(self._index.classes) + datatype, 1.0)
                yield Term(start, end, phrase.words(start, end), "class", (candidate,))

    def literals(self, phrase: Phrase) -> Iterator[Term]:
        for start, end in _spans(phrase):
            text = phrase.words(start, end)
            fitting = [str(iri) for spelling, iris in _SPELLINGS.items() if spelling.fullmatch(text) for iri in iris]
            ids = [self._index.nodes + self._datatype_ids[iri] for iri in fitting if iri in self._datatype_ids]
            if ids:
                yield Term(start, end, text, "entity", tuple(Candidate(id_, 1.0) for id_ in ids[: self._k]))


def _is_sure(term: Term) -> bool:
    return term.quality >= CERTAIN


def _certain(candidates: Sequence[Candidate]) -> dict[int, float]:
    return {id_: quality for id_, quality in candidates if quality >= CERTAIN}


def _spans(phrase: Phrase) -> Iterator[tuple[int, int]]:
    """The runs of tokens that cross no comma or quote."""
    for start in range(len(phrase.tokens)):
        for end in range(start + 1, min(start + MAX_TOKENS, len(phrase.tokens)) + 1):
            if end - 1 > start and phrase.tokens[end - 1].after_break:
                break
            yield start, end
