"""What a search takes beside its keywords, as parameters of `/search` and flags of `qga-search`."""

import re

from qga_plugin.options import Option, chance, whole_number

_MOST_READINGS = 100
_MOST_ANSWERS = 2**31 - 1


def _language_tag(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*", text):
        raise ValueError("a language tag such as de or pt-BR")
    return text


RANK = Option("rank", 1, whole_number(1, _MOST_READINGS), "N", "answer from this reading (default: 1, the best)")
LIMIT = Option("limit", 100, whole_number(0, _MOST_ANSWERS), "N", "print at most this many answers (default: all)")
OFFSET = Option("offset", 0, whole_number(0, _MOST_ANSWERS), "N", "skip this many answers")
MIN_CONFIDENCE = Option("min_confidence", None, chance, "P", "give no answers from a less sure reading")
LANGUAGE = Option("language", None, _language_tag, "TAG", "prefer names and labels in this language, such as de")
