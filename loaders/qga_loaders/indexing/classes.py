"""Telling the schema from the data, and finding every class of every instance.

schema_terms(term)                  predicates, and whatever is declared a class, a property or an ontology
typed(s, c)                         the types that the graph states
memberships(term, number)           those and their superclasses, by the classes' numbers in the index
"""

from collections import defaultdict
from typing import NamedTuple

from qga.derived import derived
from qga_loaders.indexing.encoding import Encoding
from qga_loaders.indexing.tables import Tables, among, count, rows, rows_of, upload_rows
from qga_loaders.profiles import Profile

MAX_CLASSES = 50_000
"""Every process that searches holds the classes in memory, so only the most populous are kept."""
MAX_SPELLED = 1_000
MAX_DEPTH = 32


class FoundClass(NamedTuple):
    iri: str
    instances: int
    parents: tuple[int, ...]
    spelled: tuple[str, ...]


def _declares(kind: str, profile: Profile) -> bool:
    return kind in profile.schema_classes and kind not in profile.ignore.patterns


def find_schema(tables: Tables, encoding: Encoding, profile: Profile) -> None:
    types = encoding.numbers(profile.types)
    ignored, declaring, of_properties = [], [], []
    for batch in tables.stream(f"SELECT id, term FROM terms WHERE id IN ({_class_terms(encoding, profile)})"):
        for term, iri in rows_of(batch):
            if _declares(iri, profile):
                declaring.append(term)
                of_properties += [term] if iri.endswith("Property") else []
            elif iri in profile.ignore or iri.startswith("_:"):
                ignored.append(term)
    upload_rows(tables, "no_classes", zip(ignored + declaring), term=int)
    upload_rows(tables, "declaring", zip(declaring), term=int)
    used = (found.predicates[0] if (found := derived(iri)) else iri for iri in encoding.predicates)
    upload_rows(tables, "describers", zip(map(profile.describer, used)), iri=str)
    about_properties = encoding.numbers(profile.inverses + profile.equivalents + profile.domains + profile.ranges)
    tables.store(
        "properties",
        f"""SELECT s AS term FROM links WHERE p IN {about_properties} OR p IN {types} AND o IN {among(of_properties)}
        UNION SELECT id FROM terms JOIN describers ON term = iri""",
    )
    tables.store(
        "schema_terms",
        f"""SELECT s AS term FROM links WHERE p IN {types} AND o IN {among(declaring)}
        UNION SELECT term FROM properties""",
    )
    tables.store(
        "typed",
        f"""SELECT DISTINCT s, o AS c FROM links
        ANTI JOIN no_classes n ON o = n.term ANTI JOIN schema_terms x ON s = x.term WHERE p IN {types}""",
    )


def _class_terms(encoding: Encoding, profile: Profile) -> str:
    return f"SELECT o FROM links WHERE p IN {encoding.numbers(profile.types + profile.subclasses)}"


def find_classes(tables: Tables, encoding: Encoding, profile: Profile, is_ontology: bool) -> list[FoundClass]:
    """The classes that have instances, the most populous first."""
    tables.store(
        "subclasses",
        f"""SELECT DISTINCT s AS c, o AS parent FROM links ANTI JOIN no_classes n ON o = n.term
        WHERE p IN {encoding.numbers(profile.subclasses)} AND s <> o""",
    )
    if is_ontology:
        tables.store(
            "typed",
            f"""SELECT s, c FROM typed UNION SELECT s, o FROM links SEMI JOIN vocabulary v ON s = v.term
            SEMI JOIN declaring d ON o = d.term WHERE p IN {encoding.numbers(profile.types)}""",
        )
    _close_ancestry(tables)
    if profile.find_names:
        _release_described(tables, encoding, profile, is_ontology)
    tables.store("inherited", "SELECT DISTINCT s, ancestor FROM typed t JOIN ancestry a ON t.c = a.c")
    found = rows(
        tables,
        f"""SELECT id, term, instances FROM (SELECT ancestor, count(*) AS instances FROM inherited GROUP BY ancestor) n
        JOIN terms ON ancestor = id ORDER BY instances DESC, id LIMIT {MAX_CLASSES}""",
    )
    numbers = {term: number for number, (term, _, _) in enumerate(found)}
    upload_rows(tables, "classes", numbers.items(), term=int, number=int)
    tables.store("memberships", "SELECT s AS term, number FROM inherited JOIN classes ON ancestor = term")
    tables.drop("inherited")

    parents, spelled = defaultdict(list), defaultdict(list)
    for child, parent in rows(
        tables,
        """SELECT a.number, b.number AS above FROM subclasses
        JOIN classes a ON c = a.term JOIN classes b ON parent = b.term ORDER BY above""",
    ):
        parents[child].append(parent)
    for number, iri in rows(tables, _UNSTATED):
        spelled[number].append(iri)
    return [
        FoundClass(iri, instances, tuple(parents[number]), (iri, *spelled[number]))
        for number, (_, iri, instances) in enumerate(found)
    ]


def _release_described(tables: Tables, encoding: Encoding, profile: Profile, is_ontology: bool) -> None:
    """A class with no instances is data in an ontology, and wherever the graph links it to things."""
    linked = f"SELECT s FROM links WHERE p NOT IN {encoding.numbers(profile.structural.union(profile.axioms))}"
    tables.store(
        "schema_terms",
        f"""SELECT term FROM schema_terms
        ANTI JOIN ({"SELECT term AS s FROM vocabulary" if is_ontology else linked}) described ON term = s
        UNION SELECT term FROM properties
        UNION SELECT ancestor FROM ancestry SEMI JOIN schema_terms ON ancestor = term""",
    )


def _close_ancestry(tables: Tables) -> None:
    """ancestry(c, ancestor), in which a class is its own ancestor. Cycles do no harm."""
    tables.store("ancestry", "SELECT DISTINCT c, c AS ancestor FROM typed")
    size = 0
    for _ in range(MAX_DEPTH):
        before, size = size, count(tables, "ancestry")
        if size == before:
            return
        tables.store(
            "ancestry",
            """SELECT c, ancestor FROM ancestry
            UNION SELECT a.c, parent FROM ancestry a JOIN subclasses s ON a.ancestor = s.c""",
        )


_UNSTATED = f"""
    SELECT number, t.term FROM (
        SELECT ancestor, c, row_number() OVER (PARTITION BY ancestor ORDER BY count(*) DESC, c) AS place
        FROM (SELECT s, a.c, ancestor FROM typed t JOIN ancestry a ON t.c = a.c WHERE a.c <> ancestor) implied
        ANTI JOIN (SELECT s AS instance, c AS stated FROM typed) t ON s = instance AND ancestor = stated
        GROUP BY ancestor, c
    ) unstated JOIN classes k ON ancestor = k.term JOIN terms t ON c = t.id
    WHERE place <= {MAX_SPELLED} ORDER BY place"""
