"""`qga-load --endpoint`, against real servers and against one that misbehaves."""

import base64
import re
import traceback
from contextlib import closing
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from types import SimpleNamespace

import pyarrow.parquet as pq
import pyoxigraph as ox
import pytest

import qga
from qga.errors import QgaError
from qga_loaders.database.summary import describe
from qga_loaders.endpoint import client, graphs, paging
from qga_loaders.reading.lines import parse_lines
from qga_loaders.reporting.progress import Progress
from tests.loaders.loading.databases import load, manifest, towns, write
from tests.loaders.loading.mock_endpoint import mock_endpoint
from tests.plugin.server.scripted import TIME_LIMITS
from tests.upstreams import Oxigraph, Virtuoso, free_port

INTEGER = "<http://www.w3.org/2001/XMLSchema#integer>"
GRAPH = (
    towns(0, 250)
    + "".join(f'<http://example.org/town{n}> <http://example.org/p{n % 120}> "{n}"^^{INTEGER} .\n' for n in range(250))
    + '<http://example.org/é> <http://example.org/says> "😀 \\"a\\"\\n\\\\" .\n'
)


def triples(table):
    return {tuple(row.values()) for row in table.to_pylist()}


EXPECTED = triples(parse_lines(GRAPH.encode(), "x").table)


@pytest.fixture
def waits(monkeypatch):
    seconds = []
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=seconds.append))
    return seconds


@pytest.fixture
def mock(waits):
    with mock_endpoint(GRAPH) as mock:
        yield mock


@pytest.fixture
def paged(tmp_path):
    def paged(url):
        with closing(client.PatientClient(url, Progress())) as patient:
            paging.stage_endpoint(patient, tmp_path / "staged", Progress())
        return triples(pq.read_table(tmp_path / "staged"))

    return paged


def is_page(query):
    return query.startswith("SELECT ?s ?p ?o")


def test_oxigraph_is_indexed_and_then_searched(tmp_path, db):
    with Oxigraph(tmp_path, [write(tmp_path / "a.nt", GRAPH)]) as upstream:
        load(db=db, paths=[], endpoint=upstream.url)
        with qga.open(db) as engine:
            assert [answer.term.toPython() for answer in engine.search("Town 17 p17")] == [17]
    assert "an index of 501 triples; the endpoint has 501" in describe(db)
    assert sorted(path.name for path in db.glob("generation-*/*")) == ["index", "manifest.json"]
    with pytest.raises(QgaError, match="this database indexes an endpoint"):
        load(tmp_path / "a.nt", db)


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory):
    folder = tmp_path_factory.mktemp("virtuoso")
    with Virtuoso(folder, [write(folder / "a.nt", GRAPH)], max_rows=100) as upstream:
        yield upstream


def test_virtuoso_is_read_past_its_cap_and_without_its_own_graphs(virtuoso, paged, capsys):
    assert paged(virtuoso.url) == EXPECTED
    report = capsys.readouterr().err
    assert "cuts its answers at 100 rows" in report
    assert "warning" not in report


def test_virtuoso_can_be_read_in_sorted_pages(virtuoso, paged, monkeypatch, capsys):
    select = client.PatientClient.select

    def stuck_unless_sorted(self, query, **settings):
        return select(self, query if "ORDER" in query else re.sub(r"OFFSET \d+", "", query), **settings)

    monkeypatch.setattr(client.PatientClient, "select", stuck_unless_sorted)
    assert paged(virtuoso.url) == EXPECTED
    assert "again in sorted pages" in capsys.readouterr().err


def test_virtuoso_is_read_through_its_digest_authentication(virtuoso, paged, monkeypatch):
    virtuoso.sql("DB.DBA.USER_CREATE('ali', 'sesame'); GRANT SPARQL_UPDATE TO \"ali\";")
    monkeypatch.setenv("QGA_ENDPOINT_USER", "ali")
    monkeypatch.setenv("QGA_ENDPOINT_PASSWORD", "sesame")
    assert paged(f"{virtuoso.url}-auth") == EXPECTED
    monkeypatch.setenv("QGA_ENDPOINT_PASSWORD", "barley")
    with pytest.raises(QgaError, match=r"answered 401.*check the credentials"):
        paged(f"{virtuoso.url}-auth")


def test_a_cap_with_no_header_is_noticed(mock, paged, capsys):
    mock.rows = lambda rows: rows[:37]
    assert paged(mock.url) == EXPECTED
    assert "cuts its answers at 37 rows" in capsys.readouterr().err


