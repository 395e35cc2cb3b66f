"""Training from end to end, in small."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import qga
from qga.model.network import DECODER, SHIPPED, UNKNOWN, load_network
from qga.text.sentence_model import sentence_model
from qga_plugin.evaluation.qald import Question
from tests.project.checkout import ROOT
from tests.requirements import require
from training.corpus import Asked, Source, made_up_sources

pytestmark = pytest.mark.slow

OPERAS = Path(__file__).parents[1] / "engine/understanding/operas.ttl"
OPERA = "http://example.org/opera/"
LIBRETTISTS = {"Tosca": ("w4", "p9"), "Rusalka": ("w9", "p11"), "Falstaff": ("w3", "p7"), "Parsifal": ("w6", "p3")}


@pytest.fixture(autouse=True)
def _libraries():
    require(find_spec("torch") and find_spec("onnx") and find_spec("sqlglot"), "the train extra is not installed")
    require(sentence_model(None), "the sentence model could not be fetched")


def train(*arguments):
    command = [sys.executable, "-m", "training", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def test_a_tiny_model_is_trained_from_nothing_and_resumes(tmp_path):
    import qga_loaders
    from training.run import Run

    sources = [*made_up_sources(400)[:9:3], Source("cars-0", None, (), 60, is_held_out=True)]
    run = Run(sources, frozenset(), tmp_path / "work", tmp_path / "out", batches=200)
    run.train()
    qga_loaders.load([OPERAS], tmp_path / "db", quiet=True)
    with qga.open(tmp_path / "db", weights=str(tmp_path / "out"), min_confidence=0) as engine:
        assert [answer.label for answer in engine.search("librettist of Tosca")] == ["Luigi Illica"]
    first = (tmp_path / "out" / DECODER).read_bytes()
    (tmp_path / "out" / DECODER).unlink()
    run.train()
    assert (tmp_path / "out" / DECODER).read_bytes() == first


def test_tuning_teaches_a_word_of_ones_own(tmp_path):
    questions = [
        {
            "question": [{"language": "en", "keywords": f"{name} scribbler"}],
            "query": {"sparql": f"SELECT ?x {{ <{OPERA}{opera}> <{OPERA}terms#librettist> ?x }}"},
            "answers": [{"results": {"bindings": [{"x": {"value": OPERA + poet}}]}}],
        }
        for name, (opera, poet) in LIBRETTISTS.items()
    ]
    (tmp_path / "own.json").write_text(json.dumps({"questions": questions}))
    out, work = tmp_path / "out", tmp_path / "work"
    done = train("--graph", OPERAS, "--questions", tmp_path / "own.json", "--work", work, "--out", out, "--batches", 80)
    assert done.returncode == 0, done.stderr
    [db] = (work / "db").glob("own-*")
    with qga.open(db) as shipped, qga.open(db, weights=str(out)) as tuned:
        assert shipped.search("Rigoletto scribbler") == []
        assert [answer.label for answer in tuned.search("Rigoletto scribbler")] == ["Francesco Maria Piave"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--data", "docs"], "has no spider/train"),
        (["--graph", OPERAS, "--questions", "LICENSE"], "neither JSON nor XML"),
    ],
)
def test_bad_input_is_named(tmp_path, arguments, cause):
    done = train(*arguments, "--work", tmp_path, "--out", tmp_path)
    assert (done.returncode, cause in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_the_shipped_forward_pass_agrees_with_pytorch(tmp_path):
    import torch

    from training.batches import Pool, padded
    from training.examples import LEVELS, examples_of
    from training.export import imported
    from training.graphs import Graph
    from training.learning import scores_of

    source, pool = Source("operas", OPERAS, (), 20), Pool()
    pool.add([examples_of(source, Graph(source, tmp_path), [], 0)])
    network, shipped = imported(SHIPPED).eval(), load_network(None)
    vocabulary = {word: number for number, word in enumerate(network.vocabulary, UNKNOWN + 1)}
    with torch.no_grad():
        # One at a time, as in a search: the padding of a batch sways the scores a little.
        expected = [scores_of(network, padded([each], vocabulary), pool.vectors)[0].numpy() for each in pool.items]
    assert len(pool.items) >= 15
    for example, wanted in zip(pool.items, expected, strict=True):
        words, elements, matches, state, choices = (
            getattr(example, name).astype(np.float32) / LEVELS
            for name in ("words", "elements", "matches", "state", "choices")
        )
        vectors = pool.vectors.numpy()
        encoded = shipped.encode(
            example.spellings, words, vectors[example.meanings], elements, vectors[example.names], matches
        )
        memory = np.zeros((1, shipped.width), np.float32)
        for step, allowed in enumerate(example.allowed):
            given = example.kinds.astype(np.int64), example.pointers.astype(np.int64), state, choices
            scores, memory = shipped.step(encoded, memory, *(part[step : step + 1] for part in given))
            np.testing.assert_allclose(scores[0][allowed], wanted[step, : len(allowed)][allowed], atol=2e-3)


def test_gold_sql_becomes_steps_that_give_its_answers(tmp_path):
    from training.graphs import Graph
    from training.labels import converted
    from training.pattern import Pattern

    rows = {1: ("Ash", 30, 1), 2: ("Birch", 12, 1), 3: ("Cedar", 45, 2)}
    lines = ["@base <http://example.org/park/> ."]
    lines += [
        f'<lawn/{n}> a <lawn> ; <lawn#id> {n} ; <lawn#zone> "{zone}" .'
        for n, zone in enumerate(["east", "west", "north"], 1)
    ]
    lines += [
        f'<tree/{n}> a <tree> ; <tree#id> {n} ; <tree#sort> "{s}" ; <tree#height> {h} ; <tree#ref-lawn> <lawn/{lawn}> .'
        for n, (s, h, lawn) in rows.items()
    ]
    (tmp_path / "park.ttl").write_text("\n".join(lines))
    joined = "FROM tree AS t JOIN lawn AS l ON t.lawn = l.id"
    cases = [
        ("sorts of trees height over 20", "SELECT sort FROM tree WHERE height > 20", {"Ash", "Cedar"}),
        ("how many trees east zone", f"SELECT count(*) {joined} WHERE l.zone = 'east'", {"2"}),
        ("zone with most trees", f"SELECT l.zone {joined} GROUP BY l.id ORDER BY count(*) DESC LIMIT 1", {"east"}),
        ("zones without trees", "SELECT zone FROM lawn WHERE id NOT IN (SELECT lawn FROM tree)", {"north"}),
        ("sorts of trees height over 20", "SELECT sort FROM tree WHERE height > 20", {"Birch"}),
    ]
    asked = [Asked(Question("", text, None, frozenset(gold), sql=sql), text, 1, False) for text, sql, gold in cases]
    labels = converted(Graph(Source("park", tmp_path / "park.ttl"), tmp_path), asked)
    assert [isinstance(label, Pattern) or label for label in labels] == [True, True, True, True, "other answers"]
