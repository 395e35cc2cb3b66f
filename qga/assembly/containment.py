"""A place stands for all that lies within it: born in Germany is born there, or in one of its towns."""

from collections.abc import Sequence

from qga.assembly.steps import OPS
from qga.assembly.tree import Node, Tree
from qga.linking.candidates import Candidates, Linker
from qga.text.english import word_set
from qga.text.keys import key_words

_INSIDE = word_set("in within inside anywhere")
_PLACE_NOUNS = word_set("place location birthplace located")


def widen_places(tree: Tree, linker: Linker, found: Candidates, steps: Sequence[int]) -> None:
    """Sets `within` on named places, and takes out the unsaid vertices that this makes needless."""
    links = linker.links

    def outwards(node: Node, neighbour: Node) -> int:
        """The link from a node to its neighbour."""
        if neighbour.parent is node:
            return found.links[steps[neighbour.step] - OPS]
        return int(links.reverse[found.links[steps[node.step] - OPS]])

    for place in [node for node in tree.nodes if node.names and not node.is_needed]:
        if len(_neighbours(place)) != 1 or not links.containing:
            continue
        near = _neighbours(place)[0]
        while outwards(place, near) in links.containing and _is_passed_through(near):
            beyond = next(node for node in _neighbours(near) if node is not place)
            if links.forward[outwards(near, beyond)] and outwards(near, beyond) not in links.containing:
                break
            place.within.append(outwards(place, near))
            _take_out(tree, near, place)
            near = beyond
        link, named = outwards(place, near), found.named[steps[place.names[0]] - OPS - found.starts[2]]
        is_told = named.start > 0 and found.phrase.tokens[named.start - 1].key in _INSIDE
        label = key_words(linker.index.predicates[link // 2].label)
        if link in links.containing:
            place.within += [link] * bool(near.classes and not near.names)
        elif not place.within and not links.forward[link] and (is_told or not _PLACE_NOUNS.isdisjoint(label)):
            roles = [role for role in linker.index.traits(named.nodes[0])[0].tolist() if role in links.containing]
            place.within += [role for role in roles if links.share(link, role ^ 1) >= 0.5]


def _neighbours(node: Node) -> list[Node]:
    return [*node.children, *filter(None, [node.parent])]


def _is_passed_through(node: Node) -> bool:
    is_plain = node.is_bare and not (node.tests or node.sortings) and node.parent is not None
    return is_plain and len(node.children) == 1 and not node.children[0].negated


def _take_out(tree: Tree, middle: Node, place: Node) -> None:
    """The edge that is kept is the one away from the place."""
    parent, child = middle.parent, middle.children[0]
    assert parent is not None
    if child is place:
        child.step = middle.step
    child.parent, child.negated, child.either = parent, middle.negated, middle.either
    parent.children[parent.children.index(middle)] = child
    tree.nodes.remove(middle)
