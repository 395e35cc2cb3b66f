"""Which step of a reading each word went into, and which words went into none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from qga.assembly.steps import CLASS, COMPARATORS, LINK, NAMED, OPS, RANKS, SHOWS, SORTS, TEXT_TESTS, Op
from qga.index import Index
from qga.linking.candidates import Candidates
from qga.linking.schema_names import Floats
from qga.model.matches import FAR_CLASS, GLOSS, IMPLIED, INVERSE, NAME, NEAR_CLASS, WORD
from qga.results import Mention
from qga.text import adjectives
from qga.text.english import LIGHT_WORDS, TEXT_CUES, UNITS, word_set
from qga.text.phrase import Token

Role = Literal["entity", "class", "relation", "operator", "unused"]

FIRM = 0.8
"""The likeness from which a word is taken for a step even if it could be a name or an operator."""
SURE = 0.5
"""The likeness from which a word is taken for a step whatever other words are."""
PLAUSIBLE = 0.2
"""The likeness from which it is taken for a step that no other word explains."""
SYNONYM = 0.62
"""The likeness from which a word only repeats a class that is known already. "Mayor" does not repeat "city"."""
RESTATING = 0.9
"""What a match to a vertex's class counts for, against one to the link's own name."""

GREATER = dict.fromkeys(("most", "top", "max", "maximum"), True)
GREATER |= dict.fromkeys(("least", "fewest", "bottom", "min", "minimum"), False)
_EXTREMES = word_set("most least fewest top bottom maximum minimum max min common frequent frequently popular often")
_COUNTING = word_set("many much number count total amount time")
_COMPARING = word_set(
    "more less fewer over under above below least most exactly equal exceed after before since until prior up higher"
    " lower range year date decade century no not"
)
_SORTING = word_set("order sort ascend descend alphabetical alphabetically alphabetic rank increase decrease reverse")
_CUES: dict[int, frozenset[str]] = {
    **dict.fromkeys(COMPARATORS, _COMPARING | UNITS),
    **dict.fromkeys(TEXT_TESTS, TEXT_CUES | {"title"}),
    **dict.fromkeys((*RANKS, Op.SHOW_MINIMUM, Op.SHOW_MAXIMUM), _EXTREMES),
    **dict.fromkeys(SORTS, _SORTING),
    **dict.fromkeys((Op.COUNT, Op.SHOW_COUNT), _COUNTING | {"per"}),
    **dict.fromkeys((Op.SUM, Op.SHOW_SUM), word_set("total sum combine combined overall altogether per")),
    **dict.fromkeys((Op.AVERAGE, Op.SHOW_AVERAGE, Op.THAN_AVERAGE), word_set("average mean avg per")),
    Op.NOT: word_set("outside lack miss exclude other apart free"),
    Op.OR: word_set("either"),
    Op.RELATED: word_set("relation relationship relate connection connect link"),
}
_GRADED = frozenset((*COMPARATORS, *RANKS, *SORTS, Op.SHOW_MINIMUM, Op.SHOW_MAXIMUM))
_SHARING = word_set("same share common together fellow co")
_ABOUT = word_set("mention regard concern relate topic subject cover contain include word")
_IDLE = LIGHT_WORDS | word_set("distinct unique many much exist information detail only just")


class Use(NamedTuple):
    role: Role
    step: int = -1
    """Its place in the reading."""
    likeness: float = 1.0
    restates: Literal["", "near", "far"] = ""
    """For a word that only says what a vertex is: which end of the step's link."""


