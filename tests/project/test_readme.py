"""The examples of the README and of the page on understanding, run as they are written."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import qga
import qga_plugin
from qga.text.sentence_model import sentence_model
from tests.plugin.server.running import CAPITAL, OTTAWA, Server
from tests.project.checkout import ROOT
from tests.requirements import require

README = (ROOT / "README.md").read_text(encoding="utf-8")
UNDERSTOOD = re.findall(
    r"^\| [^|]+ \| `([^`]+)` \| ([^|]+) \|$", (ROOT / "docs/understanding.md").read_text("utf-8"), re.M
)


def block(language, holding):
    [found] = [text for text in re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL) if holding in text]
    return found


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, shell=True, cwd=folder, env={**os.environ, "PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where the README's first command has loaded the sample graph, as dump.ttl."""
    require(sentence_model(None), "the sentence model could not be fetched")
    folder = tmp_path_factory.mktemp("readme")
    shutil.copy(Path(qga_plugin.__file__).with_name("sample.ttl"), folder / "dump.ttl")
    run(block("sh", "dump.ttl").splitlines()[0], folder)
    return folder


@pytest.fixture(scope="module")
def server(folder):
    assert block("sh", "dump.ttl").splitlines()[1].split()[:2] == ["qga-serve", "#"]
    with Server(folder, folder / "qga-db") as running:
        yield running


def test_a_search_in_the_terminal(folder):
    command, *shown = block("console", "qga-search").removeprefix("$ ").splitlines()
    assert set(shown) - set(run(command, folder).splitlines()) == {"…"}


def test_curl(folder, server):
    require(shutil.which("curl"), "curl is absent")
    assert "Elsa Einstein" in run(block("sh", "curl").replace("7878", str(server.port)), folder).splitlines()


def test_a_proxy(folder, server):
    load, serve = block("sh", "--endpoint").splitlines()
    run(load.replace("localhost:8890", f"127.0.0.1:{server.port}"), folder)
    with Server(folder, folder / shlex.split(serve)[-1]) as proxy:
        assert proxy.query(CAPITAL).values() == [OTTAWA]


def test_rdflib(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    exec(block("python", "register"), {})
    assert capsys.readouterr().out == "http://example.org/thing/Mississippi\n"


def test_each_kind_of_question_has_its_first_answer(folder):
    assert len(UNDERSTOOD) > 15
    with qga.open(folder / "qga-db") as engine:
        found = [(keywords, *[answer.label for answer in engine.search(keywords)][:1]) for keywords, _ in UNDERSTOOD]
    assert found == UNDERSTOOD
