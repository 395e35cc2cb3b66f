"""What each predicate's triples look like."""

from collections import Counter
from typing import Any

from qga_loaders.indexing.encoding import Encoding, Shape
from qga_loaders.indexing.tables import Tables, rows
from qga_loaders.reading.staging import XSD_STRING

_LANG_STRING = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString"
_SHARES = {
    "to_number": (Shape.NUMBER, Shape.YEAR),
    "to_date": (Shape.YEAR, Shape.DATE),
    "to_text": (Shape.SHORT_TEXT, Shape.TEXT, Shape.LONG_TEXT),
    "to_boolean": (Shape.BOOLEAN,),
}

_ROLES = """
    SELECT role, count(*), CAST(sum(triples) AS BIGINT), CAST(sum(CASE WHEN mediator THEN triples ELSE 0 END) AS BIGINT)
    FROM roles JOIN vertices USING (term) GROUP BY role"""
_OTHER_OBJECTS = """
    SELECT p, count(*) FROM (SELECT DISTINCT p, text, form FROM attributes WHERE o IS NULL) objects GROUP BY p"""
# The lower median, by a window rather than an aggregate, which could not spill.
_MEDIANS = f"""
    SELECT p, min(amount) FROM (
        SELECT p, amount, sum(uses) OVER (PARTITION BY p ORDER BY amount) AS upto, sum(uses) OVER (PARTITION BY p) AS n
        FROM (
            SELECT p, amount, count(*) AS uses FROM (
                SELECT p, try_cast(text AS DOUBLE) + 0 AS amount FROM attributes
                WHERE shape IN ({Shape.NUMBER}, {Shape.YEAR})
            ) amounts WHERE abs(amount) < 1e308 GROUP BY p, amount
        ) counted
    ) running WHERE 2 * upto >= n GROUP BY p"""


def predicate_statistics(tables: Tables, encoding: Encoding, predicates: int) -> list[dict[str, Any]]:
    """For each predicate, those fields of `qga.index.Predicate` that are measured."""
    roles = {role: counts for role, *counts in rows(tables, _ROLES)}
    other_objects, medians = dict(rows(tables, _OTHER_OBJECTS)), dict(rows(tables, _MEDIANS))
    shapes: list[Counter[int]] = [Counter() for _ in range(predicates)]
    datatypes: list[Counter[str]] = [Counter() for _ in range(predicates)]
    for p, form, shape, uses in rows(tables, "SELECT p, form, shape, count(*) FROM attributes GROUP BY p, form, shape"):
        datatype, language = encoding.forms[form]
        datatypes[p][datatype or (_LANG_STRING if language else XSD_STRING)] += uses
        shapes[p][shape] += uses

    def measured(p: int) -> dict[str, Any]:
        subjects, triples, from_mediator = roles[2 * p]
        objects, _, to_mediator = roles.get(2 * p + 1, (0, 0, 0))
        counts = {
            "to_entity": triples - shapes[p].total() - to_mediator,
            "to_mediator": to_mediator,
            "from_mediator": from_mediator,
            **{name: sum(shapes[p][shape] for shape in wanted) for name, wanted in _SHARES.items()},
        }
        return {
            "triples": triples,
            "subjects": subjects,
            "objects": objects + other_objects.get(p, 0),
            **{name: float(f"{part / triples:.4g}") for name, part in counts.items()},
            "datatypes": dict(sorted(datatypes[p].items())),
            "median": medians.get(p),
        }

    return [measured(p) for p in range(predicates)]