def account(found: Candidates, matches: Floats, steps: Sequence[int], kind_of: Sequence[int]) -> dict[int, Use]:
    """By position. Function words and idle ones that play no part are left out."""
    tokens, kinds = found.phrase.tokens, [kind_of[step] for step in steps]
    uses: dict[int, Use] = {}
    for place, (step, kind) in enumerate(zip(steps, kinds, strict=True)):
        if kind >= NAMED:
            span = range(*found.spans[step - OPS - found.starts[2]])
            uses |= dict.fromkeys(span, Use("entity" if kind == NAMED else "operator", place))
    free = [position for position, token in enumerate(tokens) if position not in uses and not token.is_function]
    options = sorted(_options(matches, free, steps, kinds), key=lambda option: -option[1].likeness)
    if _GRADED.isdisjoint(kinds):  # "Longest" is near "duration", but says more than that.
        options = [(p, use) for p, use in options if use.likeness > RESTATING or not _is_superlative(tokens[p])]
    said: set[int] = set()

    def take(least: float, only_unsaid: bool) -> None:
        for position, use in options:
            is_open = not only_unsaid or not (use.restates or use.step in said)
            is_repeated = use.role == "class" and (use.step in said or kinds[use.step] == NAMED)
            is_near = use.likeness >= (FIRM if position in found.proper else max(least, SYNONYM * is_repeated))
            if is_near and position not in uses and is_open:
                uses[position] = use
                said.update([] if use.restates else [use.step])

    take(FIRM, only_unsaid=True)
    take(FIRM, only_unsaid=False)
    for place, step in enumerate(steps):
        if kinds[place] == NAMED and found.named[step - OPS - found.starts[2]].held_by:
            uses |= {p: Use("operator", place) for p in free if p not in uses and tokens[p].lemma in _ABOUT}
    for position in free:
        if position not in uses and (cued := _cued(tokens[position], kinds, uses)) is not None:
            uses[position] = Use("operator", cued)
    take(SURE, only_unsaid=True)
    take(SURE, only_unsaid=False)
    take(PLAUSIBLE, only_unsaid=True)
    for position in free:
        token = tokens[position]
        if position not in uses and token.lemma not in _IDLE and token.key not in _IDLE:
            is_shared = token.lemma in _SHARING and kinds.count(LINK) > 1
            uses[position] = Use("operator", kinds.index(LINK)) if is_shared else Use("unused")
    # One ranking answers to one superlative.
    extremes = [
        p
        for p in free
        if p in uses and adjectives.is_extreme(tokens[p].key) and not _is_spelled(matches, steps, p, uses[p])
    ]
    graded = sum(kind in _GRADED for kind in kinds) + sum(kind in SORTS for kind in kinds)  # "tallest to shortest"
    for position in extremes[: max(0, len(extremes) - graded)] if graded else ():
        uses[position] = Use("unused")
    return dict(sorted(uses.items()))


def _is_spelled(matches: Floats, steps: Sequence[int], position: int, use: Use) -> bool:
    return (
        use.role in ("relation", "class")
        and max(matches[position, steps[use.step] - OPS, [WORD, FAR_CLASS, NEAR_CLASS]]) >= FIRM
    )


def _options(matches: Floats, free: list[int], steps: Sequence[int], kinds: list[int]) -> Iterator[tuple[int, Use]]:
    for place, (step, kind) in enumerate(zip(steps, kinds, strict=True)):
        if kind in (LINK, CLASS, NAMED):
            for position, row in zip(free, matches[free, step - OPS, : NEAR_CLASS + 1].tolist(), strict=True):
                own = max(row[WORD], row[NAME], RESTATING * max(row[GLOSS], row[INVERSE], row[IMPLIED]))
                if kind == CLASS:
                    yield position, Use("class", place, own + 0.01)
                    continue
                yield position, Use("relation", place, own, "" if kind == LINK else "far")
                yield position, Use("class", place, RESTATING * row[FAR_CLASS], "far")
                yield position, Use("class", place, RESTATING * row[NEAR_CLASS] - 0.01, "near")


def _is_superlative(token: Token) -> bool:
    degree = adjectives.superlative(token.key)
    return degree is not None and degree.is_listed and token.key.endswith("est")


def _cued(token: Token, kinds: list[int], uses: dict[int, Use]) -> int | None:
    """The place of an operation that the word asks for. Of several, it is one that no other word has taken."""
    if token.is_negation:
        denied = [place for place, kind in enumerate(kinds) if kind in (Op.NOT, Op.AT_MOST, Op.AT_LEAST)]
        return min(denied, key=kinds.__getitem__, default=None)
    degree, taken = adjectives.degree(token.key), {use.step for use in uses.values()}
    is_greater = degree.greater if degree else GREATER.get(token.key)
    places = [
        place
        for place, kind in enumerate(kinds)
        if not {token.key, token.lemma}.isdisjoint(_CUES.get(kind, ())) or (degree and kind in _GRADED)
    ]
    against = {True: Op.SHOW_MINIMUM, False: Op.SHOW_MAXIMUM, None: None}[is_greater]
    return min(
        places, key=lambda place: (kinds[place] == against, kinds[place] in SHOWS and place in taken), default=None
    )


def mentions(index: Index, found: Candidates, steps: Sequence[int], uses: dict[int, Use]) -> tuple[Mention, ...]:
    tokens = found.phrase.tokens
    merged: list[Mention] = []
    for position, use in uses.items():
        token = tokens[position]
        mention = Mention(token.start, token.end, use.role, _iri(index, found, steps[use.step] - OPS, use))
        before = uses.get(position - 1)
        is_parted = use.role == "unused" or (use.role != "entity" and token.after_break)
        if before and before.role == use.role and (before.step == use.step or use.role == "operator") and not is_parted:
            mention = replace(mention, start=merged.pop().start)
        merged.append(mention)
    return tuple(merged)


def _iri(index: Index, found: Candidates, element: int, use: Use) -> str | None:
    if use.restates or use.role in ("operator", "unused"):
        return None
    if use.role == "relation":
        return index.predicates[found.links[element] // 2].iri
    if use.role == "class":
        return index.classes[found.classes[element - found.starts[1]]].iri
    named = found.named[element - found.starts[2]]
    return None if named.match.source == "literal" or named.held_by else str(index.term(named.nodes[0]))
