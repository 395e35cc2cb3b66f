"""A query graph as one plain sentence: "Scientists whose alma mater is a University whose country is Canada"."""

from dataclasses import replace

from qga.query_graph import QueryGraph
from qga_plugin.page.english import Relation, be, capitalised, class_name, is_plural, plural, relation, with_article
from qga_plugin.page.outline import Branch, Link, outline, vertex_name
from qga_plugin.page.quantities import comparison_text, ranking_text


def sentence(graph: QueryGraph) -> str:
    root = outline(graph)
    match graph.form:
        case "predicates":
            asked = next(link for link in root.links if link.edge == graph.edges[graph.answer])
            root.links.remove(asked)
            return f"The relations between {_phrase(root, last=False)} and {_phrase(asked.far)}"
        case "boolean":
            return f"Whether {_claim(root)}"
        case "count":
            return f"The number of {_phrase(root, many=True).removeprefix('the ')}"
        case "sum" | "average":
            return f"The {graph.form} of {_phrase(root, many=True)}"
    text = _phrase(root, many=_defining_link(root) is None)
    return text if root.vertex.values else capitalised(text)


def _phrase(branch: Branch, *, many: bool = False, last: bool = True) -> str:
    """A noun phrase. A clause belongs to the nearest noun, so one that is not `last` has its clauses in brackets."""
    vertex = branch.vertex
    name = vertex_name(vertex)
    if branch.repeated:
        return name if vertex.values else f"that same {name}"
    if link := _defining_link(branch):
        rest = replace(branch, links=[other for other in branch.links if other is not link])
        role = _noun_for_near_end(link)
        head = f"the {plural(role) if many else role} of {_phrase(link.far, last=last and rest.is_leaf)}"
        many = many or is_plural(role)
        return _joined(head if rest.is_leaf or not last else f"{head},", _qualifiers(rest, many), last)
    if vertex.values:
        kinds = " and ".join(with_article(class_name(kind.label)) for kind in vertex.kinds)
        return _joined(f"{name} ({kinds})" if kinds else name, _qualifiers(branch, False), last)
    if branch.rankings:
        limit = branch.rankings[0].limit
        many = limit > 1
        head = f"the {limit} {plural(name)}" if many else f"the {name}"
    elif many:
        head = plural(name)
    else:
        head = "something" if branch.is_free else with_article(name)
    return _joined(head, _qualifiers(branch, many), last)


def _joined(head: str, qualifiers: str, last: bool) -> str:
    if not qualifiers:
        return head
    return f"{head} {qualifiers}" if last else f"{head} ({qualifiers})"


def _defining_link(branch: Branch) -> Link | None:
    """The link that gives a free vertex its noun: "the capital of Canada"."""
    if not branch.is_free or branch.rankings:
        return None
    return next((link for link in branch.links if not link.edge.negated and _noun_for_near_end(link)), None)


def _noun_for_near_end(link: Link) -> str:
    """That is "capital" for the object of "capital", and for the subject of "is capital of". Empty if there is none."""
    grammar, text = _relation(link)
    if not link.outgoing:
        return text if grammar == "noun" else ""
    return text.removesuffix(" of") if link.edge.label.startswith("is ") and text.endswith(" of") else ""


def _qualifiers(branch: Branch, many: bool) -> str:
    """All that follows the noun of a phrase."""
    # A ranking picks from all that match: "the City with the highest population among those that are…".
    many = many or bool(branch.rankings)
    clauses = [f"whose {comparison_text(comparison)}" for comparison in branch.comparisons]
    for kind in () if branch.vertex.values else branch.vertex.kinds[1:]:
        noun = class_name(kind.label)
        clauses.append(f"that are also {plural(noun)}" if many else f"that is also {with_article(noun)}")
    links = _in_telling_order(branch)
    clauses += [_clause(link, many, last=link is links[-1]) for link in links]
    parts = [f"other than {'' if other.values else 'that '}{vertex_name(other)}" for other in branch.other_than]
    if branch.rankings:
        parts.append("with " + " and ".join(ranking_text(ranking) for ranking in branch.rankings))
        parts += ["among those"] if clauses else []
    return " ".join([*parts, " and ".join(clauses)]).strip()


def _in_telling_order(branch: Branch) -> list[Link]:
    """Short clauses first, which spares brackets; those that refer back, after what they refer to."""
    return sorted(
        branch.links, key=lambda link: (link.far.repeated and not link.far.vertex.values, not link.far.is_leaf)
    )


def _clause(link: Link, many: bool, *, last: bool) -> str:
    """A relative clause about the near end of a link."""
    said, negated = _relation(link), link.edge.negated
    if said.grammar != "noun":
        if link.outgoing or not link.edge.paths:
            return f"that {said.said_of(many=many, negated=negated)} {_object(link, last)}"
        return f"that {_object(link, last=False)} {said.said_of(many=False, negated=negated)}"
    if not link.outgoing:
        return f"that {be(many=many, negated=negated)} {_role(said.text)} of {_object(link, last)}"
    if link.far.is_free and link.far.is_leaf and not link.far.repeated:
        some = said.text if is_plural(said.text) else with_article(said.text)
        return f"that {'have' if many else 'has'} {f'no {said.text}' if negated else some}"
    return f"whose {said.text} {_equals(said.text, negated)} {_object(link, last)}"


def _claim(root: Branch) -> str:
    """What a yes/no question asks, as a statement."""
    if not root.vertex.values:
        return f"there is {_phrase(root)}"
    name = vertex_name(root.vertex)
    claims = [f"{name} is {with_article(class_name(kind.label))}" for kind in root.vertex.kinds]
    claims += [f"{name}’s {comparison_text(comparison)}" for comparison in root.comparisons]
    claims += [f"{name} has {ranking_text(ranking)}" for ranking in root.rankings]
    links = _in_telling_order(root)
    for link in links:
        said, negated, last = _relation(link), link.edge.negated, link is links[-1]
        if link.outgoing:
            subject, value = name, _object(link, last)
        else:
            subject, value = _object(link, last=False), name
        if said.grammar == "noun":
            claims.append(f"the {said.text} of {subject} {_equals(said.text, negated)} {value}")
        else:
            claims.append(f"{subject} {said.said_of(many=False, negated=negated)} {value}")
    return " and ".join(claims) or f"{name} is in the graph"


def _relation(link: Link) -> Relation:
    return relation(link.edge.label) if link.edge.paths and link.edge.label else Relation("complement", "related to")


def _object(link: Link, last: bool) -> str:
    text = _phrase(link.far, last=last)
    return text.replace("something", "anything", 1) if link.edge.negated and text.startswith("something") else text


def _role(noun: str) -> str:
    return f"among the {noun}" if is_plural(noun) else f"the {noun}"


def _equals(noun: str, negated: bool) -> str:
    if is_plural(noun):
        return "do not include" if negated else "include"
    return be(many=False, negated=negated)
