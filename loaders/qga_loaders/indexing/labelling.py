"""Which predicates name their subjects: those that the profile lists, and those that the data shows to.

labels(term, text, form)            each term's names under the best labelling predicate that it has
aliases(term, text, form, code)     its other names, and its codes
"""

from dataclasses import dataclass
from typing import NamedTuple

from rdflib import RDFS

from qga.text.keys import key_words, split_iri
from qga_loaders.indexing.encoding import Encoding, Shape
from qga_loaders.indexing.glossary import Glossary
from qga_loaders.indexing.tables import Tables, among, rows, upload_rows
from qga_loaders.profiles import Profile

MOSTLY = 0.9
DISTINCTIVE = 0.5
"""The distinct values per triple that a title needs. Job titles repeat; the titles of books do not."""
FEWEST_CODES = 3
LONGEST_CODE = 48

_NAME = {"name", "label", "nom", "nombre", "nome", "naam", "namn", "navn", "nazwa", "nazev", "bezeichnung", "libelle"}
_TITLE = {"title", "titel", "titre", "titulo", "titolo", "headline", "caption", "designation", "denomination"}
_MAIN = {"full", "display", "pref", "preferred", "common", "official", "legal", "primary", "english", "en"}
_OTHER = {"alt", "alternate", "alternative", "other", "short", "long", "former", "old", "local", "native", "trade"}
_OTHER |= {"trading", "birth", "maiden", "nick", "ascii", "scientific", "also", "known"}
_ALIAS = {"alias", "aliases", "aka", "nick", "nickname", "synonym", "synonyms", "pseudonym", "altname", "shortname"}
_GIVEN = {"firstname", "givenname", "forename", "fname", "vorname", "prenom"}
_FAMILY = {"lastname", "familyname", "surname", "lname", "nachname"}
_CODE = {"id", "identifier", "code", "number", "no", "nr", "key", "sku", "isbn", "ean", "gtin", "ticker", "symbol"}
_CODE |= {"abbreviation", "abbr", "abbrev", "acronym", "iso", "login", "username", "ref", "reference"}
_FILLERS = {"has", "is", "as", "the", "of"}

_NUMBERED = "[0-9][^/#]*/?$"
_CODE_LIKE = r"^([^ /]*[0-9@][^ /]*|[A-Z][A-Z0-9./_-]*|[a-z][a-z])\z"

_COMPOSED = -1
"""Stands for a predicate in the names that are put together from a given name and a family name."""


class Usage(NamedTuple):
    """How a predicate's literals look. The last three are shares of its triples."""

    number: int
    words: list[str]
    triples: int
    distinct: float
    text: float
    coded: float


@dataclass(frozen=True)
class Labelling:
    labels: list[str]
    """Predicates that do nothing but label, best first."""
    names: set[str]
    """Relations whose values name their own subject, and so are not nodes."""


def find_labelling(tables: Tables, encoding: Encoding, profile: Profile) -> Labelling:
    sublabels = _subproperties(tables, encoding, profile, profile.labels)
    subaliases = _subproperties(tables, encoding, profile, profile.aliases + profile.other_names)
    usages = _usages(tables, encoding, profile) if profile.find_names else {}
    stated = encoding.present(profile.labels)
    main = [iri for iri, usage in usages.items() if usage.text >= DISTINCTIVE and _is_main_name(usage.words)]
    other = [iri for iri, usage in usages.items() if usage.text >= DISTINCTIVE and _is_other_name(usage.words)]
    codes = encoding.present(profile.codes)
    codes += [iri for iri, usage in usages.items() if iri not in main + other and _is_code(usage)]
    other += [*encoding.present(profile.other_names), *(iri for iri in sublabels + subaliases if iri not in main)]
    rest = {iri: usage for iri, usage in usages.items() if iri not in main + other + codes}
    sure = [encoding.predicates[iri] for iri in stated + main]
    ranked = [*sure, _COMPOSED, *_possible_labels(tables, rest)]
    ranked += [encoding.predicates[iri] for iri in sublabels if iri not in main + subaliases]

    _rank_labels(tables, ranked, usages)
    shares = dict(rows(tables, _SHARE_BEST)) if len(ranked) > len(sure) + 1 else {}
    found = [iri for iri, usage in rest.items() if shares.get(usage.number, 0) >= MOSTLY and _says_name(usage.words)]
    tables.store("labels", "SELECT s AS term, text, form FROM labelling JOIN best USING (s, place)")
    tables.store(
        "aliases",
        f"""SELECT s AS term, text, form, false AS code FROM labelling ANTI JOIN best USING (s, place)
        WHERE place <= {len(sure)}
        UNION ALL SELECT s, text, form, p IN {encoding.numbers(codes)} FROM literals
        WHERE p IN {encoding.numbers([*profile.aliases, *other, *codes])} AND shape <> {Shape.LONG_TEXT}""",
    )
    tables.drop("best")
    return Labelling(stated + main + found, {*other, *codes})


def _subproperties(tables: Tables, encoding: Encoding, profile: Profile, parents: tuple[str, ...]) -> list[str]:
    """The predicates below these, at any depth, to which the profile gives no part of their own."""
    declared = rows(
        tables,
        f"""SELECT a.term AS child, b.term AS parent FROM links JOIN terms a ON s = a.id JOIN terms b ON o = b.id
        WHERE p IN {encoding.numbers([str(RDFS.subPropertyOf)])}""",
    )
    found = set(parents)
    while below := {child for child, parent in declared if parent in found} - found:
        found |= below
    return encoding.present(sorted(found - profile.structural.union(profile.other_names, profile.codes)))


