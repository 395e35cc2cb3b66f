"""The noun phrase of a vertex with all that lies beyond it, and the claim of a yes/no question."""

from collections.abc import Sequence
from dataclasses import replace

from qga.query_graph import Comparison, Measure, Ranking
from qga.sparql.comparisons import is_own_value
from qga_plugin.verbalise.english import (
    Relation,
    be,
    class_name,
    flag_text,
    having,
    is_plural,
    plural,
    relation,
    with_article,
)
from qga_plugin.verbalise.outline import Branch, Link, truth_of, vertex_name
from qga_plugin.verbalise.quantities import comparison_text, extreme_text, predicate_text, ranking_text

Condition = Link | Sequence[Comparison]


def phrase(branch: Branch, *, many: bool = False, last: bool = True) -> str:
    """A clause belongs to the nearest noun, so a phrase that is not `last` has its clauses in brackets."""
    vertex = branch.vertex
    name = _noun(branch)
    if branch.repeated:
        return name if vertex.values else f"that same {name}"
    if link := defining_link(branch):
        return _defined(branch, link, many, last)
    if vertex.values:
        remarks = " and ".join(with_article(class_name(kind.label)) for kind in vertex.kinds)
        remarks = ", ".join(filter(None, [remarks, "or a place within it" * bool(vertex.within)]))
        return _joined(f"{name} ({remarks})" if remarks else name, _qualifiers(branch, False), last)
    if branch.rankings:
        head = _ranked_head(branch.rankings[0], name)
    elif many:
        head = plural(name)
    else:
        head = "something" if branch.is_free and name == "thing" else with_article(name)
    return _joined(head, _qualifiers(branch, many), last)


def each(branch: Branch) -> str:
    """What a row of a grouped table stands for."""
    if branch.rankings or branch.vertex.values or defining_link(branch):
        return phrase(branch) if branch.is_one else f"each of {phrase(branch, many=True)}"
    return _joined(f"each {_noun(branch)}", _qualifiers(branch, False), True)


def measured(root: Branch, measure: Measure, *, brief: bool = False) -> str:
    """What a measure aggregates, if anything: "Concerts (whose year is 2014)", "age of Sailors"."""
    near = root.find(measure.vertex)
    return aggregated(near, measure.of, is_value=measure.aggregate != "count", brief=brief) if near else ""


def aggregated(near: Branch, of: int | None, *, is_value: bool, brief: bool) -> str:
    """The vertex `of`, and then each on the way back from it. A `brief` telling leaves out their conditions."""
    way = near.way_to(of)
    parts = []
    for link, before, after in zip(way, [near, *(link.far for link in way)], [*way[1:], None], strict=False):
        far = replace(
            link.far, links=[replace(each, is_aside=True) if each is after else each for each in link.far.links]
        )
        far = Branch(far.number, far.vertex) if brief else far
        said = _relation(link)
        if far.is_free and link.outgoing and said.grammar == "noun":
            noun = said.text if is_value and after is None else plural(said.text)
            parts.append(_joined(noun, _qualifiers(far, True), False))
        else:
            is_plain = not link.edge.words or said.text.lower() in (_noun(before).lower(), _noun(far).lower())
            parts.append(
                phrase(far, many=True, last=False) + ("" if is_plain or brief else f" (by “{link.edge.label}”)")
            )
    return " of ".join(reversed(parts))


def defining_link(branch: Branch) -> Link | None:
    """The link that gives a free vertex its noun: "the capital of Canada"."""
    if not branch.is_free or not all(is_own_value(ranking.measure) for ranking in branch.rankings):
        return None
    plain = [link for link in branch.links if not (link.edge.negated or link.edge.either or link.is_aside)]
    return next((link for link in plain if _noun_for_near_end(link)), None)


def claim(root: Branch) -> str:
    """What a yes/no question asks, as a statement."""
    if not root.vertex.values:
        return f"there is {phrase(root)}"
    name = vertex_name(root.vertex)
    claims = [f"{name} is {with_article(class_name(kind.label))}" for kind in root.vertex.kinds]
    claims += [f"{name} has {_ranking(root, ranking)}" for ranking in root.rankings]
    choices = _choices(root)
    for choice in choices:
        said = [_statement(root, condition, condition is choices[-1][-1]) for condition in choice]
        claims.append("either " * (len(said) > 1) + " or ".join(said))
    return " and ".join(claims) or f"{name} is in the graph"


