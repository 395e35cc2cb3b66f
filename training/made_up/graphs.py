"""Fills a described domain with random things, in one of the styles in which people publish graphs."""

import random
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from training.made_up.prose import Writer

DOMAINS = Path(__file__).with_name("domains")
STYLES = 3
"""The first keeps the domain's own names; the others name some predicates and classes by one of their paraphrases."""

PREFIXES = """@prefix : <http://example.org/> . @prefix s: <http://example.org/schema#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> ."""
_GIVEN = "Ana Ben Carla Dmitri Elif Farid Greta Hugo Ines Jonas Keiko Liam Mark Nora Omar Priya Rose Sam Tara Will Yuki"
_CITIES = "Lyon Turin Austin Leeds Kyoto Pune Quito Perth Ghent Malmo Cork Tampa Graz Busan Lima Nantes Reading Basel"
_COUNTRIES = "France Spain Brazil China Sweden Mexico Egypt Ireland Greece Turkey Chile Finland Australia Peru Russia"
_QUALITIES = "Silent Golden Last Broken Red Wild Hidden Northern Little Great Iron Open First Dark High"
_THINGS = "River Crown Garden Storm Road Mirror Harvest Tower Bridge Winter Arrow Island Song Light Game House"
_FIRMS = "Group Partners Labs Works United Systems Institute Holdings"
_SYLLABLES = "ka lor mi ven tor sa bel dra nix ul gar the ro zan fi mor que tal wen ish"
_PEOPLES = (
    "French Spanish Brazilian Chinese Swedish Mexican Egyptian Irish Greek Turkish Chilean Finnish Australian"
    " Peruvian Russian"
)
PEOPLES = dict(zip(_COUNTRIES.split(), _PEOPLES.split(), strict=True))

Entry = dict[str, Any]


def read_domain(name: str, style: int) -> dict[str, list[Entry]]:
    """Each class, relation and attribute gains the `iri` that it has in this style."""
    domain: dict[str, list[Entry]] = tomllib.loads((DOMAINS / f"{name}.toml").read_text())
    generator, taken = random.Random(f"{name} {style}"), {"name"}
    taken |= {entry["name"].lower() for entries in domain.values() for entry in entries}
    for part, entries in domain.items():
        for entry in entries:
            local = entry["name"]
            phrases = [text for key in ("words", "nouns", "forward", "adjectives") for text in entry.get(key, ())]
            phrases += entry.get("verbs", []) if entry.get("type") in ("year", "date") else []
            phrases = [text for text in phrases if len(text) > 4 and not text.startswith(("who ", "that ", "with "))]
            if style and phrases and generator.random() < 0.6:
                words = re.findall(r"[a-z]+", generator.choice(phrases).lower())
                renamed = "_".join(words) if style == 1 else words[0] + "".join(map(str.title, words[1:]))
                renamed = renamed[0].upper() + renamed[1:] if part == "classes" else renamed
                local = local if renamed.lower() in taken else renamed
                taken.add(local.lower())
            entry["local"] = re.sub(r"\W", "_", local)
            entry["iri"] = f"http://example.org/schema#{entry['local']}"
    return domain


def turtle(name: str, style: int) -> str:
    generator = random.Random(f"{name} {style} things")
    writer = Writer(foreign_words(name, generator), generator)
    return "\n".join([PREFIXES, *_triples(read_domain(name, style), writer, generator), ""])


def foreign_words(name: str, generator: random.Random) -> list[str]:
    """Those of a few other domains."""
    others = generator.sample([path.stem for path in sorted(DOMAINS.glob("*.toml")) if path.stem != name], 4)
    entries = [entry for other in others for part in read_domain(other, 0).values() for entry in part]
    words = (text for entry in entries for key in ("words", "nouns", "values") for text in entry.get(key, ()))
    return sorted({text for text in words if re.fullmatch(r"[a-z]{4,}( [a-z]{4,})?", text)})


