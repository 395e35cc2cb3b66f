"""What no reading may do, however likely the network finds it."""

from qga.assembly.accounting import Use
from qga.linking.candidates import Candidates
from qga.query_graph import QueryGraph
from qga.text import adjectives
from qga.text.english import is_common, is_word


def drops_a_demand(found: Candidates, uses: dict[int, Use]) -> bool:
    """A pin or a negation is part of the reading, or leaves none."""
    tokens = found.phrase.tokens
    return any(use.role == "unused" and (tokens[p].iri or tokens[p].is_negation) for p, use in uses.items())


def is_whole(found: Candidates, graph: QueryGraph, uses: dict[int, Use]) -> bool:
    """Whether the words that are used make a question without those that are not."""
    tokens = found.phrase.tokens
    unused = [tokens[position] for position, use in uses.items() if use.role == "unused"]
    is_unknown = any(
        not token.is_number and (not is_word(token.key) or (token.is_capitalised and not is_common(token.key)))
        for token in unused
    )
    said = {(use.step, use.restates) for use in uses.values() if use.role not in ("unused", "operator")}
    is_measured = bool(graph.comparisons or graph.rankings)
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
