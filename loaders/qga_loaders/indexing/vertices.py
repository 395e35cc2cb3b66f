"""Numbering the vertices: nodes, reserved nodes, then blank nodes and redirects, each from the most popular down.

roles(term, role, triples)
pointers(term, target, redirect)                       redirects and disambiguation pages, with where they lead
vertices(id, term, is_node, degree, is_reserved, is_deprecated, mediator, spelled)

`spelled`: it has no label, and its IRI will do for one. A deprecated term has no popularity.
"""

from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qga_loaders.indexing.encoding import Encoding
from qga_loaders.indexing.tables import Batches, Tables, count
from qga_loaders.indexing.writer import IndexWriter, fill
from qga_loaders.profiles import Profile

MAX_REDIRECT_DOUBLINGS = 3
"""Chains of up to eight redirects are followed."""

_UNLABELLED = pa.schema([("term", pa.int32()), ("like_mediator", pa.bool_()), ("opaque", pa.bool_())])
# Nodes with no label whose IRI is made of those of the things that they join, as in .../membership/EU/France.
_COMPOSED = """SELECT s AS term FROM facts SEMI JOIN unlabelled u ON s = u.term
    JOIN terms own ON s = own.id JOIN terms other ON o = other.id
    WHERE s <> o AND regexp_like(other.term, '[A-Za-z0-9]{2}$') AND contains(
        regexp_extract(own.term, '//[^/]*(.*)', 1), regexp_extract(other.term, '([A-Za-z0-9]+)$', 1)
    ) GROUP BY s HAVING count(DISTINCT regexp_extract(other.term, '([A-Za-z0-9]+)$', 1)) > 1"""


def number_vertices(tables: Tables, encoding: Encoding, profile: Profile) -> tuple[int, int]:
    """Gives the number of nodes, and of those that are not reserved."""
    tables.store(
        "roles",
        """SELECT term, role, CAST(count(*) AS INT) AS triples FROM (
            SELECT s AS term, 2 * p AS role FROM facts UNION ALL SELECT s, 2 * p FROM attributes
            UNION ALL SELECT o, 2 * p + 1 FROM edges
        ) ends GROUP BY term, role""",
    )
    tables.store(
        "degrees",
        """SELECT term, sum(triples) AS degree, min(role % 2) = 0 AS is_subject FROM roles GROUP BY term""",
    )
    _follow_pointers(tables, encoding, profile)
    tables.store(
        "found",
        """SELECT term, sum(degree) AS degree, max(is_subject) AS is_subject, max(labelled) AS labelled FROM (
            SELECT term, degree, is_subject, false AS labelled FROM degrees
            UNION ALL SELECT target, 1 + coalesce(degree, 0), false, false
                FROM pointers LEFT JOIN degrees USING (term) WHERE redirect
            UNION ALL SELECT target, 0, false, false FROM pointers WHERE NOT redirect
            UNION ALL SELECT term, 0, false, false FROM pointers
            UNION ALL SELECT s, 0, false, false FROM typed
            UNION ALL SELECT term, 0, false, true FROM labels
            UNION ALL SELECT term, 0, false, false FROM aliases
            UNION ALL SELECT term, 0, false, false FROM vocabulary
        ) mentions LEFT JOIN (
            SELECT term AS defined FROM (
                SELECT term FROM schema_terms UNION SELECT ancestor FROM ancestry UNION SELECT c FROM subclasses
            ) schema_only ANTI JOIN vocabulary USING (term)
        ) left_out ON term = defined
        GROUP BY term HAVING sum(mentions.degree) > 0 OR count(defined) = 0""",
    )
    tables.transform(
        "unlabelled",
        "SELECT id, t.term FROM terms t JOIN found f ON id = f.term WHERE NOT labelled AND NOT blank",
        partial(_judge_iris, profile.mediators, profile.opaque),
        _UNLABELLED,
    )
    # Where nothing has a label, the lack of one says nothing.
    has_labels = count(tables, "found WHERE labelled AND degree > 0") > 0
    tables.store("composed", _COMPOSED)
    tables.number(
        "vertices",
        f"""SELECT f.term, b.id IS NULL AND (p.term IS NULL OR is_subject) AS is_node,
            CAST(CASE WHEN d.term IS NULL THEN least(degree, {np.iinfo(np.int32).max}) ELSE 0 END AS INT)
                AS degree,
            r.term IS NOT NULL AND p.term IS NULL AS is_reserved, d.term IS NOT NULL AS is_deprecated,
            b.id IS NOT NULL OR (c.term IS NOT NULL AND {has_labels})
                OR coalesce(like_mediator AND v.term IS NULL AND is_subject AND (opaque OR {has_labels}), false)
                AS mediator,
            coalesce(NOT opaque, false) AS spelled
        FROM found f LEFT JOIN (SELECT id FROM terms WHERE blank) b ON f.term = b.id
        LEFT JOIN (SELECT DISTINCT term FROM pointers) p ON f.term = p.term
        LEFT JOIN unlabelled u ON f.term = u.term LEFT JOIN composed c ON f.term = c.term
        LEFT JOIN vocabulary v ON f.term = v.term LEFT JOIN reserved r ON f.term = r.term
        LEFT JOIN deprecated d ON f.term = d.term""",
        order="is_node DESC, is_reserved, degree DESC, term",
    )
    tables.drop("found", "degrees", "composed")
    tables.view(
        "nodes", "SELECT id AS node, term, degree, spelled, is_reserved, is_deprecated FROM vertices WHERE is_node"
    )
    return count(tables, "nodes"), count(tables, "nodes WHERE NOT is_reserved")