def _triples(domain: dict[str, list[Entry]], writer: Writer, generator: random.Random) -> Iterator[str]:
    classes = {entry["name"]: entry for entry in domain["classes"]}
    label = generator.choice(["rdfs:label", "rdfs:label", "s:name"])
    spells_parents, blank_links = generator.random() < 0.3, generator.random() < 0.4
    # Real names often hold the graph's ordinary words, which must not be taken for them.
    ordinary = [word for entry in classes.values() for word in entry["words"]] + _CITIES.split() + _PEOPLES.split()
    ordinary += [word for entry in domain["attributes"] for word in entry.get("values", ())] * 2
    ordinary += [word for entry in domain["relations"] for word in entry.get("nouns", ())]
    prose = generator.choice(["s:description", "s:summary", "rdfs:comment", "s:abstract", *[""] * 6])
    members: dict[str, list[str]] = {name: [] for name in classes}
    for name, entry in classes.items():
        lineage = [name]
        while parent := classes[lineage[-1]].get("parent"):
            lineage.append(parent)
        if len(lineage) > 1:
            yield f"s:{entry['local']} rdfs:subClassOf s:{classes[lineage[1]]['local']} ."
        other_name = generator.choice(["localName", "contactName", "formerName", "groupName", "fileName", *[""] * 10])
        is_link = entry["names"] == "none"
        # Some graphs hold a kind as a bare value, and some give their link nodes no class.
        is_typed = not (isinstance(entry["names"], list) or is_link) or generator.random() < 0.75
        names = _names(entry["names"], generator, ordinary)
        is_described = prose and not is_link and generator.random() < 0.6
        has_long_titles = entry["names"] == "title" and generator.random() < 0.25
        for number, text in enumerate(names):
            thing = f"{'_' * (is_link and blank_links)}:{entry['local']}{number}"
            for place, kind in enumerate(lineage):
                members[kind].append(thing)
                if is_typed and (spells_parents or not place):
                    yield f"{thing} a s:{classes[kind]['local']} ."
            if text:
                yield f'{thing} {label} "{writer.sentence(ordinary) if has_long_titles and number % 2 else text}" .'
            if is_described:
                yield f'{thing} {prose} "{writer.sentence(generator.choice([ordinary, names]))}" .'
            if text and other_name:
                yield f'{thing} s:{other_name} "{invented_name(generator)}" .'
    for entry in domain["relations"]:
        share, objects = generator.choice([1, 1, 0.9, 0.6]), members[entry["to"]]
        weights = [1 / (3 + place) for place in generator.sample(range(len(objects)), len(objects))]
        for subject in members[entry["from"]]:
            many = generator.randint(1, 3) if entry.get("many") else 1
            for target in sorted(set(generator.choices(objects, weights, k=many)) - {subject}):
                if generator.random() < share:
                    yield f"{subject} s:{entry['local']} {target} ."
    for entry in domain["attributes"]:
        share, typed_years = generator.choice([1, 1, 0.9, 0.7]), generator.random() < 0.5
        for subject in members[entry["of"]]:
            if generator.random() < share:
                yield f"{subject} s:{entry['local']} {_value(entry, generator, typed_years)} ."


def invented_name(generator: random.Random) -> str:
    return "".join(generator.choices(_SYLLABLES.split(), k=generator.randint(2, 3))).title()


def _names(kind: str | list[str], generator: random.Random, ordinary: list[str]) -> list[str]:
    def pick(words: str) -> str:
        return generator.choice(words.split())

    if isinstance(kind, list):
        return kind
    if kind == "none":
        return [""] * generator.randint(30, 120)
    if kind in ("city", "country"):
        return generator.sample((_CITIES if kind == "city" else _COUNTRIES).split(), 14 if kind == "city" else 6)
    makers = {
        "person": lambda: f"{pick(_GIVEN)} {invented_name(generator)}",
        "title": lambda: pick("The_{0}_{1} {0}_{1} {0}_{1} {1}_of_{2}").format(
            pick(_QUALITIES), pick(_THINGS), invented_name(generator)
        ),
        "organisation": lambda: f"{invented_name(generator)} {pick(_FIRMS)}",
        "code": lambda: _code(generator),
    }
    share = generator.choice([0, 0.2, 0.6]) if kind in ("title", "organisation", "invented") else 0

    def make() -> str:
        if kind == "title" and generator.random() < 0.04:
            return pick("Them Us Her The_One No_More For_You This_Is_That Over_There")
        if generator.random() < share:
            return pick("{0}_{1} {2}_{0} {0}_{3} {3}_{0}_{1}").format(
                generator.choice(ordinary).title(), pick(_THINGS), pick(_QUALITIES), invented_name(generator)
            )
        return makers.get(kind, lambda: invented_name(generator))()

    return list(dict.fromkeys(make().replace("_", " ") for _ in range(generator.choice([8, 15, 30, 60]))))


def _code(generator: random.Random) -> str:
    return (
        "".join(generator.choices("ABCDKMPRTX", k=2)) + generator.choice(["", "-"]) + str(generator.randint(100, 999))
    )


def _value(entry: Entry, generator: random.Random, typed_years: bool) -> str:
    kind = entry["type"]
    if kind == "category":
        return f'"{generator.choice(entry["values"])}"'
    if kind == "code":
        return f'"{_code(generator)}"'
    if kind == "boolean":
        return generator.choice(["true", "false"])
    low, high = entry["range"]
    number = low + (high - low) * generator.random() ** (1 if kind in ("year", "date") else 2)
    year = f"{'-' * (number < 0)}{abs(number):04.0f}"
    if kind == "date":
        return f'"{year}-{generator.randint(1, 12):02}-{generator.randint(1, 28):02}"^^xsd:date'
    if kind == "year" and typed_years:
        return f'"{year}"^^xsd:gYear'
    return f"{number:.2f}" if kind == "decimal" else f"{number:.0f}"
