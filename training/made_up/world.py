"""A graph as the maker of searches sees it: things, their facts, and the words that people may use for them."""

import random
import re
from collections import defaultdict
from dataclasses import dataclass, field, fields
from functools import cache
from itertools import islice

import pyoxigraph
from rdflib import Literal, URIRef
from rdflib.term import Identifier

from qga.backends.oxigraph import OxigraphBackend, rdflib_term
from qga.derived import derived
from qga.linking.candidates import Linker
from qga.linking.passages import LEAST_WORDS
from qga.sparql.syntax import triple_pattern
from qga.text import adjectives
from qga.text.english import FUNCTION_WORDS, LIGHT_WORDS, PREPOSITIONS, can_be_verb, is_plural
from qga.text.keys import key_words, name_key
from training.made_up.english import plural
from training.made_up.graphs import Entry
from training.made_up.prose import FILLERS

MAX_FACTS, MAX_INSTANCES, MAX_CLASSES, MAX_PROSE, MAX_NAMES = 150, 200, 150, 40, 5
_NO_TOPICS = FUNCTION_WORDS | LIGHT_WORDS | FILLERS


@dataclass
class Phrases:
    """For one predicate. `made_up/domains/README.md` says how each fits into a search."""

    nouns: list[str] = field(default_factory=list)
    forward: list[str] = field(default_factory=list)
    backward: list[str] = field(default_factory=list)
    inverse: list[str] = field(default_factory=list)
    asks: list[str] = field(default_factory=list)
    verbs: list[str] = field(default_factory=list)
    more: list[str] = field(default_factory=list)
    less: list[str] = field(default_factory=list)
    adjectives: list[str] = field(default_factory=list)
    unit: str = ""


