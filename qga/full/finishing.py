"""Moves that end a graph, with the head as its answer: what is asked of it, and what the unspent words cost."""

import math
from collections.abc import Iterator

from qga.full.bonds import Bonds
from qga.full.clues import Clues
from qga.full.outlook import SURPRISE_UNIT
from qga.full.pricing import FREE, Charge
from qga.full.steps import FRESH, Anchor, Attach, Equate, Finish, Form, Move, State
from qga.text.english import LIGHT_WORDS, is_plural
from qga.text.operators import positions

MOSTLY = 0.5
SURE_LIKENESS = 0.6


def finishes(clues: Clues, bonds: Bonds, state: State) -> Iterator[Move]:
    head, links = state.head, clues.links
    if not state.spent:
        return
    if head.anchor is None and head.depth > 1 and not state.spent & clues.quantifying:
        return  # A chain that starts from nothing in particular asks for no more than its last link does.
    numeric = head.came_by is not None and links.to_number[head.came_by.link] > MOSTLY
    for form, tokens, charge in _forms(clues, state, numeric):
        if head.came_by and links.to_mediator[head.came_by.link] and form != "count":
            continue
        left = [
            position
            for position in positions(clues.content | clues.needed)
            if not (state.spent | tokens) >> position & 1
        ]
        rests = [state.rests[position] for position in left]
        unused = sum(rest.role == "unused" for rest in rests)
        doubtful = unused + sum(0 < rest.likeness < SURE_LIKENESS for rest in rests)
        if head.anchor is None and head.came_by and head.came_by.word in clues.words:
            doubtful += clues.word[clues.words.index(head.came_by.word), head.came_by.link] < SURE_LIKENESS
        if doubtful and not _is_whole(state, form, clues):
            continue
        if _is_guess(clues, state, left):
            continue
        if unused > max(1, (state.spent & clues.content).bit_count() + len(rests) - unused):
            continue
        if doubtful and (form == "predicates" or (form == "boolean" and clues.operators.asked != "whether")):
            continue
        answer = FREE if form in ("boolean", "predicates") else _answer(clues, state)
        split = bonds.charge(state.rests, head.pivot)
        yield Move(Finish(form), tokens, (charge, answer, split, *(rest.charge for rest in rests)))


def _is_whole(state: State, form: Form, clues: Clues) -> bool:
    """Whether the graph is a question by itself. A lone name, class or relation beside a lost word is only a guess."""
    stated = [move for move in state.moves() if move.tokens]
    is_specific = state.head.anchor is not None or form != "list" or state.spent & clues.quantifying
    return bool(is_specific) and len(stated) + (form != "list") >= 2


def _is_guess(clues: Clues, state: State, left: list[int]) -> bool:
    """Whether a telling word is lost, and the only link is far from its own word too, as in "X favourite colour"."""
    step = state.head.came_by
    if step is None or state.head.depth > 1 or state.head.stage > FRESH or clues.is_near(step.word, step.link):
        return False
    return any(state.rests[p].step is None and clues.tokens[p].lemma not in LIGHT_WORDS for p in left)


def _forms(clues: Clues, state: State, numeric: bool) -> Iterator[tuple[Form, int, Charge]]:
    head, step, charge = state.head, state.move.step, clues.tariff.charge
    whether = clues.operators.asked == "whether"
    if isinstance(step, Attach) and step.link is None:
        yield "predicates", 0, FREE
        return
    is_statement = isinstance(step, Equate) or (head.nodes and isinstance(step, Attach) and step.word is not None)
    if is_statement or (whether and not isinstance(step, Anchor)):
        yield "boolean", 0, charge(boolean_unasked=not whether, boolean_open=not is_statement and not head.nodes)
    if isinstance(step, Equate):
        return
    yield "list", 0, charge(answer_not_boolean=whether)
    is_several = head.depth > 1 or head.anchor is None
    for tokens, aggregate in clues.operators.aggregates:
        if tokens & state.spent:
            continue
        if numeric:
            # "How many people", "total area": the graph holds the number already.
            yield (
                "list",
                tokens,
                charge(
                    aggregate_held=aggregate == "count",
                    aggregate_skipped=is_several and (aggregate != "count" or head.size > 1.5),
                ),
            )
            if aggregate != "count" and is_several:
                yield aggregate, tokens, charge(aggregate_values=1)
        elif aggregate == "count":
            yield (
                "count",
                tokens,
                charge(count=1, count_name=bool(head.nodes), count_one=bool(head.came_by) and head.size <= 1),
            )


