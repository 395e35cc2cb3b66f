import json
import runpy
import subprocess
import sys

import pytest

import qga
from qga.results import STEPS
from qga_plugin.commands.evaluate import main
from qga_plugin.rewriting import rewrite

THING = "http://example.org/thing/"


def question(number, keywords, *answers):
    bindings = [{"x": {"type": "uri", "value": answer}} for answer in answers]
    schema_names = {"language": "en", "string": "qzxv", "keywords": keywords}
    return {"id": number, "question": [schema_names], "answers": [{"results": {"bindings": bindings}}]}


QUESTIONS = [
    question(1, "Canada capital", f"{THING}Ottawa"),
    question(2, "Canada population", "3.8e7"),
    question(3, "Italy capital", f"{THING}Rome", f"{THING}Turin"),
    question(4, "qzxv\x1b", f"{THING}Ottawa"),
]


@pytest.fixture
def evaluate(demo_db, tmp_path, capsys):
    def evaluate(questions, *flags, status=0):
        (tmp_path / "questions.json").write_text(json.dumps({"questions": questions}))
        assert main([str(tmp_path / "questions.json"), "--db", str(demo_db), *flags]) == status
        return capsys.readouterr()

    return evaluate


def test_the_report_as_json(evaluate):
    output = evaluate(QUESTIONS, "--format", "json", "--misses")
    report = json.loads(output.out)
    expected = {"questions": 4, "mean_f1": 0.667, "qald_f": 0.769, "exact": 2, "top5": 0.5, "errors": 0}
    assert {name: report[name] for name in expected} == expected
    assert list(report["steps_ms"]) == [*STEPS, "execution"]
    assert report["steps_ms"]["execution"] > 0
    assert [(miss["id"], miss["got"], miss["gold"], miss["both"]) for miss in report["misses"]] == [
        ("3", 1, 2, 1),
        ("4", 0, 1, 0),
    ]
    assert "asking" in output.err


def test_the_report_as_a_table_lists_misses_only_on_request(evaluate):
    table = evaluate(QUESTIONS).out
    assert "mean F1               0.667" in table
    assert "Italy" not in table
    misses = evaluate(QUESTIONS, "--misses").out.splitlines()[:2]
    assert misses == ["3  Italy capital  (got 1, gold 2, both 1)", r"4  qzxv\x1b  (got 0, gold 1, both 0)"]


def test_f1_and_wrong_by_threshold(scripted, evaluate):
    asked = [
        question(1, "Canada capital", f"{THING}Ottawa"),
        question(2, "Canada seat", f"{THING}Ottawa"),
        question(3, "Canada revenue"),
        question(4, "Canada capital soon", f"{THING}Toronto"),
    ]
    report = json.loads(evaluate(asked, "--format", "json", "--misses", "--min-confidence", "0.5").out)
    expected = {"answerable": 3, "mean_f1": 0.333, "wrong": 0.25, "answered": 0.5, "withheld": 2, "top5": 0.667}
    assert {name: report[name] for name in expected} == expected
    assert [(miss["id"], miss["withheld"]) for miss in report["misses"]] == [("2", True), ("4", False)]
    rates = {row["min_confidence"]: (row["mean_f1"], row["wrong"]) for row in report["thresholds"]}
    assert [rates[each] for each in (0, 0.1, 0.6, 0.7)] == [(0.667, 0.5), (0.667, 0.25), (0.333, 0.25), (0.333, 0)]
    assert "             0.1     75.0%    0.667   25.0%" in evaluate(asked).out


