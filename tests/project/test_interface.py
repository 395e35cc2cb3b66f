"""The public interface. Add to these lists freely; to change or remove an entry is to break somebody's program."""

import inspect
import json
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import rdflib

import qga
import qga_loaders
import qga_plugin
from qga.settings import MIN_CONFIDENCE
from qga_loaders.profiles.file import KINDS
from qga_plugin.options import ENGINE_OPTIONS
from qga_plugin.rewriting import blocks
from qga_plugin.server.settings import APP_OPTIONS, LISTENING_OPTIONS
from tests.project.checkout import PACKAGES, ROOT, setup_cfg

ENGINE_SETTINGS = "method='full', cost='transe', bound='minima', k=10, N=5, model=None"
ENGINE_SETTINGS += f", weights=None, min_confidence={MIN_CONFIDENCE}"
ENGINE_FLAGS = "--method --cost --bound -k -N --model --weights --min-confidence"
FLAGS = {
    "qga-load": """--replace --strict --profile --memory --endpoint --engine --master --model --quiet --info
        --context --reindex""",
    "qga-search": f"--demo --format --explain --rank --limit --language {ENGINE_FLAGS}",
    "qga-eval": f"--format --field --language --misses {ENGINE_FLAGS}",
    "qga-serve": f"""--host --port --demo --quiet --timeout --workers --worker-memory --max-requests --max-body --cors
        --allow-service --hide-labels --upstream --allow-updates --update-url {ENGINE_FLAGS}""",
}
CHOICES = {
    "qga-load": ["{local,spark}"],
    "qga-search": ["{table,json,csv,sparql}", "full|paper", "transe|cooccur|tfidf", "minima|naive|km|greedy"],
    "qga-eval": ["{table,json}", "{keywords,string}"],
}
PINNED_CAPITAL = "<http://example.org/vocabulary/capital> <http://example.org/thing/Canada>"


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters]))


def command(name):
    scripts = dict(re.findall(r"(\S+) = (\S+)", setup_cfg()["options.entry_points"]["console_scripts"]))
    assert set(scripts) == set(FLAGS)
    module, function = scripts[name].split(":")
    return getattr(import_module(module), function)


def shape(value):
    """JSON with each value replaced by its type, and each list by its first item."""
    if isinstance(value, dict):
        return {name: shape(field) for name, field in value.items()}
    return [shape(item) for item in value[:1]] if isinstance(value, list) else type(value)


@pytest.fixture(scope="module")
def app(demo_db):
    return qga_plugin.create_app(demo_db, workers=1)


@pytest.fixture
def get(app):
    def get(path, **parameters):
        with app.test_client().get(path, query_string=parameters) as response:
            return response.json if response.is_json else response.text

    return get


def test_exported_names_and_their_signatures():
    assert qga.__all__ == ["QgaError", "open"]
    assert qga_loaders.__all__ == ["load"]
    assert qga_plugin.__all__ == ["create_app", "register"]
    assert signature(qga.open) == f"(db=None, *, {ENGINE_SETTINGS}, upstream=None)"
    assert signature(qga_loaders.load) == (
        "(paths=(), db=None, *, replace=False, strict=False, profile=None, memory='4G', engine='local', "
        "endpoint=None, model=None, master=None, quiet=False, context=(), reindex=False)"
    )
    assert signature(qga_plugin.create_app) == "(db=None, **settings)"
    assert signature(qga_plugin.register) == f"(graph, db=None, *, profile=None, {ENGINE_SETTINGS})"


def test_the_engine_and_what_it_returns(demo_db):
    with qga.open(demo_db) as engine:
        assert signature(engine.interpret) == "(keywords, *, language=None, n=5)"
        assert signature(engine.search) == "(keywords, *, language=None, min_confidence=None)"
        assert signature(engine.answers) == "(reading, *, language=None)"
        assert signature(engine.table) == "(search, *, language=None, min_confidence=None)"
        assert signature(engine.close) == "()"
        reading = engine.interpret(PINNED_CAPITAL)[0]
        [answer] = engine.answers(reading)
        table = engine.table(reading)
    assert (table.columns, table.rows, table.cells) == (["capital"], [("Ottawa",)], [(answer,)])
    fields = {"rank": int, "cost": float, "confidence": float, "sparql": str, "ignored": tuple, "proven": bool}
    for name, kind in fields.items():
        assert isinstance(getattr(reading, name), kind), name
    assert (answer.term, answer.label) == (rdflib.URIRef("http://example.org/thing/Ottawa"), "Ottawa")


