"""`--method full`: link the words, search for the likeliest query graphs, and check them against the data."""

from qga.assembly.accounting import Use, mentions
from qga.assembly.proposals import FARTHEST, Proposal, Proposals
from qga.backends import Backend
from qga.checking.confidence import confidence, of_lone_name, signs
from qga.checking.mismatches import LOOSE
from qga.checking.ranking import CLOSE, Checked, Terms, contenders, rank, unchecked
from qga.linking.candidates import Linker
from qga.linking.item_mapping import ItemMapping
from qga.model.inputs import Featuriser
from qga.model.network import load_network
from qga.results import Assembled, Explanation
from qga.settings import Settings
from qga.text.phrase import Phrase

WIDER = 3.0
"""By how much the margin grows while too few readings are found."""


class Reader:
    def __init__(self, item_mapping: ItemMapping, settings: Settings) -> None:
        self.network = load_network(settings.weights)
        self.linker = Linker(item_mapping, settings.k, settings.N)
        self.terms, self.width = Terms(), settings.N
        self._featuriser = Featuriser(self.linker)

    def assemble(self, phrase: Phrase, backend: Backend, explanation: Explanation, n: int) -> list[Assembled]:
        search = self.search(phrase, explanation)
        if search is None:
            return []
        index = self.linker.index
        with explanation.timing("search"):
            contenders(search, self.terms)
        with explanation.timing("check"):
            ranked = rank(search, backend, index.type_predicates, self.terms)
        # The first readings are settled before more are sought, so that they do not depend on how many are wanted.
        chances = [self._confidence(search, each) for each in ranked[:n]]
        least_cut, is_refused = search.beam.least_cut, search.beam.refusal > 0.5
        with explanation.timing("search"):
            more = self._runners_up(search, ranked, n - len(ranked)) if ranked else []
        chances += [min(chances[-1], self._confidence(search, each)) for each in more]
        explanation.states = search.beam.states
        explanation.terms = sorted(
            explanation.terms + self.linker.schema_terms(search.found), key=lambda t: (t.start, t.end)
        )
        return [
            Assembled(
                each.proposal.graph,
                each.cost,
                mentions(index, search.found, each.proposal.steps, _believed_uses(each.proposal, is_refused)),
                each.cost <= least_cut,
                chance,
            )
            for each, chance in zip([*ranked, *more], chances, strict=False)
        ]

    def search(self, phrase: Phrase, explanation: Explanation) -> Proposals | None:
        if not phrase.tokens:
            return None
        found = self.linker.link(phrase, explanation)
        if not found.starts[3]:
            return None
        with explanation.timing("bipartite graph"):
            return Proposals(self.linker, self._featuriser, self.network, found, self.width)

    def _runners_up(self, search: Proposals, ranked: list[Checked], wanted: int) -> list[Checked]:
        margin, known = CLOSE, {id(each.proposal) for each in ranked}
        more: list[Checked] = []
        while len(more) < wanted and margin < FARTHEST:
            margin += WIDER
            found = [
                each for each in search.within(margin) if id(each) not in known and each.graph.form != "predicates"
            ]
            more = [unchecked(search, each, self.terms) for each in found]
        for each in more:
            each.cost = max(each.cost, ranked[-1].cost)
        return sorted(more, key=lambda each: each.cost)[: max(wanted, 0)]

    def _confidence(self, search: Proposals, reading: Checked) -> float:
        return max(confidence(self.network.calibration, signs(search, reading)), of_lone_name(search, reading))


def _believed_uses(proposal: Proposal, is_refused: bool) -> dict[int, Use]:
    """Where "cannot answer" is likelier than not, a word that only loosely fits it is called unused."""
    if not is_refused:
        return proposal.uses
    return {position: Use("unused") if use.likeness < LOOSE else use for position, use in proposal.uses.items()}