@pytest.mark.parametrize(
    ("keywords", "fields", "f1", "wrong"),
    [
        ("Canada capital", {}, 0, 1),
        ("Canada capital", {"elsewhere": [f"{THING}Ottawa"]}, 0, 0),
        ("Canada capital", question(1, "Canada capital", "Ottawa") | {"alternatives": [[f"{THING}Ottawa"]]}, 1, 0),
        ("3 largest countries", {"rows": [[3.31e8, "United States"], [126000000, f"{THING}Japan"]]}, 0.8, 0),
        ("3 largest countries", {"rows": [["Japan", 5]]}, 0, 1),
        ("country capital population borders", {"rows": [["Japan"]]}, 0, 1),
    ],
)
def test_other_forms_of_gold(scripted, evaluate, keywords, fields, f1, wrong):
    report = json.loads(evaluate([question(1, keywords) | fields], "--format", "json").out)
    assert (report["mean_f1"], report["wrong"]) == (f1, wrong)


def test_the_field_chooses_what_is_asked(evaluate):
    assert json.loads(evaluate(QUESTIONS, "--format", "json", "--field", "string").out)["mean_f1"] == 0


def test_a_yes_or_no_question(evaluate):
    asked = [
        question(1, "Is Ottawa the capital of Canada?") | {"answers": [{"boolean": truth}]} for truth in (True, False)
    ]
    report = json.loads(evaluate(asked, "--format", "json", "--misses").out)
    assert (report["exact"], report["misses"][0]["got"]) == (1, 1)


def test_a_right_runner_up_counts_among_the_best_five(evaluate, demo_db):
    with qga.open(demo_db) as engine:
        found = [{str(answer.term) for answer in engine.answers(each)} for each in engine.interpret("London country")]
    other = next(answers for answers in found if answers and answers != found[0])
    report = json.loads(evaluate([question(1, "London country", *other)], "--format", "json", "--misses").out)
    assert (report["exact"], report["top5"], report["misses"][0]["right_rank"]) == (0, 1, found.index(other) + 1)


def test_a_refused_question_is_counted_and_the_rest_go_on(evaluate):
    too_long = question(9, "word " * 40, "urn:a")
    output = evaluate([too_long, QUESTIONS[0]], "--format", "json")
    assert (json.loads(output.out)["errors"], json.loads(output.out)["exact"]) == (1, 1)
    assert "question 9: the keywords have 40 words" in output.err
    assert "error: every question failed" in evaluate([too_long], status=1).err


def test_a_miss_is_listed_where_the_locale_lacks_its_letters(evaluate):
    sys.stdout.reconfigure(encoding="ascii", errors="strict")
    assert evaluate([question(1, "Zürich", "urn:a")], "--misses").out.startswith(r"1  Z\xfcrich  (got ")


def test_a_missing_file_is_one_line(tmp_path, capsys):
    assert main([str(tmp_path / "none.json")]) == 1
    assert capsys.readouterr().err == f"error: cannot read {tmp_path / 'none.json'}: No such file or directory\n"


def test_help_loads_no_heavy_library():
    script = "import sys, qga_plugin.commands.evaluate; print({'numpy', 'rdflib', 'flask'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_the_scores_agree_with_the_outside_scorer(shared, tmp_path, capsys):
    from qga_loaders import load

    scorer = runpy.run_path(str(shared / "bench/score.py"))
    geo, file = shared / "bench/geo", tmp_path / "questions.json"
    file.write_text(json.dumps({"questions": json.loads((geo / "geo-dev.json").read_text())["questions"][::12]}))
    load(sorted(geo.glob("*.owl*")), tmp_path / "db", quiet=True)

    with qga.open(tmp_path / "db") as engine:

        def ask(keywords):
            rows = engine.backend.select(rewrite(scorer["QUERY"].format(json.dumps(keywords)), engine))
            return scorer["values"]({"results": {"bindings": [{"x": {"value": str(row["x"])}} for row in rows if row]}})

        theirs = scorer["score"](ask, file)
    assert main([str(file), "--db", str(tmp_path / "db"), "--format", "json"]) == 0
    ours = json.loads(capsys.readouterr().out)
    assert 0 < theirs["exact"] < theirs["questions"]
    for measure in ("questions", "mean_f1", "wrong", "qald_f", "exact", "errors"):
        assert ours[measure] == theirs[measure]