@pytest.mark.parametrize("name", FLAGS)
def test_flags_which_the_docs_all_explain(name, capsys):
    with pytest.raises(SystemExit):
        command(name)(["--help"])
    usage = capsys.readouterr().out
    flags = set(re.findall(r"^  (?:-h, )?(--?[\w-]+)", usage, re.MULTILINE))
    assert flags == {"--help", "--version", "--db", *FLAGS[name].split()}
    assert [choices for choices in CHOICES.get(name, ()) if choices not in usage] == []
    docs = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    assert [flag for flag in FLAGS[name].split() if not re.search(rf"`{flag}[ `]", docs)] == []


def test_the_variables_and_their_defaults(monkeypatch):
    options = (*LISTENING_OPTIONS, *APP_OPTIONS, *ENGINE_OPTIONS)
    for option in options:
        monkeypatch.delenv(option.variable, raising=False)
    assert {option.variable: option.value(None) for option in options} == {
        "QGA_HOST": "127.0.0.1",
        "QGA_PORT": 7878,
        **dict.fromkeys(("QGA_DEMO", "QGA_QUIET", "QGA_HIDE_LABELS", "QGA_ALLOW_UPDATES"), False),
        **dict.fromkeys(("QGA_UPSTREAM", "QGA_UPDATE_URL", "QGA_MODEL", "QGA_WEIGHTS"), None),
        "QGA_TIMEOUT": 30,
        "QGA_WORKERS": 2,
        "QGA_WORKER_MEMORY": 2 << 30,
        "QGA_MAX_REQUESTS": 64,
        "QGA_MAX_BODY": 4 << 20,
        "QGA_CORS": ("*",),
        "QGA_ALLOW_SERVICE": (),
        "QGA_METHOD": "full",
        "QGA_COST": "transe",
        "QGA_BOUND": "minima",
        "QGA_K": 10,
        "QGA_N": 5,
        "QGA_MIN_CONFIDENCE": 0.4,
    }
    sources = "".join(file.read_text() for folder in PACKAGES.values() for file in folder.rglob("*.py"))
    read = {"QGA_DB", "QGA_CONTACT", "QGA_ENDPOINT_USER", "QGA_ENDPOINT_PASSWORD", "QGA_ENDPOINT_TOKEN"}
    assert read <= set(re.findall(r'"(QGA_\w+)"', sources))


@pytest.mark.parametrize(
    ("name", "arguments", "status"),
    [
        ("qga-search", ["Canada capital"], 0),
        ("qga-search", ["qzxv"], 0),
        ("qga-search", ["qzxv", "--format", "sparql"], 1),
        ("qga-search", ["Canada", "--db", "absent"], 1),
        ("qga-search", ["Canada", "--rank", "0"], 2),
        ("qga-eval", ["absent.json"], 1),
        ("qga-eval", [], 2),
        ("qga-serve", ["--db", "absent", "--port", "0"], 1),
        ("qga-serve", ["--workers", "0"], 2),
        ("qga-load", ["--info"], 0),
        ("qga-load", ["absent.nt", "--db", "new"], 1),
        ("qga-load", ["--engine", "steam"], 2),
    ],
)
def test_exit_statuses(demo_db, tmp_path, name, arguments, status):
    program = [Path(sys.executable).with_name(name), *arguments]
    done = subprocess.run(program, cwd=tmp_path, env=os.environ | {"QGA_DB": str(demo_db)}, capture_output=True)
    assert done.returncode == status


