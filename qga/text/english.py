"""What the engine knows of English words, apart from any graph."""

from functools import lru_cache

import simplemma

CACHED_WORDS = 1 << 16


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


AUXILIARIES = word_set("is are was were am do does did has have had can could will would should")
PREPOSITIONS = word_set("of in on at to for from by with into onto through about as within upon across along via")
HONORIFICS = word_set("dr mr mrs ms prof")
FUNCTION_WORDS = (
    AUXILIARIES
    | PREPOSITIONS
    | HONORIFICS
    | word_set("a an the this that these those some any all each every both there here also ever please")
    | word_set("be been being having and or but than then so if s during between among")
    | word_set("i me my we our you your he him his she her it its they them their")
    | word_set("what whats which who whos whom whose where wheres when how why")
)
REQUESTS = word_set("give list show tell find name get return select display retrieve calculate compute")
"""Function words only where they open the keywords."""
NEGATIONS = word_set(
    "not no non never without except excluding neither nor none cannot lacking"
    " isnt arent wasnt werent dont doesnt didnt hasnt havent hadnt cant wont"
)
VAGUE_KINDS = word_set("type kind sort")
KIND_NOUNS = VAGUE_KINDS | word_set("style form category genre class")
"""Each of the vague ones may stand for any of these."""
LIGHT_WORDS = VAGUE_KINDS | word_set(
    "thing stuff people person number main major other different various exactly current currently now today"
    " go get come make take use call name list know say see like up out"
)
"""Lemmas that say little beside the other words of a question."""
UNITS = word_set(
    "km kilometre kilometer metre meter mile foot cm mm inch gram kg kilogram ton tonne pound euro dollar minute hour"
)
TEXT_CUES = word_set(
    "contain include start begin end substring string letter word like prefix suffix mention character phrase match"
)
"""Lemmas that may ask for a part of a text."""
COUNTING_NOUNS = word_set("total number num count amount value")
"""In the name of a property, they add little to the rest: a population total is a population."""

# Longest first. What is left is no word, only a sign that two words are kin: director, directed, direction.
_SUFFIXES = (
    "ational ations ation ated ating ship ment ance ence ical ate ion ing ity ist ism ous ant ent er or ed al ic"
)
_SHORTEST_STEM = 3
_IRREGULAR_KIN = {"born": "birth", "die": "death", "dead": "death", "marry": "marriage", "weigh": "weight"}
_BRITISH_ENDINGS = {"isation": "ization", "ise": "ize", "our": "or", "tre": "ter", "gramme": "gram", "ence": "ense"}


@lru_cache(CACHED_WORDS)
def lemma(word: str) -> str:
    """
    >>> lemma("wrote"), lemma("wives"), lemma("us")
    ('write', 'wife', 'us')
    """
    if len(word) < 3 or not word.isalpha():
        return word
    if word.endswith("ives") and is_word(singular := word[:-3] + "fe") and word != "lives":
        return singular
    found: str = simplemma.lemmatize(word, lang="en").lower()
    if found == word and word.endswith("s") and not word.endswith("ss") and not is_word(word):
        return word[:-1]
    return found


@lru_cache(CACHED_WORDS)
def stem(word: str) -> str:
    """
    >>> {stem(word) for word in ("director", "directed", "directs")}
    {'direct'}
    """
    base = _IRREGULAR_KIN.get(lemma(word), lemma(word))
    for suffix in _SUFFIXES.split():
        if base.endswith(suffix) and len(base) - len(suffix) >= _SHORTEST_STEM + (suffix not in ("er", "or", "ing")):
            base = base.removesuffix(suffix)
            break
    if len(base) > _SHORTEST_STEM and (base[-1] in "ey" or base[-1] == base[-2]):
        return base[:-1]
    return base


@lru_cache(CACHED_WORDS)
def is_word(word: str) -> bool:
    """Whether the dictionary has it, as a common word or as a name."""
    return word.isalpha() and bool(simplemma.is_known(word, lang="en"))


@lru_cache(CACHED_WORDS)
def is_common(word: str) -> bool:
    """Whether the dictionary has it in lower case."""
    return is_word(word) and simplemma.lemmatize(word, lang="en").islower()


def american(word: str) -> str:
    """
    >>> american("organisation"), american("colour"), american("theatre"), american("tour")
    ('organization', 'color', 'theater', 'tour')
    """
    for british, spelled in _BRITISH_ENDINGS.items():
        if word.endswith(british) and len(word) > len(british) + 2:
            return word.removesuffix(british) + spelled
    return word


def is_plural(word: str) -> bool:
    return word.endswith("s") and lemma(word) != word


def is_participle(word: str) -> bool:
    """A verb form that no noun shares, as in "directed", "starring" and "wrote"."""
    return word.endswith(("ed", "ing", "born")) or (
        lemma(word) != word and not word.endswith(("s", "est", "men", "ren", "a", "i"))
    )


def can_be_verb(word: str) -> bool:
    return not word.endswith(("er", "or")) and is_word(lemma(word).removesuffix("e") + "ed")


def compound_head(word: str) -> str | None:
    """
    >>> compound_head("screenwriters"), compound_head("capital")
    ('writer', None)
    """
    word = lemma(word)
    return next(
        (word[cut:] for cut in range(4, len(word) - 3) if is_common(word[:cut]) and is_common(word[cut:])), None
    )


def unglued(word: str) -> list[str]:
    """The two words that an unknown one runs together, as property names do.

    >>> unglued("postalabbreviation"), unglued("capital")
    (['postal', 'abbreviation'], ['capital'])
    """
    if len(word) >= 7 and not is_word(word):
        if word.endswith(("by", "of", "in", "to")) and is_common(word[:-2]):
            return [word[:-2], word[-2:]]
        for cut in sorted(range(3, len(word) - 2), key=lambda cut: abs(2 * cut - len(word))):
            if is_common(word[:cut]) and is_common(word[cut:]):
                return [word[:cut], word[cut:]]
    return [word]
