"""The ways in which a reading can fail the words that were typed. Each function counts one."""

from qga.assembly.accounting import GREATER
from qga.assembly.proposals import Proposal, Proposals
from qga.assembly.steps import LINK, NAMED, OPS, RANKS, SORTS, Op
from qga.assembly.tree import walk
from qga.linking.link_similarity import ROUTE_NOUNS
from qga.model.matches import FUNCTION_WORD, IMPLIED, INVERSE, SPELLED
from qga.text import adjectives
from qga.text.english import PREPOSITIONS, is_participle, word_set
from qga.text.keys import key_words
from qga.text.phrase import Token

FIRM, LOOSE = 0.88, 0.7
"""A word that one reading takes this firmly is lost by another that takes it only so loosely."""
AMONG_PEERS = 0.1
"""A relation is between peers if this share of its subjects are objects too."""
_DIRECTIONS = word_set("ascend ascending descend descending increase increasing decrease decreasing last")


def unused_names(search: Proposals, proposal: Proposal) -> int:
    """Numbers, comparisons, superlatives and averages count too: without one, the answer is as surely another."""
    tokens = search.found.phrase.tokens
    compared = {position - 1 for position, token in enumerate(tokens) if token.key == "than"}
    return sum(p in search.found.proper or p in compared or _is_decisive(tokens[p]) for p in proposal.unused)


def _is_decisive(token: Token) -> bool:
    is_operator = adjectives.is_extreme(token.key) or token.key in (*GREATER, "average")
    return token.is_quoted or token.is_number or is_operator


def passed_over(search: Proposals, proposal: Proposal) -> int:
    """Words that spell a relation, its inverse or a class, and are taken for something else or for nothing."""
    uses = proposal.uses
    least = dict.fromkeys(search.spelled_inverse, FIRM) | dict.fromkeys(search.spelled, LOOSE)
    return sum(uses[p].role == "unused" or uses[p].likeness < least[p] for p in least if p in uses)


def nameless_answers(search: Proposals, proposal: Proposal) -> int:
    """Mediators that are shown, though they only stand between what was named and what was asked for."""
    shown = [node for node, op, _ in walk(proposal.steps, search.grammar.kind_of).shows if op == Op.SHOW]
    reached = [
        search.found.links[proposal.steps[node.step] - OPS] for node in shown if node.parent and not node.classes
    ]
    return sum(bool(search.links.to_mediator[link] > 0.5) for link in reached)


def turned_round(search: Proposals, proposal: Proposal) -> int:
    """Relations and rankings that run against the words."""
    return sum(
        count(search, proposal) for count in (_wrong_ends, _wrong_extremes, _wrong_peer, _wrong_agent, _wrong_object)
    )


def _wrong_ends(search: Proposals, proposal: Proposal) -> int:
    """How many of "from X" and "to Y" are joined by a relation that is nearer to the other word."""
    tokens, matches, kind_of = search.found.phrase.tokens, search.inputs.matches, search.grammar.kind_of
    ends = {
        position: proposal.uses[position + 1].step
        for position, token in enumerate(tokens)
        if token.key in ROUTE_NOUNS and position + 1 in proposal.uses and proposal.uses[position + 1].role == "entity"
    }
    if sorted(tokens[position].key for position in ends) != sorted(ROUTE_NOUNS):
        return 0
    fits, steps, count = matches[list(ends)][..., [IMPLIED, FUNCTION_WORD]].max(axis=2), proposal.steps, 0
    for own, place in enumerate(ends.values()):
        if kind_of[link := steps[place - 1 if place else 1]] == LINK:
            count += bool(fits[1 - own, link - OPS] > fits[own, link - OPS] + 0.1)
    return count