def _follow_pointers(tables: Tables, encoding: Encoding, profile: Profile) -> None:
    tables.store(
        "redirects",
        f"""SELECT s AS term, min(o) AS target FROM links
        WHERE p IN {encoding.numbers(profile.redirects)} AND s <> o GROUP BY s""",
    )
    onward = "LEFT JOIN redirects later ON r.target = later.term"
    for _ in range(MAX_REDIRECT_DOUBLINGS if encoding.present(profile.redirects) else 0):
        tables.store(
            "redirects", f"SELECT r.term, coalesce(later.target, r.target) AS target FROM redirects r {onward}"
        )
    # What still leads to a redirect is part of a cycle, and is left as it is.
    tables.store(
        "pointers",
        f"""SELECT r.term, r.target, true AS redirect FROM redirects r {onward} WHERE later.term IS NULL
        UNION ALL SELECT r.term, coalesce(later.target, r.target), false
        FROM (SELECT s AS term, o AS target FROM links WHERE p IN {encoding.numbers(profile.disambiguations)}) r
        {onward}""",
    )
    tables.drop("redirects")


def _judge_iris(mediators: str, opaque: str, batches: Batches) -> Batches:
    for batch in batches:
        verdicts = [pc.match_substring_regex(batch["term"], pattern) for pattern in (mediators, opaque)]
        yield pa.record_batch([batch["id"], *verdicts], schema=_UNLABELLED)


def write_nodes(tables: Tables, writer: IndexWriter, encoding: Encoding, nodes: int) -> None:
    fill(
        tables.stream(
            f"""SELECT text, form, degree FROM (
                SELECT id, term AS text, -1 AS form FROM terms
                UNION ALL SELECT id + {encoding.terms}, text, form FROM texts
            ) spellings JOIN nodes ON id = term ORDER BY node"""
        ),
        writer.strings("nodes.term"),
        writer.column("nodes.form", np.min_scalar_type(-len(encoding.forms) - 1)),
        writer.column("nodes.degree"),
    )
    by_iri = f"SELECT node FROM nodes WHERE term < {encoding.terms} ORDER BY term"
    fill(tables.stream(by_iri), writer.column("nodes.by_iri"))
    first = writer.row_starts("labels.first")
    fill(
        tables.stream(
            """SELECT node, text, language FROM (
                SELECT node, text, form FROM labels JOIN nodes USING (term)
                UNION ALL SELECT node, text, form FROM aliases JOIN nodes USING (term)
                    SEMI JOIN (SELECT term FROM unlabelled WHERE opaque) unreadable USING (term)
            ) shown JOIN forms USING (form) ORDER BY node, language, text"""
        ),
        first,
        writer.strings("labels.label"),
        writer.column("labels.language", np.min_scalar_type(len(encoding.languages))),
    )
    first.finish(nodes)
