"""Just enough English to put a graph's labels into a sentence. None of it takes part in reading keywords."""

import re
from typing import Literal, NamedTuple

from qga.table import thing_had
from qga.text.english import is_participle, word_set

_PREPOSITION = re.compile(r"\b(about|after|as|at|before|by|for|from|in|into|of|on|over|through|to|under|with|within)\b")
_OPEN_ENDING = re.compile(r"\b(a|an|above|against|around|behind|below|beside|between|inside|like|near|than|via)$")
_IRREGULAR_PLURALS = {"child": "children", "man": "men", "person": "people", "woman": "women", "wife": "wives"}
# Nothing in its spelling tells the verb "borders" from the noun "awards", or "starring" from "rating".
_VERBS = {
    form: verb
    for verb, forms in {
        "border": ("borders", "bordering"),
        "cite": ("cites", "citing"),
        "contain": ("contains", "containing"),
        "cross": ("crosses", "crossing"),
        "depict": ("depicts", "depicting"),
        "employ": ("employs", "employing"),
        "follow": ("follows", "following"),
        "include": ("includes", "including"),
        "know": ("knows",),
        "manage": ("manages",),
        "own": ("owns",),
        "portray": ("portrays", "portraying"),
        "precede": ("precedes", "preceding"),
        "require": ("requires",),
        "star": ("starring",),
        "teach": ("teaches",),
        "use": ("uses", "using"),
    }.items()
    for form in forms
}
# These stand first in a label such as "speaks language". One that is as often a noun, such as "offers", is left out.
_LEADING_VERBS = {form: verb for form, verb in _VERBS.items() if form.endswith("s")} | {
    f"{verb}s": verb
    for verb in word_set(
        "accept affect allow attend belong cause create define depend describe develop exclude implement involve live"
        " mention operate prevent produce provide receive refer regulate represent sell serve speak treat write"
    )
}


class Relation(NamedTuple):
    """A predicate's label, by how it joins its subject S to its object O."""

    grammar: Literal["noun", "verb", "past", "complement"]
    """As in: the `capital` of S is O; S will `flow through` O; S `influenced` O; S is `located in` O."""
    text: str
    role: str = ""
    """What a verb's label calls O: "language" in "speaks language"."""

    def said_of(self, *, many: bool, negated: bool) -> str:
        """The words between S and O, for all but a noun."""
        if self.grammar == "complement":
            return f"{be(many=many, negated=negated)} {self.text}"
        if self.grammar == "past":
            return f"never {self.text}" if negated else self.text
        if negated:
            return f"{'do' if many else 'does'} not {self.text}"
        verb, space, rest = self.text.partition(" ")
        return self.text if many else _with_s(verb) + space + rest


def relation(label: str) -> Relation:
    first, _, rest = label.partition(" ")
    ends_openly = bool(_PREPOSITION.fullmatch(label.rpartition(" ")[2]))
    if (noun := thing_had(label)) != label and (first in ("has", "have") or not ends_openly):
        return Relation("noun", noun)
    if rest and first in ("is", "was"):
        is_flag = not _PREPOSITION.search(rest) and not _OPEN_ENDING.search(rest)
        return Relation("noun", f"“{label}” value") if is_flag else Relation("complement", rest)
    if rest and first == "in":
        return Relation("complement", label)
    if rest and ends_openly:
        if not _ends_as_plural(first):
            return Relation("complement", label)
        # "flows through" is a verb, but "countries spoken in" a noun.
        is_noun = re.match(r"\w+e[dn] ", rest)
        return Relation("noun", label) if is_noun else Relation("verb", f"{_without_s(first)} {rest}")
    # "causes of death" and "lives lost" are nouns.
    if rest and first in _LEADING_VERBS and not rest.startswith("of ") and not is_participle(rest):
        particle = found[0] if (found := _PREPOSITION.match(rest)) else ""
        return Relation("verb", f"{_LEADING_VERBS[first]} {particle}".strip(), rest.removeprefix(particle).strip())
    if label in _VERBS:
        return Relation("verb", _VERBS[label])
    if re.fullmatch(r"[a-z]{3,}[^e]ed", label):
        return Relation("past", label)
    return Relation("noun", label)


def flag_text(label: str, *, many: bool, negated: bool) -> str:
    """What is said of a thing for which a predicate of truth values holds: "is vegetarian", "has no garden"."""
    first, _, rest = label.partition(" ")
    if rest and first in ("is", "was"):
        return f"{be(many=many, negated=negated)} {rest}"
    if rest and first in ("has", "have") and not rest.startswith("been "):
        return having(rest, many=many, negated=negated)
    if first in _LEADING_VERBS:
        return Relation("verb", f"{_LEADING_VERBS[first]} {rest}".strip()).said_of(many=many, negated=negated)
    is_state = relation(label).grammar in ("past", "complement")
    return f"{be(many=many, negated=negated)} {label if is_state else f'marked “{label}”'}"


def having(noun: str, *, many: bool, negated: bool) -> str:
    some = noun if is_plural(noun) else with_article(noun)
    return f"{'have' if many else 'has'} {f'no {noun}' if negated else some}"


def be(*, many: bool, negated: bool = False) -> str:
    return ("are" if many else "is") + (" not" if negated else "")


def plural(noun: str) -> str:
    """Inflects the head word: "bodies of water"."""
    if len(alternatives := re.split(" or (?=[A-Z])", noun)) > 1:
        return " or ".join(map(plural, alternatives))
    head, tail = _split_after_head(noun)
    before, space, word = head.rpartition(" ")
    if irregular := _IRREGULAR_PLURALS.get(word.lower()):
        word = word[0] + irregular[1:]
    elif re.search("[a-z]$", word) and not _ends_as_plural(word):
        word = _with_s(word)
    return before + space + word + tail


def is_plural(noun: str) -> bool:
    return _ends_as_plural(_split_after_head(noun)[0])


def with_article(noun: str) -> str:
    if is_plural(noun) and not noun.endswith(("series", "species")):
        return f"one of the {noun}"
    vowel_sound = re.match(r"(?!uni|us[aeu]|eu|one\b)[aeiou]|hour|hono", noun.lower().lstrip("“"))
    return f"{'an' if vowel_sound else 'a'} {noun}"


def listed(parts: list[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else "".join(parts)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def class_name(label: str) -> str:
    """A class is told by its capital, and so is each of two: "Physicist or Chemist"."""
    return " or ".join(map(capitalised, label.split(" or ")))


def _split_after_head(noun: str) -> tuple[str, str]:
    found = re.search(rf" (\(|{_PREPOSITION.pattern})", noun)
    return (noun[: found.start()], noun[found.start() :]) if found else (noun, "")


def _ends_as_plural(word: str) -> bool:
    return word.endswith("s") and not word.endswith(("ss", "us", "is"))


def _with_s(word: str) -> str:
    if re.search("[^aeiou]y$", word):
        return f"{word[:-1]}ies"
    return word + ("es" if word.endswith(("s", "x", "z", "ch", "sh")) or word in ("go", "do") else "s")


def _without_s(verb: str) -> str:
    if re.search("..ies$", verb):
        return f"{verb[:-3]}y"
    return verb[:-2] if verb.endswith(("sses", "xes", "ches", "shes", "oes")) else verb[:-1]
