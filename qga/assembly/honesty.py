"""What no reading may do, however likely the network finds it."""

from collections.abc import Sequence

from qga.assembly.accounting import Use
from qga.assembly.steps import OPS, Op
from qga.assembly.tree import Node, walk
from qga.linking.candidates import Candidates
from qga.query_graph import QueryGraph
from qga.text import adjectives
from qga.text.english import is_common, is_word


def drops_a_demand(found: Candidates, uses: dict[int, Use]) -> bool:
    """A pin or a negation is part of the reading, or leaves none. No step can deny a superlative."""
    tokens = found.phrase.tokens
    for position, use in uses.items():
        following = [token.key for token in tokens[position + 1 :] if not token.is_function][:1]
        if use.role == "operator" and tokens[position].is_negation and any(map(adjectives.is_extreme, following)):
            return True
    return any(use.role == "unused" and (tokens[p].iri or tokens[p].is_negation) for p, use in uses.items())


def denies_the_unsaid(steps: Sequence[int], kind_of: Sequence[int], uses: dict[int, Use]) -> bool:
    """Whether no word says what a negation is of."""
    if Op.NOT not in steps:
        return False
    said, nodes = {use.step for use in uses.values() if use.role != "unused"}, walk(steps, kind_of).nodes

    def is_said(node: Node) -> bool:
        own = (
            node.step,
            *node.names,
            *(step for kinds in node.classes for step in kinds),
            *(t.bound for t in node.tests),
        )
        return not said.isdisjoint(own) or any(map(is_said, node.children))

    return not all(is_said(node) for node in nodes if node.negated)


def gives_a_neighbour(found: Candidates, graph: QueryGraph, steps: Sequence[int]) -> bool:
    """A search that is one name asks for that thing. Only a plural or a value may ask for those that have it."""
    places = [step - OPS - found.starts[2] for step in steps]
    named = [found.named[place] for place in places if 0 <= place < len(found.named)]
    tokens = found.phrase.tokens
    return bool(graph.edges) and any(
        each[:2] == (0, len(tokens))
        and each.match.source != "literal"
        and each.match.way not in ("inflected", "derived", "meaning")
        for each in named
    )


def is_whole(found: Candidates, graph: QueryGraph, uses: dict[int, Use]) -> bool:
    """Whether the words that are used make a question without those that are not."""
    tokens = found.phrase.tokens
    unused = [tokens[position] for position, use in uses.items() if use.role == "unused"]
    is_unknown = any(
        not token.is_number and (not is_word(token.key) or (token.is_capitalised and not is_common(token.key)))
        for token in unused
    )
    said = {(use.step, use.restates) for use in uses.values() if use.role not in ("unused", "operator")}
    has_operator = any(use.role == "operator" or adjectives.degree(tokens[p].key) for p, use in uses.items())
    is_measured = has_operator and bool(graph.comparisons or graph.rankings)
    is_named = any(vertex.values for vertex in graph.vertices)
    denials = [position for position, use in uses.items() if tokens[position].is_negation and use.role != "entity"]
    if denials:
        # What is denied may be the very word that was left out.
        is_doubtful = is_unknown or any(adjectives.superlative(token.key) for token in unused)
        is_dangling = denials[-1] == len(tokens) - 1
        return not (is_doubtful or is_dangling) and len(said) + is_measured > 1
    if is_unknown:
        return len(said) + is_measured > 1 and (is_named or is_measured)
    if not said:
        return is_measured
    return not (unused and is_named and not graph.edges and not is_measured)