def test_pages_in_a_changing_order_are_read_again_sorted(mock, paged):
    mock.rows = lambda rows: rows[:100]
    mock.rewrite = lambda query: query if "ORDER" in query else query.replace(" LIMIT", " ORDER BY RAND() LIMIT")
    assert paged(mock.url) == EXPECTED


@pytest.mark.parametrize("offset", ["", "OFFSET 9999"], ids=["ignored", "empty past the cap"])
@pytest.mark.parametrize("cap", [100, 200], ids=["of predicates", "of triples"])
def test_a_partial_index_is_never_kept(mock, db, offset, cap):
    mock.rows = lambda rows: rows[:cap]
    mock.rewrite = lambda query: re.sub(r"OFFSET [1-9]\d*", offset, query)
    with pytest.raises(QgaError, match=r"gave only \d+ of its \d+ triples"):
        load([], db, endpoint=mock.url)
    assert not db.exists()


def test_odd_terms_and_repeated_triples_are_all_staged(paged):
    odd = '<a:s> <a:p> "x" <a:g> .\n<a:s> <a:p> "x" <a:h> .\n<a:s> <a:b c> "y" .\n_:a <a:q> _:a .\n'
    with mock_endpoint(odd) as mock:
        rows = sorted(paged(mock.url), key=lambda row: row[1])
    assert [row[1:3] for row in rows] == [("a:b c", "y"), ("a:p", "x"), ("a:q", rows[2][0])]


def test_blank_nodes_numbered_afresh_on_each_page_stay_apart(paged):
    with mock_endpoint('_:a <a:p> "1" .\n_:b <a:p> "2" .\n') as mock:
        mock.rows = lambda rows: [
            row | {"s": {"type": "bnode", "value": "b0"}} if "o" in row else row for row in rows[:1]
        ]
        assert len({row[0] for row in paged(mock.url)}) == 2


def test_failures_are_retried_with_back_off_and_retry_after(mock, paged, waits):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=1000), usegmt=True)
    refusals = [
        (500, {}, "oops"),
        (200, {}, '{"results": {"bindings": [{"s": '),
        (200, {"Content-Length": "999"}, "{"),
        (429, {"Retry-After": "42"}, ""),
        (503, {"Retry-After": later}, ""),
    ]
    mock.refusal = lambda query: is_page(query) and refusals and refusals.pop(0)
    assert paged(mock.url) == EXPECTED
    assert waits[:4] == [0.5, 1, 2, 42]
    assert 700 < waits[4] <= 1000


@pytest.mark.parametrize(("status", "body"), [(504, b""), (503, b""), *(way[:2] for way in TIME_LIMITS.values())])
def test_a_page_that_times_out_is_made_smaller(mock, paged, status, body):
    mock.refusal = lambda query: "LIMIT 50000" in query and is_page(query) and (status, {}, body.decode())
    assert paged(mock.url) == EXPECTED


def test_an_outage_leaves_the_pages_as_large(mock, paged):
    mock.refusal = lambda query: 5 < len(mock.queries) < 12 and (503, {}, "")
    assert paged(mock.url) == EXPECTED
    assert all("LIMIT 50000" in query for query in filter(is_page, mock.queries))


def test_inferred_triples_are_not_indexed(mock, paged):
    mock.store.add(ox.Quad(*map(ox.NamedNode, ("a:s", "a:p", "a:o", "a:inferred"))))

    def infer_unless_told(query):
        mock.union = mock.forms[-1].get("infer") != ["false"]
        return query

    mock.rewrite = infer_unless_told
    assert paged(mock.url) == EXPECTED


def test_an_endpoint_that_refuses_the_parameter_for_that_is_asked_without_it(mock, paged):
    mock.refusal = lambda query: "infer" in mock.forms[-1] and (400, {}, "unknown parameter")
    assert paged(mock.url) == EXPECTED


@pytest.mark.parametrize(("most", "obstacle"), [(1, "more than 1 named graphs"), (2, "ignores default-graph-uri")])
def test_named_graphs_that_cannot_stand_in_for_the_default_are_warned_of(db, monkeypatch, capsys, most, obstacle):
    monkeypatch.setattr(graphs, "MAX_GRAPHS", most)
    with mock_endpoint('<a:s> <a:p> "x" <a:g> .\n<a:s> <a:p> "y" <a:h> .\n') as mock:
        mock.union = False
        load([], db, endpoint=mock.url)
    assert (manifest(db)["triples"], manifest(db)["endpoint_graphs"]) == (2, [])
    assert f"{obstacle}, so a search must name its graphs with FROM" in capsys.readouterr().err