def _usages(tables: Tables, encoding: Encoding, profile: Profile) -> dict[str, Usage]:
    listed = profile.structural.union(profile.other_names, profile.codes, profile.comments, profile.axioms)
    iris = list(encoding.predicates)
    measured = rows(
        tables,
        f"""SELECT p, count(*), count(DISTINCT text), count(*) FILTER (WHERE shape <= {Shape.TEXT}),
            count(*) FILTER (WHERE shape = {Shape.SHORT_TEXT} AND length(text) <= {LONGEST_CODE}
                AND regexp_like(text, '{_CODE_LIKE}'))
        FROM literals ANTI JOIN schema_terms ON s = term WHERE p NOT IN {encoding.numbers(listed)}
        GROUP BY p ORDER BY p""",
    )
    # The words of a predicate such as P17 are those of its label.
    glossary = Glossary(tables, profile, encoding.present(profile.labels), (iris[number] for number, *_ in measured))
    return {
        iris[number]: Usage(number, _words(glossary.own_words(iris[number])), triples, *(n / triples for n in parts))
        for number, triples, *parts in measured
    }


def _words(text: str) -> list[str]:
    return [word for word in key_words(text) if word not in _FILLERS]


def _is_main_name(words: list[str]) -> bool:
    return words == ["fullname"] or (not _NAME.isdisjoint(words) and (_NAME | _MAIN).issuperset(words))


def _is_other_name(words: list[str]) -> bool:
    vocabulary = _NAME | _TITLE | _MAIN | _OTHER | _ALIAS
    marked = not _ALIAS.isdisjoint(words) or (len(words) > 1 and not _OTHER.isdisjoint(words))
    return marked and vocabulary.issuperset(words)


def _says_name(words: list[str]) -> bool:
    return bool(words) and words[-1] in _NAME | _TITLE


def _is_code(usage: Usage) -> bool:
    if usage.distinct < MOSTLY or _says_name(usage.words):
        return False
    if usage.words and (usage.words[-1] in _CODE or usage.words[0] == "iso"):
        return True
    return usage.coded >= MOSTLY and usage.triples >= FEWEST_CODES


def _possible_labels(tables: Tables, usages: dict[str, Usage]) -> list[int]:
    """Predicates such as cityName or title, which label the subjects that have nothing better. The likeliest first."""
    possible = [
        usage
        for usage in usages.values()
        if _says_name(usage.words)
        and "".join(usage.words) not in _GIVEN | _FAMILY | {"middlename"}
        and min(usage.text, usage.distinct) >= DISTINCTIVE
    ]
    if not possible:
        return []
    kinds: dict[int, set[str]] = {usage.number: set() for usage in possible}
    for number, iri in rows(
        tables,
        f"""SELECT p, term FROM (SELECT DISTINCT p, c FROM literals JOIN typed USING (s) WHERE p IN {among(kinds)}) k
        JOIN terms ON c = id""",
    ):
        kinds[number].update(_words(split_iri(iri)))

    def likelihood(usage: Usage) -> tuple[bool, bool, float]:
        # Of a country's countryName and capitalName, the first is its own.
        qualifiers = set(usage.words[:-1])
        return bool(qualifiers & kinds[usage.number]), not qualifiers, usage.distinct

    # The name of something else is no label for a subject whose IRI spells its own.
    numbered = dict(
        rows(
            tables,
            f"""SELECT p, count(*) FILTER (WHERE blank OR regexp_like(term, '{_NUMBERED}')) / count(*)
            FROM literals JOIN terms ON s = id WHERE p IN {among(kinds)} GROUP BY p""",
        )
    )
    ranked = sorted(possible, key=likelihood, reverse=True)
    return [usage.number for usage in ranked if any(likelihood(usage)[:2]) or numbered[usage.number] >= DISTINCTIVE]


def _rank_labels(tables: Tables, ranked: list[int], usages: dict[str, Usage]) -> None:
    """labelling(s, p, place, text, form), and best(s, place) with each subject's least place."""
    given, family = (
        among(usage.number for usage in usages.values() if "".join(usage.words[-2:]) in words)
        for words in (_GIVEN, _FAMILY)
    )
    upload_rows(tables, "places", enumerate(ranked), place=int, p=int)
    tables.store(
        "composed",
        f"""SELECT DISTINCT s, {_COMPOSED} AS p, a.text || ' ' || b.text AS text, a.form
        FROM literals a JOIN literals b USING (s)
        WHERE a.p IN {given} AND b.p IN {family} AND a.shape = {Shape.SHORT_TEXT} AND b.shape = {Shape.SHORT_TEXT}
            AND a.form = b.form""",
    )
    tables.view(
        "labelling",
        f"""SELECT s, p, place, text, form FROM (
            SELECT s, p, text, form FROM literals WHERE shape <> {Shape.LONG_TEXT} AND replace(text, ' ', '') <> ''
            UNION ALL SELECT s, p, text, form FROM composed
        ) texts JOIN places USING (p)""",
    )
    tables.store("best", "SELECT s, min(place) AS place FROM labelling GROUP BY s")


_SHARE_BEST = """
    SELECT p, count(*) FILTER (WHERE l.place = b.place) / count(*) FROM labelling l JOIN best b USING (s) GROUP BY p"""
