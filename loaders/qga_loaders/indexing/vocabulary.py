"""Classes and properties as things in their own right, which have parents, definitions and the like.

vocabulary(term)    the classes and properties that have an IRI
deprecated(term)
reserved(term)      terms whose names mostly mean a class or a predicate, and so are kept from ordinary look-ups
"""

from rdflib import OWL, RDFS

from qga_loaders.indexing.deriving import PARENT
from qga_loaders.indexing.encoding import Encoding
from qga_loaders.indexing.tables import Tables, count
from qga_loaders.profiles import Profile

_NAMED = "SEMI JOIN (SELECT id FROM terms WHERE NOT blank) named ON term = id"


def find_vocabulary(tables: Tables, encoding: Encoding, profile: Profile) -> bool:
    """Gives whether the graph is an ontology: one that has as many classes as other subjects."""
    hierarchy = encoding.numbers([str(RDFS.subClassOf), PARENT])
    tables.store(
        "vocabulary",
        f"""SELECT term FROM (
            SELECT s AS term FROM links SEMI JOIN schema_terms ON s = term
            WHERE p IN {encoding.numbers(profile.types + profile.axioms)}
            UNION SELECT s FROM links WHERE p IN {hierarchy} OR p IN {encoding.numbers([str(OWL.equivalentClass)])}
            UNION SELECT o FROM links WHERE p IN {hierarchy}
        ) defined {_NAMED} ANTI JOIN no_classes USING (term)""",
    )
    tables.store(
        "deprecated",
        f"""SELECT DISTINCT s AS term FROM literals
        WHERE p IN {encoding.numbers([str(OWL.deprecated)])} AND text IN ('true', '1')""",
    )
    classes = count(tables, "vocabulary ANTI JOIN properties USING (term)") if profile.find_names else 0
    others = f"""(SELECT s AS term FROM links UNION SELECT s FROM literals) subjects {_NAMED}
        ANTI JOIN vocabulary USING (term) ANTI JOIN schema_terms USING (term)"""
    return classes > 0 and classes >= count(tables, others)


def reserve(tables: Tables, is_ontology: bool) -> None:
    """What ordinary triples speak of is an entity, whatever else it is. So is an ontology's class with no instances."""
    in_use = "SEMI JOIN (SELECT term FROM properties UNION SELECT ancestor FROM ancestry) used USING (term)"
    tables.store(
        "reserved",
        f"""SELECT term FROM vocabulary {in_use if is_ontology else ""}
        UNION SELECT term FROM (SELECT o AS term FROM data_links WHERE NOT ordinary) mentioned
        ANTI JOIN vocabulary USING (term) ANTI JOIN labels USING (term) ANTI JOIN typed ON term = s""",
    )
    if count(tables, "reserved"):
        tables.store(
            "reserved",
            """SELECT term FROM reserved ANTI JOIN (
                SELECT s AS entity FROM data_links WHERE ordinary UNION ALL SELECT o FROM data_links WHERE ordinary
                UNION ALL SELECT s FROM data_literals WHERE ordinary
            ) entities ON term = entity""",
        )
