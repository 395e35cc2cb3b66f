"""The guard against a real Oxigraph, whose only outside service is a listener that the test starts."""

import contextlib
import random
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyoxigraph
import pytest

from qga_plugin.rewriting import RewriteError, check_services

PROLOGUE = "PREFIX e: <URL> PREFIX : <URL> PREFIX true.e: <URL> "
CALLS = [
    "SERVICE <URL> {}",
    "sErViCe silent <URL> {}",
    "SERVICE e: {}",
    "SERVICEe:x{}",
    "SERVICE:{}",
    "SERVICESILENT<URL>{}",
    "SERVICESILENTe:x{}",
    "SERVICE true.e: {}",
    "SERVICE # a comment\r<URL> # another\n {}",
    "VALUES ?v { <URL> } LATERAL { SERVICE ?v {} }",
    "SERVICE <URL?a&&b> {}",
    "?s ?p 1SERVICE<URL>{}",
    "?s ?p trueSERVICE<URL>{}",
    "?s ?p true.SERVICE<URL>{}",
    "FILTER EXISTS { { SELECT * { SERVICE <URL> {} } } }",
    "FILTER(1<2)SERVICEe:#>\n{}",
    "FILTER(e:a<e:b||1)SERVICEe:#>\n{}",
    "BIND(e:a<STR('>')AS?b) SERVICE <URL> {} #'",
    "BIND(e:a<STR(STR(e:b>1))||e:a<STR('>')AS?b) SERVICE <URL> {} #'",
    "BIND(1<2#>'''\nAS ?b) SERVICE <URL> {} #'''",
    "VALUES ?v { '''a' } SERVICE <URL> {}",
    "VALUES ?v { '''a' } SERVICE <URL> {} # \\q '''",
    r"OPTIONAL { ?s ?p e:a\#b } SERVICE <URL> {}",
    r"OPTIONAL { ?s ?p e:a\'b } SERVICE <URL> {} #'",
]


class Listener(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls += 1
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_error(400)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def listener():
    with HTTPServer(("127.0.0.1", 0), Listener) as server:
        server.calls, server.url = 0, f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def query_of(pattern, listener):
    return f"{PROLOGUE} SELECT * {{ {pattern}\n}}".replace("URL", listener.url)


def oxigraph_calls(query, listener):
    store = pyoxigraph.Store()
    store.update("INSERT DATA { <urn:s> <urn:p> 1, true }")
    before = listener.calls
    with contextlib.suppress(SyntaxError, OSError, RuntimeError):
        list(store.query(query))
    return listener.calls > before


def is_refused(query, allowed=()):
    try:
        check_services(query, allowed)
    except RewriteError:
        return True
    return False


@pytest.mark.parametrize("pattern", CALLS)
def test_each_spelling_that_oxigraph_follows_is_refused(pattern, listener):
    query = query_of(pattern, listener)
    assert oxigraph_calls(query, listener)
    assert is_refused(query)


def test_whatever_oxigraph_follows_among_random_spellings_is_refused(listener):
    before = ["?s ?p 1", "?s ?p true", "?s<urn:p>?true", "?s<urn:p>?1", "FILTER(1<2)", "BIND(1<'>'AS?b)", "{}", "."]
    before += ["OPTIONAL{?s ?p 'a'@en", "OPTIONAL{?s ?p e:a.b.", "OPTIONAL{?s ?p _:b.", "}", "#", "\n", " ", "'", "'''"]
    gaps = ["", "", " ", "#>\n", "#'\r", "SILENT", " SILENT "]
    names = ["<URL>", "e:", ":x", "e:a.b", "true.e:"]
    after = ["", "", "}", "#'", "#'''"]
    chance, followed = random.Random(1), 0
    for _ in range(2000):
        lead = "".join(chance.choices(before, k=chance.randrange(3)))
        call = f"SERVICE{chance.choice(gaps)}{chance.choice(names)}{chance.choice(gaps[:5])}{{}}"
        query = query_of(lead + call + chance.choice(after), listener)
        if oxigraph_calls(query, listener):
            followed += 1
            assert is_refused(query), query
    assert followed > 200


@pytest.mark.parametrize(
    "query",
    [
        'ASK { ?s ?p "SERVICE <http://127.0.0.1/> {}" }',
        'ASK { ?s ?p """\nSERVICE <http://127.0.0.1/> {}\n""" } # SERVICE <http://127.0.0.1/> {}',
        "PREFIX sd: <http://www.w3.org/ns/sparql-service-description#> SELECT ?service ?name { ?service a sd:Service }",
        "PREFIX service: <urn:s#> ASK { ?s service:area ?o . GRAPH e:service { ?s e:service ?o { } } }",
        "ASK { SERVICE <qga:> { ?x keyword:search 'bus service' } SERVICE SILENT keyword: { } }",
    ],
)
def test_what_only_looks_like_a_call_passes(query):
    assert not is_refused(query)


@pytest.mark.parametrize("pattern", ["SERVICE <URL> {}", "SERVICE SILENT e: {}", "SERVICESILENT<URL>{}"])
def test_an_allowed_service_passes(pattern, listener):
    query = f"PREFIX e: <URL> SELECT * {{ {pattern} }}".replace("URL", listener.url)
    assert not is_refused(query, [listener.url])
    assert oxigraph_calls(query, listener)


@pytest.mark.parametrize(
    "query",
    [
        "ASK { SERVICE <URLother> {} }",
        "ASK { SERVICE <URL> { SERVICE <URLother> {} } }",
        "ASK { VALUES ?v { <URL> } SERVICE ?v {} }",
        "PREFIX e: <URL> PREFIX e: <URLother> ASK { SERVICE e: {} }",
        "PREFIX e: <URL> PREFIXe:<URLother> ASK { SERVICE e: {} }",
        "BASE <URL> BASE <other> ASK { SERVICE <> {} }",
        "PREFIX keyword: <URLother> ASK { SERVICE keyword: {} }",
        "BASE <URLother/" + "a" * 3000 + r"/> PREFIX e: <> ASK { SERVICE e:ESCAPED {} }",
        r"ASK { \u0053ERVICE <URLother> {} }",
    ],
    ids=lambda query: query[:70],
)
def test_allowing_one_service_allows_no_other(query, listener):
    query = query.replace("URL", listener.url).replace("ESCAPED", listener.url.replace("/", r"\/"))
    assert is_refused(query, [listener.url])


def test_the_refusal_names_the_service_and_its_line():
    with pytest.raises(RewriteError, match=r"^line 2: SERVICE <urn:other> is not allowed"):
        check_services("ASK {\n SERVICE <urn:other> {} }", [])