def _statement(root: Branch, condition: Condition, last: bool) -> str:
    name = vertex_name(root.vertex)
    if not isinstance(condition, Link):
        return f"{name}’s {_comparison(root, condition)}"
    if flag := _flag(condition, many=False):
        return f"{name} {flag}"
    said, negated = _relation(condition), condition.edge.negated
    if said.grammar == "noun" and _only_exists(condition):
        return f"{name} {having(said.text, many=False, negated=negated)}"
    if condition.outgoing:
        subject, value = name, _object(condition, last)
    else:
        subject, value = _object(condition, last=False), name
    if said.grammar == "noun":
        return f"the {said.text} of {subject} {_equals(said.text, negated)} {value}"
    return f"{subject} {said.said_of(many=False, negated=negated)} {value}" + (
        f" (as {said.role})" if said.role else ""
    )


def _defined(branch: Branch, link: Link, many: bool, last: bool) -> str:
    rest = replace(branch, links=[other for other in branch.links if other is not link], rankings=[])
    role = _noun_for_near_end(link)
    owner = phrase(link.far, many=bool(branch.rankings), last=last and rest.is_leaf)
    if branch.rankings:
        ranking = branch.rankings[0]
        many, number = ranking.limit > 1, f"{ranking.limit} " * (ranking.limit > 1)
        head = f"the {number}{extreme_text(ranking)} {plural(role) if many else role} of {owner}"
    else:
        head = f"the {plural(role) if many else role} of {owner}"
    return _joined(head if rest.is_leaf or not last else f"{head},", _qualifiers(rest, many or is_plural(role)), last)


def _noun(branch: Branch) -> str:
    """A free vertex by which things are grouped is called after its relation: "the colour with the most Ships"."""
    nouns = [_noun_for_near_end(link) for link in branch.links if link.is_aside and branch.is_free]
    nouns += [_relation(link).role for link in branch.links if branch.is_free and not link.outgoing]
    return next(filter(None, nouns), vertex_name(branch.vertex))


def _ranked_head(ranking: Ranking, name: str) -> str:
    if ranking.limit > 1:
        return f"the {ranking.limit} {plural(name)}"
    return f"the {name}"


def _joined(head: str, qualifiers: str, last: bool) -> str:
    if not qualifiers:
        return head
    return f"{head} {qualifiers}" if last else f"{head} ({qualifiers})"


def _noun_for_near_end(link: Link) -> str:
    """That is "capital" for the object of "capital", and for the subject of "is capital of". Empty if there is none."""
    grammar, text, _ = _relation(link)
    if not link.outgoing:
        return text if grammar == "noun" else ""
    return text.removesuffix(" of") if link.edge.label.startswith("is ") and text.endswith(" of") else ""


def _qualifiers(branch: Branch, many: bool) -> str:
    """All that follows the noun of a phrase."""
    # A ranking picks from all that match: "the City with the highest population among those that are…".
    many = many or bool(branch.rankings)
    kinds = [class_name(kind.label) for kind in (() if branch.vertex.values else branch.vertex.kinds[1:])]
    clauses = [f"that are also {plural(noun)}" if many else f"that is also {with_article(noun)}" for noun in kinds]
    choices = _choices(branch)
    for choice in choices:
        said = [_clause(branch, condition, many, last=condition is choices[-1][-1]) for condition in choice]
        is_clear = len(said) == 1 or (len(choices) == 1 and not kinds)
        clauses.append(" or ".join(said) if is_clear else f"({' or '.join(said)})")
    parts = [f"other than {'' if other.values else 'that '}{vertex_name(other)}" for other in branch.other_than]
    if branch.rankings:
        parts.append("with " + " and ".join(_ranking(branch, ranking) for ranking in branch.rankings))
        parts += ["among those"] if clauses else []
    return " ".join([*parts, " and ".join(clauses)]).strip()


