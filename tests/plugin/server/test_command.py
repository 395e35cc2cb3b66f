"""How `qga-serve` starts, or says why it cannot; and the table of its settings."""

import re
import shutil
import socket
import subprocess
import sys

import pytest

import qga_plugin
from qga.errors import SettingError
from qga_plugin.commands import serve
from qga_plugin.options import ENGINE_OPTIONS
from qga_plugin.server.settings import APP_OPTIONS, LISTENING_OPTIONS, server_settings
from tests.plugin.server.running import CAPITAL, COMMAND, OTTAWA, Server
from tests.project.checkout import ROOT

OPTIONS = (*LISTENING_OPTIONS, *APP_OPTIONS, *ENGINE_OPTIONS)


def failure(*flags):
    done = subprocess.run([COMMAND, "--port", "0", *map(str, flags)], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1), done.stderr
    return done.stderr


def test_the_demo(tmp_path):
    environment = {"XDG_CACHE_HOME": str(tmp_path)}
    with Server(tmp_path, None, "--demo", "--workers", 1, "--model", "none", environment=environment) as server:
        assert server.query(CAPITAL).values() == [OTTAWA]


def test_it_says_when_any_web_page_can_read_the_graph(tmp_path, demo_db, server):
    assert "can read this graph; if it is private, add --cors none\n" in server.log
    with Server(tmp_path, demo_db, "--cors", "none", "--workers", 1, "--model", "none") as closed:
        assert "Access-Control-Allow-Origin" not in closed.query("ASK {}", {"Origin": "https://a.example"}).headers
    assert "--cors" not in closed.log


def test_without_the_sentence_model_it_warns_once_and_goes_on(tmp_path, demo_db):
    environment = {"HF_HUB_OFFLINE": "1", "HF_HUB_CACHE": str(tmp_path), "QGA_MODEL": ""}
    with Server(tmp_path, demo_db, environment=environment) as server:
        assert server.query(CAPITAL).values() == [OTTAWA]
        assert server.log.count("could not be fetched") == 1


def test_a_missing_database(tmp_path):
    assert "make one with: qga-load" in failure("--db", tmp_path / "nothing")


def test_a_damaged_store(tmp_path, demo_db):
    db = shutil.copytree(demo_db, tmp_path / "db")
    next(db.glob("generation-*/store/CURRENT")).unlink()
    assert "damaged" in failure("--db", db)


def test_a_port_in_use(demo_db):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} on 127.0.0.1 is already in use" in failure("--db", demo_db, "--port", port)


def test_a_memory_cap_that_no_worker_fits_in(demo_db):
    assert "raise --worker-memory" in failure(
        "--db", demo_db, "--worker-memory", "1M", "--workers", 1, "--model", "none"
    )


def test_updates_need_an_upstream(demo_db):
    with pytest.raises(SettingError, match="read-only"):
        qga_plugin.create_app(demo_db, allow_updates=True)


@pytest.mark.parametrize(
    "flags",
    [
        ["--timeout", "nan"],
        ["--timeout", "0"],
        ["--port", "65536"],
        ["--upstream", "localhost:8890"],
        ["--max-body", "lots"],
        ["--cors", "example.org"],
        ["--demo", "--db", "x"],
    ],
)
def test_misuse(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        serve.main(flags)
    assert flags[0] in capsys.readouterr().err.splitlines()[-1]


def test_an_address_with_a_password_is_refused_and_not_repeated():
    with pytest.raises(SettingError, match="no user or password") as raised:
        server_settings({"upstream": "http://ann:hush@127.0.0.1/sparql"})
    assert "hush" not in str(raised.value)


def test_an_argument_beats_a_variable_which_beats_the_default(monkeypatch):
    monkeypatch.setenv("QGA_TIMEOUT", "7")
    monkeypatch.setenv("QGA_K", "3")
    settings = server_settings({"k": 4})
    assert (settings.engine.k, settings.timeout, settings.max_body) == (4, 7, 4 << 20)
    monkeypatch.setenv("QGA_WORKERS", "many")
    with pytest.raises(SettingError, match="QGA_WORKERS must be a whole number"):
        server_settings({})
    with pytest.raises(SettingError, match="no setting 'time_out'"):
        server_settings({"time_out": 1})


def test_every_setting_is_in_the_documented_table():
    page = (ROOT / "docs/server.md").read_text()
    rows = re.findall(r"^\| `(-[-\w]+)[^`]*` \| `(QGA_\w+)` \| ([^|]*)\|", page, re.MULTILINE)
    flags = set(re.findall(r"^  (-[-\w]+)", serve.parser().format_help(), re.MULTILINE)) - {"-h", "--version"}
    assert {flag for flag, _, _ in rows} == flags
    documented = {flag: (variable, default.strip(" `")) for flag, variable, default in rows}
    for option in OPTIONS:
        assert documented[option.flag] == (option.variable, str(option.default or ""))


def test_help_imports_no_heavy_library():
    code = "import sys, qga_plugin.commands.serve as serve; serve.parser(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"flask", "numpy", "onnxruntime", "pyoxigraph", "rdflib"} & set(modules)
