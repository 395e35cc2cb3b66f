"""What goes with a request to an endpoint: the product's name, the environment's proxy, and a Digest login."""

import hashlib
import os
from importlib.metadata import version
from urllib.request import parse_http_list, parse_keqv_list

import pytest

from qga.backends.endpoint import EndpointBackend, UpstreamError
from qga.errors import SettingError
from qga_plugin.server.upstream import Upstream
from tests.plugin.server.scripted import ONE_ROW, Scripted

QUERY = "SELECT * {}"
ALI = {"Authorization": "Basic YWxpOnNlc2FtZQ=="}  # ali:sesame


@pytest.fixture
def server(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with Scripted() as server:
        yield server


@pytest.fixture
def gateway():
    with Scripted() as gateway:
        yield gateway


def test_requests_name_the_product_and_the_contact(server, monkeypatch):
    monkeypatch.setenv("QGA_CONTACT", "ops@example.org")
    EndpointBackend(server.url).select(QUERY)
    assert server.received[0].headers["User-Agent"] == f"qga-sparql/{version('qga-sparql')} (ops@example.org)"
    monkeypatch.setenv("QGA_CONTACT", "a\r\nCookie: b")
    with pytest.raises(SettingError, match="QGA_CONTACT must be one line"):
        EndpointBackend(server.url)


def ask_both_ways(url):
    assert len(EndpointBackend(url).select(QUERY)) == 1
    assert Upstream(url, timeout=60, connections=1).send("GET", "a=1", {}, b"", may_repeat=True).body == ONE_ROW


def test_requests_go_through_the_proxy_unless_the_host_is_excepted(server, gateway, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", f"http://ali:s%65same@127.0.0.1:{gateway.server_port}")
    ask_both_ways(server.url)
    assert [request.target for request in gateway.received] == [server.url, f"{server.url}?a=1"]
    assert {request.headers["Proxy-Authorization"] for request in gateway.received} == {ALI["Authorization"]}
    monkeypatch.setenv("NO_PROXY", "localhost, 127.0.0.1")
    ask_both_ways(server.url)
    assert (len(gateway.received), len(server.received)) == (2, 2)
    assert not any("Proxy-Authorization" in request.headers for request in server.received)


def test_https_asks_the_proxy_for_a_tunnel_and_its_refusal_is_named(server, gateway, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", f"ali:sesame@127.0.0.1:{gateway.server_port}")
    gateway.script = lambda request: request.reply(b"", 403)
    with pytest.raises(UpstreamError, match=r"HTTPS_PROXY failed .*403.*NO_PROXY") as caught:
        EndpointBackend(server.url.replace("http:", "https:")).select(QUERY)
    assert gateway.received[0][:2] == ("CONNECT", f"127.0.0.1:{server.server_port}")
    assert "sesame" not in str(caught.value)


@pytest.mark.parametrize("setting", ["socks5://ali:sesame@127.0.0.1", "http://ali:sesame@127.0.0.1:port", "http://"])
def test_a_proxy_that_cannot_be_used_is_refused(server, monkeypatch, setting):
    monkeypatch.setenv("HTTP_PROXY", setting)
    with pytest.raises(SettingError, match=r"^HTTP_PROXY must look like http://HOST:PORT$"):
        EndpointBackend(server.url)


def test_digest_follows_a_new_nonce_and_is_never_lent_to_a_view(server):
    nonce, counts = "one", []

    def digest(*parts):
        return hashlib.sha256(":".join(parts).encode()).hexdigest()

    def guard(request):
        scheme, _, rest = request.headers.get("Authorization", "").partition(" ")
        if scheme == "Digest":
            sent = parse_keqv_list(parse_http_list(rest))
            key, asked = digest("ali", 'a, "b"', "sesame"), digest("POST", request.path)
            if (sent["response"], sent["opaque"]) == (
                digest(key, nonce, sent["nc"], sent["cnonce"], "auth", asked),
                "o",
            ):
                counts.append(int(sent["nc"]))
                return request.reply()
        challenge = rf'Digest realm="a, \"b\"", qop="auth,auth-int", algorithm=SHA-256, nonce="{nonce}", opaque=o'
        return request.reply(b"", 401, [("WWW-Authenticate", f'Negotiate, {challenge}, Other realm="c"')])

    server.script = guard
    backend = EndpointBackend(f"{server.url}?tenant=a", headers=ALI)
    for nonce in ("one", "one", "two"):  # noqa: B007
        backend.select(QUERY)
    assert (counts, len(server.received)) == ([1, 2, 1], 5)
    with pytest.raises(UpstreamError, match="answered 401"):
        backend.with_headers({}).select(QUERY)
