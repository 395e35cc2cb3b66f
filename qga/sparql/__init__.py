"""From a query graph to SPARQL that Oxigraph, Virtuoso and rdflib all run."""

from qga.sparql.columns import table_columns
from qga.sparql.evidence import evidence_sparql
from qga.sparql.queries import described_table_sparql, probe_sparql, table_sparql, to_sparql
from qga.sparql.syntax import term_text

__all__ = [
    "described_table_sparql",
    "evidence_sparql",
    "probe_sparql",
    "table_columns",
    "table_sparql",
    "term_text",
    "to_sparql",
]
