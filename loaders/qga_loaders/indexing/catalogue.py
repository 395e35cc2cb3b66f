"""The catalogue's entries for predicates and classes: what was measured, what is declared, and their names."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from qga.derived import derived
from qga.index import Class, Predicate
from qga.text.keys import name_key
from qga_loaders.indexing.agreement import Pair, true_equivalents, true_inverses
from qga_loaders.indexing.classes import FoundClass
from qga_loaders.indexing.encoding import Encoding
from qga_loaders.indexing.glossary import Glossary
from qga_loaders.indexing.standard_names import standard_names
from qga_loaders.indexing.tables import Tables, rows
from qga_loaders.profiles import Profile

MAX_TWINS = 8
"""A name that more predicates share, such as "value", says little about any of them."""

Declared = dict[str, list[str]]


def describe_schema(
    tables: Tables,
    encoding: Encoding,
    profile: Profile,
    label_predicates: list[str],
    measured: dict[str, dict[str, Any]],
    classes: list[FoundClass],
    *,
    of_vocabulary: set[str],
    is_ontology: bool,
) -> tuple[list[Predicate], list[Class]]:
    inverses, equivalents, domains, ranges = (
        _declared(tables, encoding, iris, mutual)
        for iris, mutual in (
            (profile.inverses, True),
            (profile.equivalents, True),
            (profile.domains, False),
            (profile.ranges, False),
        )
    )
    class_ids = {found.iri: number for number, found in enumerate(classes)}
    predicate_ids = {profile.describer(iri): number for number, iri in enumerate(measured)}
    glossary = Glossary(tables, profile, label_predicates, [*map(_namesake, measured), *inverses, *class_ids])
    present = frozenset(measured)
    standard = {iri: names for iri in measured if (names := standard_names(iri, present, is_ontology))}
    describers = [profile.describer(iri) for iri in measured]

    def pairs(declared: Declared) -> list[Pair]:
        return [(predicate_ids[one], other) for one in describers for other in _numbers(declared[one], predicate_ids)]

    def has_rivals(number: int) -> bool:
        """Whether it is declared the inverse of predicates that are not declared the same."""
        first, *rest = inverses[describers[number]]
        return not set(rest) <= set(equivalents[first])

    twins = [(one, other) for one, group in enumerate(_twins(glossary, map(_namesake, measured))) for other in group]
    same = _partners(true_equivalents(tables, [*twins, *pairs(equivalents)]))
    opposite = _partners(true_inverses(tables, pairs(inverses), has_rivals))

    def inverse_names(number: int) -> tuple[str, ...]:
        if (iri := describers[number]) in standard:
            return standard[iri].inverse
        if _namesake(iri) != iri:
            if (found := derived(iri)) and found.form in ("chain", "back"):
                return ()
            return tuple(dict.fromkeys(map(glossary.label, inverses[_namesake(iri)])))
        named = [
            other
            for other in inverses[describers[number]]
            if (predicate_ids[other] in opposite[number] if other in predicate_ids else not has_rivals(number))
        ]
        return tuple(dict.fromkeys(map(glossary.label, named)))

    def predicate(number: int, iri: str) -> Predicate:
        namesake = _namesake(iri)
        known_as, label, names = profile.describer(namesake), glossary.label(namesake), glossary.names(namesake)
        if iri in standard:
            label = standard[iri].forward[0]
            names = tuple((text, None) for text in (*standard[iri].forward, *profile.synonyms.get(iri, ())))
        elif (chain := derived(iri)) and chain.form in ("chain", "back"):
            own = [f"{label} date" if len(chain.predicates) > 2 else "date", *profile.synonyms.get(iri, ())]
            label, names = own[len(own) > 1], tuple((text, None) for text in own)
        elif namesake != iri and label.lower().endswith(" list"):
            names = (*names, (label[: -len(" list")], None))
        return Predicate(
            iri=iri,
            label=label,
            names=names,
            context=glossary.context(namesake),
            comment=glossary.comment(namesake),
            inverse=min(opposite[number], default=None),
            inverse_names=inverse_names(number),
            equivalents=tuple(same[number]),
            domain=min(_numbers(domains[known_as], class_ids), default=None),
            range=min(_numbers(ranges[known_as], class_ids), default=None),
            noise=namesake in profile.noise or (iri in of_vocabulary and not is_ontology),
            **measured[iri],
        )

    def kind(found: FoundClass) -> Class:
        iri = found.iri
        return Class(
            label=glossary.label(iri),
            names=glossary.names(iri),
            comment=glossary.comment(iri),
            noise=iri in profile.noise,
            **found._asdict(),
        )

    return [predicate(number, iri) for number, iri in enumerate(measured)], [kind(found) for found in classes]


def _namesake(iri: str) -> str:
    """A restriction or a list's members go by the name of their predicate, and an event's date by that of its first."""
    found = derived(iri)
    return found.predicates[0] if found and found.form not in ("closure", "any") else iri


def _declared(tables: Tables, encoding: Encoding, iris: Iterable[str], mutual: bool) -> Declared:
    declared: Declared = defaultdict(list)
    if present := encoding.present(iris):
        pairs = rows(
            tables,
            f"""SELECT a.term AS one, b.term AS other FROM links JOIN terms a ON s = a.id JOIN terms b ON o = b.id
            WHERE p IN {encoding.numbers(present)} AND NOT a.blank AND NOT b.blank""",
        )
        for one, other in sorted({*pairs, *(pair[::-1] for pair in pairs if mutual)}):
            declared[one].append(other)
    return declared


def _numbers(iris: list[str], ids: dict[str, int]) -> list[int]:
    return [ids[iri] for iri in iris if iri in ids]


def _partners(pairs: Iterable[Pair]) -> dict[int, list[int]]:
    partners = defaultdict(list)
    for one, other in sorted(pairs):
        partners[one].append(other)
    return partners


def _twins(glossary: Glossary, predicates: Iterable[str]) -> list[list[int]]:
    """For each predicate, all that have its name in its context, itself included."""
    keys = [(glossary.context(iri), name_key(glossary.label(iri)).replace(" ", "")) for iri in predicates]
    groups = defaultdict(list)
    for number, key in enumerate(keys):
        groups[key].append(number)
    return [groups[key] if len(groups[key]) <= MAX_TWINS else [] for key in keys]