class World:
    def __init__(self, linker: Linker, backend: OxigraphBackend, domain: dict[str, list[Entry]] | None) -> None:
        self.linker, self.index, self.links, self._store = linker, linker.index, linker.links, backend.store
        self._described = {entry["iri"]: entry for entries in (domain or {}).values() for entry in entries}
        self._backend, self._derived = backend, [n for n, p in enumerate(self.index.predicates) if derived(p.iri)]
        self._stored: dict[Identifier, object] = {}
        self.facts, self.classes_of = cache(self._facts), cache(self._classes_of)
        self.phrases, self.name, self.instances = cache(self._phrases), cache(self._name), cache(self._instances)
        self.classes = [n for n, kind in enumerate(self.index.classes) if not kind.noise and kind.instances > 2]
        del self.classes[MAX_CLASSES:]

    def class_words(self, number: int) -> list[str]:
        kind = self.index.classes[number]
        return [" ".join(key_words(kind.label)), *self._described.get(kind.iri, {}).get("words", ())]

    def random_thing(self, generator: random.Random) -> tuple[Identifier, int | None] | None:
        if self.index.is_ontology and not self.classes:
            terms = [term for term in map(self.index.term, range(self.index.ordinary_nodes)) if type(term) is URIRef]
            return self._named_term(generator.choice(terms)), None
        weights = [self.index.classes[number].instances ** 0.3 for number in self.classes]
        kind = generator.choices(self.classes, weights)[0] if self.classes else None
        return (generator.choice(self.instances(kind)), kind) if kind is not None and self.instances(kind) else None

    def _term(self, stored: object) -> Identifier:
        term = rdflib_term(stored)
        self._stored[term] = stored
        return term

    def _named_term(self, iri: str) -> Identifier:
        return self._term(pyoxigraph.NamedNode(iri))

    def passages(self, thing: Identifier) -> list[str]:
        """The runs of up to three content words in its long texts."""
        if not (self.linker.passages.are_sought and isinstance(thing, URIRef)):
            return []
        quads = islice(self._store.quads_for_pattern(pyoxigraph.NamedNode(thing), None, None), MAX_FACTS)
        texts = sorted(quad.object.value for quad in quads if isinstance(quad.object, pyoxigraph.Literal))
        runs = (
            words[start : start + length]
            for words in (text.lower().split()[:MAX_PROSE] for text in texts)
            if len(words) >= LEAST_WORDS
            for length in (1, 2, 2, 3)
            for start in range(len(words) - length + 1)
        )
        return [" ".join(run) for run in runs if all(word.isalpha() and word not in _NO_TOPICS for word in run)]

    def _instances(self, number: int) -> list[Identifier]:
        found = []
        for iri in self.index.classes[number].spelled[:8]:
            for predicate in self.index.type_predicates:
                quads = self._store.quads_for_pattern(None, pyoxigraph.NamedNode(predicate), pyoxigraph.NamedNode(iri))
                found += [self._term(quad.subject) for quad, _ in zip(quads, range(MAX_INSTANCES), strict=False)]
        # A blank node's identifier differs from load to load, so it cannot seed anything.
        return sorted(found, key=lambda term: str(term) if isinstance(term, URIRef) else "")

    def _facts(self, thing: Identifier) -> dict[int, list[Identifier]]:
        found: dict[int, list[Identifier]] = defaultdict(list)
        stored = self._stored[thing]
        for backward in (0, 1) if not isinstance(thing, Literal) else ():
            quads = self._store.quads_for_pattern(*((None, None, stored) if backward else (stored, None, None)))
            for quad, _ in zip(quads, range(MAX_FACTS), strict=False):
                predicate = self.index.predicate_ids.get(quad.predicate.value)
                value = quad.subject if backward else quad.object
                is_hidden = self.index.is_ontology and isinstance(value, pyoxigraph.BlankNode)
                if predicate is not None and not (self.index.predicates[predicate].noise or is_hidden):
                    link = 2 * predicate + backward
                    if self.links.canonical[link] == link and not self.links.undeclared[link]:
                        found[link].append(self._term(value))
        for link in (2 * number + way for number in self._derived for way in (0, 1) if isinstance(thing, URIRef)):
            entry, ends = self.index.predicates[link // 2], [f"<{thing}>", "?x"][:: -1 if link % 2 else 1]
            if not entry.noise and entry.to_entity > 0.5:
                pattern = triple_pattern(ends[0], f"<{entry.iri}>", ends[1])
                rows = self._backend.select(f"SELECT ?x WHERE {{ {pattern} }} ORDER BY ?x LIMIT {MAX_FACTS}")
                found[link] += [self._named_term(row["x"]) for row in rows if isinstance(row["x"], URIRef)]
        return {link: values for link, values in sorted(found.items()) if values}

    def _classes_of(self, thing: Identifier) -> list[int]:
        """The most telling first."""
        node = self.index.node(str(thing)) if isinstance(thing, URIRef) else None
        if node is None:
            quads = [] if isinstance(thing, Literal) else self._store.quads_for_pattern(self._stored[thing], None, None)  # type: ignore[arg-type]
            numbers = [self.index.class_ids.get(str(rdflib_term(quad.object)), -1) for quad in quads]
        else:
            numbers = (self.index.traits(node)[0] - self.links.count).tolist()
        kept = [number for number in numbers if number >= 0 and not self.index.classes[number].noise]
        return sorted(kept, key=lambda number: (self.index.classes[number].instances, number))[:3]

    def _name(self, thing: Identifier) -> str | None:
        """What a user could type for it."""
        if isinstance(thing, Literal):
            text, node = str(thing), None
        elif (node := self.index.node(str(thing))) is None:
            return None
        else:
            text = re.sub(r" \(.*\)$", "", self.index.label(node))
        names = self.index.names.exact(name_key(text), 8)
        is_known = any(name.source == "literal" if node is None else name.node == node for name in names)
        return text if is_known and len(text.split()) <= 5 and not re.search(r"(^| )[0-9.-]+$", text) else None

    def _phrases(self, link: int) -> Phrases:
        predicate = self.index.predicates[link // 2]
        entry = self._described.get(predicate.iri, {})
        found = Phrases(**{part.name: entry[part.name][:] for part in fields(Phrases) if part.name in entry})
        english = [text for text, tag in predicate.names if (tag or "en") == "en" and len(text.split()) < 4]
        for name in list(dict.fromkeys(map(name_key, [predicate.label, *english])))[:MAX_NAMES]:
            self._add_name(found, link, name.split() or ["value"], bool(entry))
        if not entry:
            inverse_names = map(name_key, predicate.inverse_names[:MAX_NAMES])
            found.inverse += [name for name in inverse_names if name and PREPOSITIONS.isdisjoint(name.split())]
            found.inverse += [plural(verb[:-3]) for verb in found.forward if re.fullmatch(r"\w+[^d] of", verb)]
        return found

    def _add_name(self, found: Phrases, link: int, words: list[str], is_described: bool) -> None:
        words = words[words[0] in ("has", "is") and len(words) > 1 :]
        is_literal = self.links.to_literal[link & ~1] > 0.5
        if not is_literal and len(words) > 1 and words[-1] in ("id", "code"):
            words.pop()
        label = " ".join(words)
        is_verb = words[0].endswith("ed") or (
            len(words) == 1 and is_plural(label) and can_be_verb(label) and is_described
        )
        if self.links.to_boolean[link & ~1] > 0.5:
            found.adjectives.append(label)
        elif words[-1] in PREPOSITIONS or (is_verb and not is_literal):
            (found.verbs if is_literal else found.forward).append(label)
        else:
            found.nouns.append(label)
        for word, degree in adjectives.listed() if not is_described else ():
            if words[-1] in degree.nouns[:2] and is_literal:
                (found.more if degree.greater != (words[-1] == "age") else found.less).append(word)
