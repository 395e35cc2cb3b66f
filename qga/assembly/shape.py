"""When two walks ask the same, whichever vertex they start at and whatever order they take."""

from collections.abc import Hashable, Sequence

from qga.assembly.steps import OPS
from qga.assembly.tree import Node, Operation, walk
from qga.linking.candidates import Candidates
from qga.linking.links import Links
from qga.linking.schema_names import Floats
from qga.model.fit import SHARE, SHARE_BACK

ALL = 0.9999


def shape(found: Candidates, fit: Floats, links: Links, steps: Sequence[int], kind_of: Sequence[int]) -> Hashable:
    tree = walk(steps, kind_of)

    def is_implied(node: Node, step: int) -> bool:
        """Whether all that have the vertex's links have this class anyway."""
        kind = steps[step] - OPS
        if node.parent and fit[steps[node.step] - OPS, kind, SHARE] >= ALL:
            return True
        onward = [child for child in node.children if not (child.negated or child.either)]
        return any(fit[kind, steps[child.step] - OPS, SHARE_BACK] >= ALL for child in onward)

    def operation(each: Operation) -> Hashable:
        bound = None if each.bound is None else steps[each.bound]
        return each.op, bound, each.over and (each.over[1], len(each.over[0].children)), bool(each.either)

    def named(step: int) -> Hashable:
        return found.named[steps[step] - OPS - found.starts[2]].nodes

    def seen(node: Node, came: Node | None) -> Hashable:
        parts: list[Hashable] = [
            (found.links[steps[child.step] - OPS], child.negated, bool(child.either), seen(child, node))
            for child in node.children
            if child is not came
        ]
        if node.parent and node.parent is not came:
            back = int(links.reverse[found.links[steps[node.step] - OPS]])
            parts.append((back, node.negated, bool(node.either), seen(node.parent, node)))
        parts += [
            frozenset(steps[s] for s in own) for own in node.classes if len(own) > 1 or not is_implied(node, own[0])
        ]
        parts += [-steps[step] for step in node.excluded]
        parts += map(operation, (*node.tests, *node.sortings))
        parts += [op.name for shown, op, _ in tree.shows if shown is node]
        return frozenset(map(named, node.names)), node.is_true, frozenset(parts)

    if tree.related is not None:
        return frozenset(map(named, [*tree.nodes[0].names, tree.related]))
    if not tree.shows:
        return frozenset(seen(node, None) for node in tree.nodes)
    return seen(tree.shows[0][0], None)
