"""`keyword:label` for a blank node, which the index does not hold and a table cannot name."""

from collections.abc import Sequence

from rdflib import Literal

from qga.sparql import term_text
from qga.sparql.blanks import name_pattern
from qga.sparql.syntax import iri_text
from qga_plugin.rewriting.blocks import Block

_NO_NAME = '"z"'
"""It sorts after every key, as those start with a digit."""
_PLACE_DIGITS = 4


def with_blank_labels(
    select: str, names: Sequence[str], answer: str, block: Block, predicates: Sequence[str], prefix: str
) -> str:
    """The rows of a SELECT of `names`, with the label of each blank answer in the variable `prefix` + "name".

    Of several labels, it takes the one that `qga.tabulation.blank_names` would.
    """
    predicate, text, key, best = (f"?{prefix}{name}" for name in ("np", "nt", "nk", "nb"))
    places = [(f"{predicate} = {iri_text(iri)}", f'"{place:0{_PLACE_DIGITS}}"') for place, iri in enumerate(predicates)]
    rank = f"CONCAT({_distance(text, block)}, {_first(places, _NO_NAME)}, STR({text}))"
    is_name = f'BOUND({text}) && REGEX(STR({text}), "[^ ]")'
    body = f"{{ {select} }} {name_pattern(f'?{answer}', predicates, predicate, text)}"
    body += f" BIND(IF({is_name}, {rank}, {_NO_NAME}) AS {key})"
    head = " ".join(f"?{name}" for name in names)
    grouped = f"SELECT {head} (MIN({key}) AS {best}) WHERE {{ {body} }} GROUP BY {head}"
    name = f"IF({best} = {_NO_NAME}, ?{prefix}unbound, SUBSTR({best}, {_PLACE_DIGITS + 2}))"
    return f"SELECT {head} ({name} AS ?{prefix}name) WHERE {{ {{ {grouped} }} }}"


def _distance(text: str, block: Block) -> str:
    """A digit for how far the language of a text is from that of the keywords."""
    first, *others = dict.fromkeys((keywords.language or "en").lower() for keywords in block.searches)
    own = f"LCASE(LANG(?{block.keywords}))"
    wanted = f'IF({own} = "", "en", {own})' if others else term_text(Literal(first))
    tag = f"LCASE(LANG({text}))"
    tests = [
        f"{tag} = {wanted}",
        f"{_primary(tag)} = {_primary(wanted)}",
        f'{tag} = "en"',
        f'{_primary(tag)} = "en"',
        f'{tag} = "" || {tag} = "mul"',
    ]
    return _first([(test, f'"{number}"') for number, test in enumerate(tests)], f'"{len(tests)}"')


def _primary(tag: str) -> str:
    return f'STRBEFORE(CONCAT({tag}, "-"), "-")'


def _first(cases: Sequence[tuple[str, str]], otherwise: str) -> str:
    return "".join(f"IF({test}, {value}, " for test, value in cases) + otherwise + ")" * len(cases)