@pytest.mark.parametrize(
    ("path", "request_", "status"),
    [
        ("/sparql?query=ASK{}", {}, 200),
        ("/search?q=qzxv", {}, 200),
        ("/sparql?query=ASK{", {}, 400),
        ("/search?q=Canada&rank=0", {}, 400),
        ("/sparql", {"method": "POST", "data": {"update": "CLEAR ALL"}}, 403),
        ("/absent", {}, 404),
        ("/sparql?query=ASK{}", {"method": "PUT"}, 405),
        ("/sparql?query=ASK{}", {"headers": {"Accept": "image/png"}}, 406),
        ("/sparql", {"method": "POST", "data": {"query": "#" * (5 << 20)}}, 413),
        ("/sparql", {"method": "POST", "data": "ASK{}", "content_type": "text/plain"}, 415),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_http_statuses(app, path, request_, status):
    """Those from 500 up need a failure, and are pinned where the server's tests make one."""
    with app.test_client().open(path, **request_) as response:
        assert response.status_code == status


def test_the_docs_give_the_default_threshold():
    assert f"`QGA_MIN_CONFIDENCE` | `{MIN_CONFIDENCE}` |" in (ROOT / "docs/server.md").read_text()


def test_routes_and_metrics(app, get):
    public = {rule.rule for rule in app.url_map.iter_rules() if not rule.rule.startswith("/page/")}
    assert public == {"/", "/sparql", "/search", "/about", "/suggest", "/health", "/metrics"}
    assert set(re.findall(r"^# TYPE (\w+)(?<!_created) ", get("/metrics"), re.MULTILINE)) == {
        "qga_requests_total",
        "qga_request_seconds",
        "qga_broken_transfers_total",
        "qga_requests_waiting",
        "qga_workers_ready",
        "qga_worker_restarts_total",
    }


def test_the_json_of_the_routes(get):
    found = get("/search", q=f"{PINNED_CAPITAL} qzxv", limit=1, offset=0, rank=1, min_confidence=0, language="en")
    term = {"type": str, "value": str, "label": str}
    assert shape(found) == {
        "interpretations": [
            {
                "rank": int,
                "cost": float,
                "confidence": float,
                "sparql": str,
                "sentence": str,
                "ignored": [str],
                "proven": bool,
            }
        ],
        "answers": [term],
        "total": int,
        "ignored": [str],
        "withheld": bool,
        "silence": type(None),
        "table": {"columns": [{"label": str, "aggregate": type(None)}], "rows": [[term]], "total": int},
    }
    assert shape(get("/search", q="qzxv")["silence"]) == {"kind": str, "message": str, "suggestions": []}
    fact = {"label": str, "iri": str, "count": int, "values": [{**term, "text": str}], "keywords": str}
    assert shape(get("/about", iri="http://example.org/thing/Paris")) == {
        "iri": str,
        "label": str,
        "labels": [{"type": str, "value": str, "xml:lang": str}],
        "description": str,
        "types": [{"label": str, "iri": str}],
        "outgoing": [fact],
        "incoming": [fact],
        "namesakes": [{"label": str, "iri": str, "kind": str, "description": str}],
    }
    suggestion = {"label": str, "iri": str, "kind": str, "description": str, "keywords": str}
    assert shape(get("/suggest", q="Cana")) == {"suggestions": [suggestion]}
    assert shape(get("/health")) == {"status": str, "workers": int}
    assert shape(get("/search")) == {"error": str}


def test_the_json_of_the_commands(get, demo_db, tmp_path, capsys):
    def printed(name, *arguments):
        assert command(name)([*arguments, "--db", str(demo_db), "--format", "json"]) == 0
        return json.loads(capsys.readouterr().out)

    assert shape(printed("qga-search", PINNED_CAPITAL)) == shape(get("/search", q=PINNED_CAPITAL))
    questions = tmp_path / "questions.json"
    questions.write_text(json.dumps({"questions": [{"question": [{"keywords": PINNED_CAPITAL}], "answers": []}]}))
    report = printed("qga-eval", str(questions), "--misses")
    assert " ".join(report) == (
        "questions answerable mean_f1 wrong answered qald_f exact top5 withheld errors p50_ms p95_ms steps_ms "
        "thresholds misses"
    )
    assert " ".join(report["thresholds"][0]) == "min_confidence mean_f1 wrong answered"
    assert " ".join(report["misses"][0]) == "id keywords f1 got gold both right_rank confidence withheld sparql error"


@pytest.mark.parametrize("opening", ["SERVICE <qga:>", "SERVICE <keyword:>", ""])
def test_the_options_of_a_keyword_block(get, opening):
    query = f"""SELECT * {{ {opening} {{
        ?x keyword:search "{PINNED_CAPITAL}" ; keyword:interpretations 1 ; keyword:limit 1 ; keyword:rank ?rank ;
           keyword:cost ?cost ; keyword:sparql ?sparql ; keyword:label ?label ; keyword:ignored ?ignored ;
           keyword:minConfidence 0.5 ; keyword:confidence ?confidence ;
           keyword:bind [ keyword:term "Canada" ; keyword:to ?canada ]
    }} }}"""
    assert {*blocks._OF_A_SEARCH, *blocks._OF_A_BIND} == set(re.findall(r"keyword:(\w+)", query))
    [row] = get("/sparql", query=query)["results"]["bindings"]
    assert {name: term.get("datatype", term["type"]).rpartition("#")[2] for name, term in row.items()} == {
        **dict.fromkeys(("x", "canada"), "uri"),
        **dict.fromkeys(("sparql", "label", "ignored"), "literal"),
        "rank": "integer",
        "cost": "decimal",
        "confidence": "decimal",
    }


def test_the_settings_of_a_profile():
    assert " ".join(KINDS) == (
        "labels aliases other_names codes comments types subclasses redirects disambiguations inverses equivalents "
        "domains ranges axioms detect ignore noise schema_classes ignore_text mediators opaque "
        "find_names dotted_names named_by synonyms"
    )
