"""Just enough English to put a graph's labels into a sentence. None of it takes part in reading keywords."""

import re
from typing import Literal, NamedTuple

_PREPOSITION = re.compile(r"\b(about|after|as|at|before|by|for|from|in|into|of|on|over|through|to|under|with|within)\b")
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


class Relation(NamedTuple):
    """A predicate's label, by how it joins its subject S to its object O."""

    grammar: Literal["noun", "verb", "past", "complement"]
    """As in: the `capital` of S is O; S will `flow through` O; S `influenced` O; S is `located in` O."""
    text: str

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
    if rest and first in ("has", "have"):
        return Relation("noun", rest)
    if rest and first in ("is", "was"):
        return Relation("complement", rest)
    if rest and first == "in":
        return Relation("complement", label)
    if rest and _PREPOSITION.fullmatch(label.rpartition(" ")[2]):
        if not _ends_as_plural(first):
            return Relation("complement", label)
        # "flows through" is a verb, but "countries spoken in" a noun.
        is_noun = re.match(r"\w+e[dn] ", rest)
        return Relation("noun", label) if is_noun else Relation("verb", f"{_without_s(first)} {rest}")
    if label in _VERBS:
        return Relation("verb", _VERBS[label])
    if re.fullmatch(r"[a-z]{3,}[^e]ed", label):
        return Relation("past", label)
    return Relation("noun", label)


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
    vowel_sound = re.match(r"(?!uni|us[aeu]|eu|one\b)[aeiou]|hour|hono", noun.lower())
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