def _answer(clues: Clues, state: State) -> Charge:
    head, links, asked = state.head, clues.links, clues.operators.asked
    if head.nodes:
        assert head.anchor is not None
        is_bare = not len(clues.schema.index.traits(head.nodes[0])[0])
        is_alone = not (clues.content & ~head.anchor.tokens or asked) and not is_bare
        is_alone &= not any(token.after_break for token in clues.tokens) or "," in clues.schema.index.label(
            head.nodes[0]
        )
        last = clues.tokens[head.anchor.tokens.bit_length() - 1]
        return clues.tariff.charge(
            answer_name=not is_alone,
            answer_name_typed=not is_alone and head.anchor.match.source not in ("code", "acronym"),
            answer_name_literal=head.anchor.match.source == "literal",
            answer_name_plural=is_plural(last.key)
            and (head.anchor.match.way == "inflected" or not last.is_capitalised),
            answer_name_restated=sum(1 - state.rests[word].naming for word in positions(clues.content & ~state.spent)),
            answer_name_bare=is_bare,
            answer_name_who=asked == "who",
            answer_name_asked=asked not in (None, "who"),
        )
    open_words = clues.content & ~(head.anchor.tokens if head.anchor else 0) & ~clues.aggregating
    first = open_words & -open_words
    # "capital of the country of X" names its answer first, "X country capital" last.
    leads = first and (head.anchor is None or first < head.anchor.tokens)
    features: dict[str, float] = {
        "answer_not_first": bool(leads and first & head.earlier),
        "answer_unanchored": head.anchor is None and head.depth > 0 and not state.spent & clues.quantifying,
        "answer_broad": math.log1p(head.size) / SURPRISE_UNIT,
    }
    said = clues.content & ~(clues.aggregating | clues.quantifying | clues.negating | clues.operators.sharing)
    nouns = [
        word
        for word in positions(said)
        if state.rests[word].role != "entity" or not state.spent >> word & 1 or state.rests[word].naming
    ]
    leads = leads or bool(head.anchor and nouns and head.anchor.tokens >> nouns[0] & 1)
    if nouns:
        features["answer_unlike_first" if leads else "answer_unlike_last"] = _unnamed(clues, state, nouns, bool(leads))
        if leads and head.anchor and 1 << nouns[-1] > head.anchor.tokens and not clues.verbs[nouns[-1]]:
            # "films starring X genres": a chain that has passed its name may end in the answer too.
            features["answer_unlike_first"] *= (1 + _unnamed(clues, state, nouns, False)) / 2
    if head.came_by:
        link, word = head.came_by.link, head.came_by.word
        plural = word is not None and is_plural(clues.tokens[word].key)
        number, date, literal = links.to_number.item(link), links.to_date.item(link), links.to_literal.item(link)
        features |= {
            "bare_answer": word is None and head.stage == FRESH,
            "answer_date": date * (asked is None),
            "answer_number": number * (asked is None),
            "answer_text": max(0.0, literal - max(number, date)),
            "answer_plural_of_one": plural and head.size <= 1,
            "answer_singular_of_many": (word is not None and not plural) * math.log1p(head.size) / SURPRISE_UNIT,
        }
        if asked == "where" or (asked == "who" and word is None and head.stage == FRESH):
            features["answer_unshared"] = links.fan_out.item(link) / (
                links.fan_out.item(link) + links.fan_in.item(link)
            )
        if asked in clues.schema.answers_to and not (
            asked == "who" and word is not None and not clues.content >> word & 1
        ):
            features[f"answer_not_{asked}"] = 1 - clues.schema.answers_to[asked].item(link)
        elif asked == "number":
            features["answer_not_number"] = 1 - number
    elif asked in ("when", "number"):
        features[f"answer_not_{asked}"] = 1
    return clues.tariff.charge(**features)


def _unnamed(clues: Clues, state: State, nouns: list[int], leads: bool) -> float:
    """How badly the first noun, or else the last, says what the answer is."""
    word, *others = nouns if leads else nouns[::-1]
    token, rest = clues.tokens[word], state.rests[word]
    if clues.verbs[word]:
        return 0
    rests = [rest]
    # "official language", "main language": the noun may come second.
    if leads and others[:1] == [word + 1] and not clues.tokens[word + 1].after_break:
        following = state.rests[word + 1]
        if rest.step is following.step or (rest.step is None and token.lemma in LIGHT_WORDS):
            rests.append(following)
    return 1 - max(rest.naming * (rest.depth == state.head.depth) for rest in rests)
