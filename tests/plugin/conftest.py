import json
import shutil
from pathlib import Path

import pytest

import qga
import qga_loaders
from qga_plugin.commands.search import main
from qga_plugin.demo import SAMPLE
from qga_plugin.server.workers.routes import ROUTES
from tests.plugin.server.running import Server
from tests.requirements import require

_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="session")
def page_db(tmp_path_factory):
    """The sample graph, and some awkward labels."""
    db = tmp_path_factory.mktemp("page") / "db"
    qga_loaders.load([SAMPLE, Path(__file__).with_name("awkward.ttl")], db, quiet=True)
    return db


@pytest.fixture(scope="module")
def engine(page_db):
    with qga.open(page_db) as opened:
        yield opened


@pytest.fixture
def call(engine):
    return lambda route, **parameters: json.loads(ROUTES[route](engine, parameters).body)


@pytest.fixture
def search(page_db, capsys):
    def run(*arguments, status=0):
        assert main(["--db", str(page_db), *arguments]) == status
        return capsys.readouterr()

    return run


@pytest.fixture(scope="module")
def server(page_db, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), page_db, "--workers", "1") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which("chromium")
    require(chromium, "chromium is not on the PATH")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_OFFLINE)


@pytest.fixture
def page(browser, server):
    """Fails the test on a script error, a dialog, a breach of the security policy or a request to another host."""
    faults = []
    with browser.new_context(base_url=server.url, permissions=["clipboard-read", "clipboard-write"]) as context:
        tab = context.new_page()
        tab.on("pageerror", faults.append)
        tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        tab.on("console", lambda message: "Security Policy" in message.text and faults.append(message.text))
        tab.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
        yield tab
    assert faults == []
