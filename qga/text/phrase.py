"""Keywords as tokens, with the user's hints: commas, quotes, capitals and pinned IRIs."""

import re
from dataclasses import dataclass

from qga.errors import KeywordError
from qga.settings import MAX_CHARACTERS, MAX_WORDS
from qga.text.english import FUNCTION_WORDS, NEGATIONS, REQUESTS, lemma
from qga.text.keys import name_key

_TOKEN = re.compile(
    r"""<(?P<iri>[A-Za-z][A-Za-z0-9+.-]*:[^\s<>]*)>
    | (?P<bare>(?:https?://|urn:)[^\s<>"]*[^\s<>",;.?])
    | (?P<sign>[<>]=?)
    | (?P<number>\d{4}-\d\d(?:-\d\d)? | (?:(?<!\S)-)?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)? | (?<!\S)-?\.\d+) (?!\w)
    | [^\W\d_](?:\.[^\W\d_])+(?!\w)
    | [^\s!-&(-/:-@\[-`{-~\u2010-\u2017\u201a-\u206f«»、。，]+
    """,
    re.VERBOSE,
)
_QUOTED = re.compile(r'"[^"]*"|“[^”]*”|«[^»]*»')
# As in "Delft <Fayence>" and "Meyer <1900-1950>", but not "age <30 height>170".
_BRACKETED = re.compile(r"<(?:[^\W\d_][^<>]*(?<!\s)>|\d[^<>]*(?<!\s)>(?!\s*[\d=]))")
_BREAK = re.compile(r'[,;"“”«»、，]')
_POSSESSIVE = re.compile(r"['’]s$", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Token:
    start: int
    end: int
    text: str
    key: str
    lemma: str
    is_function: bool = False
    is_negation: bool = False
    is_number: bool = False
    after_break: bool = False
    is_quoted: bool = False
    is_capitalised: bool = False
    """Only where that is a choice: not at the start of a sentence, nor when every word is."""
    iri: str | None = None
    after_dash: bool = False


@dataclass(frozen=True)
class Phrase:
    text: str
    language: str | None
    tokens: tuple[Token, ...]

    @property
    def is_foreign(self) -> bool:
        return (self.language or "en").partition("-")[0] != "en"

    def words(self, start: int, end: int) -> str:
        """The typed text of these tokens."""
        return self.text[self.tokens[start].start : self.tokens[end - 1].end]


def parse(keywords: str, language: str | None = None) -> Phrase:
    if len(keywords) > MAX_CHARACTERS:
        raise KeywordError(f"the keywords have {len(keywords):,} characters; the limit is {MAX_CHARACTERS:,}")
    if not keywords.strip():
        raise KeywordError('the keywords are empty; give a few words, such as "capital Canada"')
    matches = [match for match in _TOKEN.finditer(keywords) if match.lastgroup or name_key(match[0])]
    brackets = {place for pair in _BRACKETED.finditer(keywords) for place in (pair.start(), pair.end() - 1)}
    matches = [match for match in matches if not (match["sign"] and match.start() in brackets)]
    if len(matches) > MAX_WORDS:
        raise KeywordError(f"the keywords have {len(matches)} words; the limit is {MAX_WORDS}")
    quotes = [range(*quote.span()) for quote in _QUOTED.finditer(keywords)]
    capitals_tell = any(match[0].islower() for match in matches)
    tokens: list[Token] = []
    for match in matches:
        text, start = match[0], match.start()
        iri = match["iri"] or match["bare"]
        key = match["sign"] or ("" if iri else name_key(text))
        quoted = any(start in quote for quote in quotes)
        function = bool(match["sign"]) or _is_function(key, text, tokens, len(matches))
        tokens.append(
            Token(
                start,
                match.end(),
                text,
                key,
                lemma=key[:-1] if _POSSESSIVE.search(text) else lemma(key),
                is_function=function,
                is_negation=key in NEGATIONS,
                is_number=match["number"] is not None,
                after_break=bool(tokens and _BREAK.search(keywords, tokens[-1].end, start)),
                is_quoted=quoted,
                is_capitalised=capitals_tell and text[0].isupper() and (bool(tokens) or not function),
                iri=iri,
                after_dash=bool(tokens) and keywords[tokens[-1].end : start].strip() in ("-", "\u2013"),
            )
        )
    return Phrase(keywords, language.lower() if language else None, tuple(tokens))


def _is_function(key: str, text: str, before: list[Token], count: int) -> bool:
    if (
        text.isupper()
        and len(text) > 1
        and key in ("it", "who", "in", "or", "me", "as", "at", "be", "can", "am", "ms", "mr", "dr")
    ):
        return False  # A code or an acronym.
    if key in REQUESTS:
        return count > 1 and all(token.is_function for token in before)
    return key in FUNCTION_WORDS or (key == "us" and bool(before) and before[-1].key in REQUESTS)