def _wrong_extremes(search: Proposals, proposal: Proposal) -> int:
    """Rankings that take the least where every word asks for the greatest, or the other way round."""
    tokens, asked = search.found.phrase.tokens, set()
    for position, token in enumerate(tokens):
        use, degree = proposal.uses.get(position), adjectives.degree(token.key)
        if use and (use.role == "entity" or (use.role != "unused" and _spells(search, proposal, position))):
            continue
        if degree and (degree.of_time or not degree.is_listed or "rating" in degree.nouns):
            return 0  # The best has the greatest score but the least rank, and the oldest the least date.
        if degree or token.key in GREATER:
            asked.add(degree.greater if degree else GREATER[token.key])
    if len(asked) != 1 or any(token.lemma in ("rank", "ranking", "position") for token in tokens):
        return 0
    is_greater, keys = asked.pop(), [token.key for token in tokens]
    sets_the_order = any(map(adjectives.is_extreme, keys)) and _DIRECTIONS.isdisjoint(keys)
    return proposal.steps.count(RANKS[is_greater]) + proposal.steps.count(SORTS[not is_greater]) * sets_the_order


def _spells(search: Proposals, proposal: Proposal, position: int) -> bool:
    step = proposal.steps[proposal.uses[position].step]
    return step >= OPS and bool(search.inputs.matches[position, step - OPS, SPELLED])


def _wrong_agent(search: Proposals, proposal: Proposal) -> int:
    """ "Written by X" says who wrote, so it does not ask for the writer of something else."""
    tokens, uses, steps = search.found.phrase.tokens, proposal.uses, proposal.steps
    count = 0
    for position, use in uses.items():
        agent = uses.get(position + 2)
        if use.role == "relation" and agent and agent.role == "entity" and tokens[position + 1].key == "by":
            shown = [node for node, _, _ in walk(steps, search.grammar.kind_of).shows if node.step == use.step]
            is_apart = any(agent.step not in node.parent.names for node in shown if node.parent)
            is_forward = is_apart and search.links.forward[search.found.links[steps[use.step] - OPS]]
            count += bool(is_forward and is_participle(tokens[position].key))
    return count


def _wrong_object(search: Proposals, proposal: Proposal) -> bool:
    """In "reports to X", X is the object of a relation whose name ends in "to", and never its subject."""
    steps, tokens, found = proposal.steps, search.found.phrase.tokens, search.found
    if [search.grammar.kind_of[step] for step in steps[:2]] != [NAMED, LINK]:
        return False
    link, start = found.links[steps[1] - OPS], found.named[steps[0] - OPS - found.starts[2]].start
    name, use = key_words(search.index.predicates[link // 2].label), proposal.uses.get(start - 2)
    if not (search.links.forward[link] and len(name) > 1 and name[-1] in PREPOSITIONS and use and use.step == 1):
        return False
    is_spelled = search.inputs.matches[start - 2, steps[1] - OPS, SPELLED]
    return bool(is_spelled and tokens[start - 1].key == name[-1] and search.links.share(link ^ 1, link) >= AMONG_PEERS)


def _wrong_peer(search: Proposals, proposal: Proposal) -> bool:
    """ "X child" and "child of X" ask for a child, even where X has none and is one."""
    kinds, links = [search.grammar.kind_of[step] for step in proposal.steps], search.links
    if kinds[:2] != [NAMED, LINK] or kinds[2] not in (Op.SHOW, Op.SHOW_COUNT) or len(kinds) > 4:
        return False
    element = proposal.steps[1] - OPS
    link, words = search.found.links[element], [p for p, use in proposal.uses.items() if use.step == 1]
    if links.forward[link] or links.share(link ^ 1, link) < AMONG_PEERS:
        return False
    name, matches = key_words(search.index.predicates[link // 2].label), search.inputs.matches[words, element]
    is_noun = PREPOSITIONS.isdisjoint(name) and not any(map(is_participle, name)) and name[:1] != ["has"]
    is_plain = all(
        t.key in ("of", "the", "what", "who", "is", "are", "how") for t in search.found.phrase.tokens if t.is_function
    )
    return is_noun and is_plain and bool(words) and bool(matches[:, SPELLED].all() and matches[:, INVERSE].max() < FIRM)