def _choices(branch: Branch) -> list[list[Condition]]:
    """Each condition with its alternatives. Short ones come first, which spares brackets, and references back last."""
    links = [link for link in branch.links if not link.is_aside]
    links.sort(key=lambda link: (link.far.repeated and not link.far.vertex.values, not link.far.is_leaf))
    conditions: list[Condition] = [*branch.tests, *links]
    choices: dict[int, list[Condition]] = {}
    for place, condition in enumerate(conditions):
        either = condition.edge.either if isinstance(condition, Link) else condition[0].either
        choices.setdefault(either or -1 - place, []).append(condition)
    return sorted(choices.values(), key=lambda choice: len(choice) > 1)


def _clause(branch: Branch, link: Condition, many: bool, *, last: bool) -> str:
    """A relative clause about a vertex."""
    if not isinstance(link, Link):
        if branch.is_free and is_own_value(link[0].measure):
            return f"where {'each' if many else 'it'} {predicate_text(link)}"
        return f"whose {_comparison(branch, link)}"
    if flag := _flag(link, many):
        return f"that {flag}"
    said, negated = _relation(link), link.edge.negated
    if said.grammar != "noun":
        if said.role and _only_exists(link):
            return f"that {said.said_of(many=many, negated=negated)} {_some(said.role, negated)}"
        is_told = not said.role or said.role.lower() == _noun(link.far if link.outgoing else branch).lower()
        role = "" if is_told else f" (as {said.role})"
        if link.outgoing or not link.edge.paths:
            return f"that {said.said_of(many=many, negated=negated)} {_object(link, last and is_told)}{role}"
        return f"that {_object(link, last=False)} {said.said_of(many=False, negated=negated)}{role}"
    if not link.outgoing:
        if _is_called(branch, said.text) and not (negated or branch.tests or branch.rankings or branch.links[1:]):
            return f"of {_object(link, last)}"
        return f"that {be(many=many, negated=negated)} {_role(said.text)} of {_object(link, last)}"
    if _only_exists(link):
        return f"that {having(said.text, many=many, negated=negated)}"
    return f"whose {said.text} {_equals(said.text, negated)} {_object(link, last)}"


def _flag(link: Link, many: bool) -> str:
    """Empty unless the link leads to true or false."""
    truth, edge = truth_of(link.far.vertex), link.edge
    if truth is None or not (link.outgoing and link.far.is_leaf and edge.paths and edge.label):
        return ""
    if edge.negated and not truth:  # That includes the things of which nothing is stated.
        return f"{be(many=many, negated=True)} marked false for “{edge.label}”"
    return flag_text(edge.label, many=many, negated=edge.negated or not truth)


def _only_exists(link: Link) -> bool:
    """Whether all that is said of the link's object is what its label already says."""
    far, said = link.far, _relation(link)
    is_any = far.is_free or _is_called(far, said.role or said.text)
    return link.outgoing and is_any and far.is_leaf and not far.repeated


def _is_called(branch: Branch, noun: str) -> bool:
    """Whether it is just any member of a class of that name."""
    vertex = branch.vertex
    if vertex.values or len(vertex.kinds) != 1 or branch.other_than:
        return False
    return noun.lower() in (vertex.kinds[0].label.lower(), plural(vertex.kinds[0].label).lower())


def _some(noun: str, negated: bool) -> str:
    return f"any {noun}" if negated else noun if is_plural(noun) else with_article(noun)


def _comparison(branch: Branch, test: Sequence[Comparison]) -> str:
    return comparison_text(test, measured(branch, test[0].measure))


def _ranking(branch: Branch, ranking: Ranking) -> str:
    return ranking_text(ranking, measured(branch, ranking.measure))


def _relation(link: Link) -> Relation:
    return relation(link.edge.label) if link.edge.paths and link.edge.label else Relation("complement", "related to")


def _object(link: Link, last: bool) -> str:
    text = phrase(link.far, last=last)
    return text.replace("something", "anything", 1) if link.edge.negated and text.startswith("something") else text


def _role(noun: str) -> str:
    return f"among the {noun}" if is_plural(noun) else f"the {noun}"


def _equals(noun: str, negated: bool) -> str:
    if is_plural(noun):
        return "do not include" if negated else "include"
    return be(many=False, negated=negated)