def test_triple_terms_are_counted_but_not_staged(paged):
    with mock_endpoint('<a:s> <a:p> "x" .\n<a:s> <a:p> <<( <a:s> <a:p> "x" )>> .\n') as mock:
        assert [row[2] for row in paged(mock.url)] == ["x"]


@pytest.mark.parametrize(
    ("refusal", "retries", "named"),
    [
        ((503, {}, "down"), 6, "answered 503: down; gave up after 7 attempts"),
        ((404, {}, "no such dataset"), 0, "answered 404: no such dataset"),
        ((401, {}, ""), 0, "set QGA_ENDPOINT_USER"),
        ((429, {"Retry-After": "86400"}, ""), 0, "left alone for 1440 minutes"),
        ((200, {"Content-Type": "text/html"}, "<html>"), 2, r"not SPARQL JSON \(text/html\)"),
    ],
)
def test_a_lasting_failure_is_named(mock, db, waits, refusal, retries, named):
    mock.refusal = lambda query: refusal
    with pytest.raises(QgaError, match=named):
        load([], db, endpoint=mock.url)
    assert len(waits) == retries


def test_an_empty_endpoint_is_refused(mock, db):
    mock.store = ox.Store()
    with pytest.raises(QgaError, match="holds no triples"):
        load([], db, endpoint=mock.url)


@pytest.mark.parametrize("variable", ["QGA_ENDPOINT_PASSWORD", "QGA_ENDPOINT_TOKEN"])
def test_credentials_are_sent_but_never_stored_or_shown(mock, db, monkeypatch, capsys, variable):
    secret = "open-" + "sesame"
    monkeypatch.setenv("QGA_ENDPOINT_USER", "ali")
    monkeypatch.setenv(variable, secret)
    basic = base64.b64encode(f"ali:{secret}".encode()).decode()
    sent = f"Bearer {secret}" if "TOKEN" in variable else f"Basic {basic}"
    mock.refusal = lambda query: len(mock.queries) == 1 and (503, {}, f"busy, {sent} {secret}")
    load([], db, endpoint=mock.url, quiet=False)
    assert mock.authorizations == {sent}
    mock.refusal = lambda query: (403, {}, f"refused {sent}")
    with pytest.raises(QgaError, match="check the credentials") as refused:
        load([], db, endpoint=mock.url)
    seen = (capsys.readouterr().err + "".join(traceback.format_exception(refused.value))).encode()
    seen += b"".join(path.read_bytes() for path in db.rglob("*") if path.is_file())
    assert b"busy" in seen
    assert secret.encode() not in seen
    assert basic.encode() not in seen


def test_a_password_in_the_address_is_refused(mock, db):
    with pytest.raises(QgaError, match="must hold no password") as refused:
        load([], db, endpoint=mock.url.replace("//", "//ali:sesame@"))
    assert "sesame" not in str(refused.value)
    assert mock.queries == []


def test_dumps_are_read_instead_and_compared(mock, tmp_path, db, capsys):
    load(write(tmp_path / "all.nt", GRAPH + GRAPH), db, endpoint=mock.url)
    assert (manifest(db)["triples"], capsys.readouterr().err) == (501, "")
    assert not any(map(is_page, mock.queries))
    part = write(tmp_path / "part.nt", towns(0, 250) * 3)
    with pytest.raises(QgaError, match="hold only 250 of the endpoint's 501 triples"):
        load(part, db, endpoint=mock.url, strict=True)
    load(part, db, endpoint=mock.url)
    assert "the index is partial" in capsys.readouterr().err
    assert "a partial index, of 250 of the endpoint's 501 triples" in describe(db)


def test_dumps_load_while_the_endpoint_is_down_but_do_not_drop_a_store(tmp_path, db, waits):
    file, url = write(tmp_path / "a.nt", towns(0, 2)), f"http://127.0.0.1:{free_port()}/sparql"
    load(file, db)
    with pytest.raises(QgaError, match="add --replace"):
        load(file, db, endpoint=url)
    load(file, db, endpoint=url, replace=True)
    assert "not checked against the endpoint" in describe(db)
