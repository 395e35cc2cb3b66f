"""The staged triples: the Parquet table from which the indexes are built."""

import pyarrow as pa

IRI, BLANK, LITERAL = 0, 1, 2

SCHEMA = pa.schema(
    [
        ("s", pa.string()),
        ("p", pa.string()),
        ("o", pa.string()),
        ("kind", pa.int8()),
        ("datatype", pa.string()),
        ("lang", pa.string()),
    ]
)
