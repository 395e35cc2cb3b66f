"""Made-up ontologies and thesauri, whose terms are a domain's words narrowed down step by step."""

import random
import re
from collections.abc import Iterator

from training.made_up.graphs import PREFIXES, STYLES, foreign_words, invented_name, read_domain
from training.made_up.prose import Writer

ONTOLOGY, THESAURUS = STYLES, STYLES + 1
"""As styles of a domain."""

_MORE_PREFIXES = """@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix obo: <http://purl.obolibrary.org/obo/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix oio: <http://www.geneontology.org/formats/oboInOwl#> ."""
_RELATIONS = ("part of", "has part", "derives from", "member of", "has quality", "precedes", "located in")
_TERMS = 90


def hierarchy(name: str, style: int) -> str:
    generator = random.Random(f"{name} {style} terms")
    domain, others = read_domain(name, 0), foreign_words(name, generator)
    labels = list(dict.fromkeys(entry["words"][0] for entry in domain["classes"]))
    parents: list[int | None] = [None] * len(labels)
    modifiers = [word for word in others if word.isalpha()]
    while len(labels) < _TERMS:
        parent = generator.randrange(len(labels))
        made = invented_name(generator).lower(), f"{generator.choice(modifiers)} {labels[parent].split()[-1]}"
        if (label := made[generator.random() < 0.7]) not in labels:
            labels.append(label)
            parents.append(parent)
    if generator.random() < 0.4:
        labels = [label.capitalize() for label in labels]
    verbs = [entry["forward"][0] for entry in domain["relations"] if len(entry.get("forward", [""])[0]) > 5]
    relations = [_RELATIONS[0], *generator.sample(_RELATIONS[1:], 2), *verbs[:3]]
    describe = _ontology if style == ONTOLOGY else _thesaurus
    triples = describe(labels, parents, relations, Writer(others, generator), generator)
    return "\n".join([PREFIXES, _MORE_PREFIXES, *triples, ""])


def _ontology(
    labels: list[str], parents: list[int | None], relations: list[str], writer: Writer, generator: random.Random
) -> Iterator[str]:
    definition = generator.choice(["obo:IAO_0000115", "rdfs:comment", "skos:definition"])
    properties = ["s:" + re.sub(r"\W", "_", relation) for relation in relations]
    for iri, relation in zip(properties, relations, strict=True):
        yield f'{iri} a owl:ObjectProperty ; rdfs:label "{relation}" .'
    for number, (label, parent) in enumerate(zip(labels, parents, strict=True)):
        yield f':T_{number:04} a owl:Class ; rdfs:label "{label}" ; {definition} "{writer.sentence(labels)}" .'
        if parent is not None:
            yield f":T_{number:04} rdfs:subClassOf :T_{parent:04} ."
        if generator.random() < 0.3:
            yield f':T_{number:04} oio:hasExactSynonym "{invented_name(generator).lower()}" .'
        for iri in generator.sample(properties, generator.choice([0, 1, 1, 2])):
            filler = f"owl:someValuesFrom :T_{generator.randrange(len(labels) // 2):04}"
            yield f":T_{number:04} rdfs:subClassOf [ a owl:Restriction ; owl:onProperty {iri} ; {filler} ] ."


def _thesaurus(
    labels: list[str], parents: list[int | None], relations: list[str], writer: Writer, generator: random.Random
) -> Iterator[str]:
    spells_both_ways = generator.random() < 0.4
    for number, (label, parent) in enumerate(zip(labels, parents, strict=True)):
        yield f':c{number} a skos:Concept ; skos:prefLabel "{label}"@en ; skos:notation "N{100 + number}" .'
        if parent is not None:
            yield f":c{number} skos:broader :c{parent} ." + f" :c{parent} skos:narrower :c{number} ." * spells_both_ways
        for predicate, value in (
            ("definition", f'"{writer.sentence(labels)}"@en'),
            ("altLabel", f'"{invented_name(generator).lower()}"@en'),
            ("related", f":c{generator.randrange(len(labels))}"),
        ):
            if generator.random() < 0.4:
                yield f":c{number} skos:{predicate} {value} ."
