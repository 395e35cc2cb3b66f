"""The triples that searches are about, with their predicates numbered as in the index.

facts(s, p, o)                            between terms
attributes(s, p, text, form, shape, o)    to literals; `o` is the term made for a short text, else null
texts(id, text, form)                     those short texts; a text's term is its id plus the number of terms
edges(s, p, o)                            the triples of both kinds that have a term at each end
"""

from qga_loaders.indexing.encoding import Encoding, Shape
from qga_loaders.indexing.labelling import Labelling
from qga_loaders.indexing.tables import Tables, among, rows, upload_rows
from qga_loaders.indexing.vocabulary import reserve
from qga_loaders.profiles import Profile

MAX_PREDICATES = 100_000
"""Every process that searches holds the predicates in memory, so only the most used are kept."""


def find_relations(
    tables: Tables, encoding: Encoding, profile: Profile, labelling: Labelling, is_ontology: bool
) -> tuple[list[str], set[str]]:
    """The predicates, the most used first, and those among them that only classes and properties have."""
    structural = profile.structural.union(labelling.labels, profile.axioms)
    axioms = encoding.numbers(profile.axioms)
    ordinary = f"x.term IS NULL AND p NOT IN {encoding.numbers(structural)}"
    of_terms = f"p IN {encoding.numbers(profile.comments + profile.other_names)}"
    if is_ontology:
        of_terms = f"p NOT IN {encoding.numbers(structural)}"
    defining = f"v.term IS NOT NULL AND (p IN {axioms} OR {of_terms})"
    subjects = "LEFT JOIN schema_terms x ON s = x.term LEFT JOIN vocabulary v ON s = v.term"
    tables.store("no_things", "SELECT term FROM no_classes UNION SELECT id FROM terms WHERE blank")
    tables.view(
        "data_links",
        f"""SELECT s, p, o, true AS ordinary FROM links LEFT JOIN schema_terms x ON s = x.term WHERE {ordinary}
        UNION ALL SELECT s, p, o, false FROM links {subjects} ANTI JOIN no_things n ON o = n.term
        WHERE {defining} AND NOT ({ordinary})""",
    )
    # No query can name a blank node, but one can ask for the blank node with a certain label.
    tables.view(
        "data_literals",
        f"""SELECT s, p, text, form, shape, {ordinary} AS ordinary FROM literals {subjects}
        WHERE {ordinary} OR {defining}
        UNION ALL SELECT s, p, text, form, shape, true FROM literals ANTI JOIN schema_terms ON s = term
        SEMI JOIN (SELECT id FROM terms WHERE blank) b ON s = id WHERE p IN {encoding.numbers(labelling.labels)}""",
    )
    reserve(tables, is_ontology)
    used = rows(
        tables,
        f"""SELECT p, max(ordinary)
        FROM (SELECT p, ordinary FROM data_links UNION ALL SELECT p, ordinary FROM data_literals) t
        GROUP BY p ORDER BY count(*) DESC, p LIMIT {MAX_PREDICATES}""",
    )
    upload_rows(tables, "relations", ((p, number) for number, (p, _) in enumerate(used)), p=int, number=int)
    iris = list(encoding.predicates)
    predicates = [iris[p] for p, _ in used]
    tables.store("facts", "SELECT s, number AS p, o FROM data_links JOIN relations USING (p)")

    nameless = among(n for n, iri in enumerate(predicates) if iri in labelling.names or iri in profile.noise)
    tables.store(
        "attributes",
        f"""SELECT s, number AS p, text, form, shape,
            ordinary AND shape = {Shape.SHORT_TEXT}
                AND number NOT IN {nameless} AND NOT contains(text, '://') AS is_node
        FROM data_literals JOIN relations USING (p)""",
    )
    tables.number("texts", "SELECT DISTINCT text, form FROM attributes WHERE is_node", order="text, form")
    tables.store(
        "attributes",
        f"""SELECT s, p, text, form, shape, CASE WHEN is_node THEN id + {encoding.terms} END AS o
        FROM attributes LEFT JOIN texts USING (text, form)""",
    )
    tables.view("edges", "SELECT s, p, o FROM facts UNION ALL SELECT s, p, o FROM attributes WHERE o IS NOT NULL")
    return predicates, {iris[p] for p, is_ordinary in used if not is_ordinary}
