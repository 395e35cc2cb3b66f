"""An upstream's answer is judged alike however it is packed, and wherever its chunks end."""

import gzip
import json
import zlib

import pytest

from qga_plugin.server.errors import HttpError
from qga_plugin.server.wholeness import Inspector
from tests.plugin.server.scripted import FUSEKI_TRAILER, JAVA_TRACE, ONE_ROW, RESULTS

XML, CSV, TSV = "application/sparql-results+xml", "text/csv", "text/tab-separated-values"
TRICKY = ['}"{', "\\", '\\"}', "", "## Query cancelled due to timeout"]
PACKINGS = [
    ("identity", bytes),
    ("gzip", gzip.compress),
    ("gzip", lambda body: gzip.compress(body[:5]) + gzip.compress(body[5:])),
    ("deflate", zlib.compress),
]


def verdict(media_type, body, encoding, size=1000):
    inspector = Inspector(200, {"Content-Type": media_type, "Content-Encoding": encoding})
    for start in range(0, len(body), size):
        inspector.read(body[start : start + size])
    try:
        inspector.check()
    except HttpError as error:
        return error.status
    return 200


@pytest.mark.parametrize(
    ("media_type", "body", "status"),
    [
        (RESULTS, json.dumps({"results": {"bindings": [{"x": {"value": text}} for text in TRICKY]}}).encode(), 200),
        (RESULTS, ONE_ROW[:-3], 502),
        (RESULTS, b"", 502),
        (XML, b"<sparql><results></results></sparql>\n<!-- 3 ms -->\n", 200),
        (XML, b"<sparql><results><result></result>", 502),
        (CSV, b"x\r\nurn:a", 200),
        (CSV, b"x\r\nQuery cancelled due to timeout\r\n", 200),
        (TSV, b'?x\n"Query cancelled due to timeout"\n', 200),
        (CSV, b"x\r\nurn:a\r\nQuery cancelled due to timeout", 504),
        (TSV, b"?x\n<urn:" + FUSEKI_TRAILER, 504),
        (CSV, b"x\r\n" + JAVA_TRACE % b"TimeoutException", 504),
        (CSV, b"x\r\n" + JAVA_TRACE % b"ExecutionException", 502),
        (TSV, b"?x\n\n !!!!>># An error has occurred while exporting the query result.\nOut of memory", 502),
    ],
)
def test_verdicts(media_type, body, status):
    found = {verdict(media_type, pack(body), encoding, size) for encoding, pack in PACKINGS for size in (1, 2, 7, 999)}
    assert found == {status}


def test_a_packed_stream_must_itself_be_whole():
    packed = gzip.compress(b"row\r\n" * 1_000_000)
    assert [verdict(CSV, body, "gzip") for body in (packed, packed[:-4], packed[:-8] + b"\0" * 8)] == [200, 502, 502]


def test_a_packing_that_cannot_be_read_passes():
    assert verdict(RESULTS, b"\x1b\x03", "br") == 200
