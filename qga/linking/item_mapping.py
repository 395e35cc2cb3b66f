"""Item mapping: from words to the entities, classes and predicates that they may stand for."""

from qga.index import Index
from qga.linking.entities import Matches, find_names
from qga.linking.similarity import Similarities
from qga.linking.vocabulary import Vocabulary
from qga.terms import Candidate, Term
from qga.text.phrase import Phrase
from qga.text.sentence_model import sentence_model


class ItemMapping:
    def __init__(self, index: Index, model: str | None) -> None:
        self.index = index
        self.similarities = Similarities(index, sentence_model(model))
        self._vocabulary = Vocabulary(index)

    def names(self, phrase: Phrase, k: int) -> Matches:
        return self._vocabulary.complete(phrase, find_names(phrase, self.index, self.similarities, k), k)


def name_terms(phrase: Phrase, names: Matches) -> list[Term]:
    return [
        Term(start, end, phrase.words(start, end), "entity", tuple(Candidate(m.node, m.quality) for m in matches))
        for (start, end), matches in names.items()
    ]
