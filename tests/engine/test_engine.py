import os
import random
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from rdflib import URIRef

import qga
from qga.errors import KeywordError, SettingError
from qga.text import sentence_model as model
from tests.plugin.server.scripted import Scripted
from tests.requirements import require

EXAMPLE = "scientist graduate from university USA"
VOCABULARY = """scientist film city university country born director starring capital population USA Canada Einstein
    how many who where when is of by in and or not without than more most largest oldest top same between
    after 1900 5 2001-13 1e9 , " < <http://a/b> xqzv İ ٣ \x00 's total"""
WORDS = VOCABULARY.split()


@pytest.fixture(scope="module")
def engine(demo_db):
    with qga.open(demo_db) as opened:
        yield opened


def test_search_gives_terms_with_labels(engine):
    [answer] = engine.search("capital Canada")
    assert (answer.term, answer.label) == (URIRef("http://example.org/thing/Ottawa"), "Ottawa")


def test_readings_are_ranked_and_differ(engine):
    readings = engine.interpret(EXAMPLE)
    assert [reading.rank for reading in readings] == [1, 2, 3, 4, 5]
    assert [reading.cost for reading in readings] == sorted(reading.cost for reading in readings)
    assert len({reading.sparql for reading in readings}) == 5


@pytest.mark.parametrize("bound", ["naive", "km", "greedy"])
def test_every_bound_finds_the_same_best_reading(engine, demo_db, bound):
    with qga.open(demo_db, bound=bound) as other:
        assert other.search(EXAMPLE) == engine.search(EXAMPLE) != []


def test_any_keywords_give_readings_that_run_and_account_for_their_words(engine):
    generator, answered = random.Random(0), 0
    for _ in range(150):
        keywords = " ".join(generator.choices(WORDS, k=generator.randint(1, 7)))
        readings = engine.interpret(keywords, n=2)
        for reading in readings:
            engine.answers(reading)
            assert ("xqzv" in reading.ignored) == ("xqzv" in keywords.split()), keywords
            assert not {"not", "without"} & set(reading.ignored), keywords
        answered += bool(readings)
    assert answered > 30


def test_threads_agree(engine):
    searches = ["capital Canada", EXAMPLE, "longest river", "how many films"] * 4
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(engine.search, searches)) == list(map(engine.search, searches))


def test_the_longest_keywords_allowed_end_within_the_limit_of_states(engine):
    explanation = engine.explain("scientist born city country borders Canada film director " * 4)
    assert explanation.states <= 400
    assert not any(reading.proven for reading in explanation.readings)


def test_empty_keywords_are_an_error(engine):
    with pytest.raises(KeywordError, match="empty"):
        engine.search("")


def test_a_bad_setting_is_named(demo_db):
    with pytest.raises(SettingError, match="cost must be one of"):
        qga.open(demo_db, cost="best")


def test_the_model_can_come_from_a_folder(demo_db, tmp_path):
    require(model.sentence_model(None), "the sentence model could not be fetched")
    with qga.open(demo_db, model=str(tmp_path)) as engine, pytest.raises(SettingError, match="no sentence model in"):
        engine.search("capital Canada")
    for file in model._files(None):
        shutil.copy(file, tmp_path)
    with qga.open(demo_db, model=str(tmp_path)) as engine:
        assert [answer.label for answer in engine.search("Marie Curie husband")] == ["Pierre Curie"]


def test_the_model_is_asked_for_by_its_revision_and_only_once(tmp_path):
    script = "from qga.text.sentence_model import sentence_model; print(sentence_model(None))"
    with Scripted() as hub:
        hub.script = lambda request: setattr(request, "close_connection", True)
        settings = {"HF_ENDPOINT": hub.url, "HF_HOME": str(tmp_path), "HF_HUB_CACHE": str(tmp_path), "QGA_MODEL": ""}
        environment = {**os.environ, "HF_HUB_OFFLINE": "0", **settings}
        done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    asked = [request.target for request in hub.received if model.REPOSITORY in request.target]
    assert asked == [f"/endpoint/{model.REPOSITORY}/resolve/{model.REVISION}/{model.TOKENIZER}"]
    assert (done.stdout, done.stderr.count("Set QGA_MODEL")) == ("None\n", 1)


def test_a_model_that_cannot_be_fetched_is_warned_of_once(demo_db, tmp_path):
    script = "import qga, sys\nfor _ in 1, 2: print(qga.open(sys.argv[1]).search('capital Canada')[0].label)"
    offline = {
        **os.environ,
        "HF_HUB_OFFLINE": "1",
        "HF_HOME": str(tmp_path),
        "HF_HUB_CACHE": str(tmp_path),
        "QGA_MODEL": "",
    }
    done = subprocess.run(
        [sys.executable, "-c", script, demo_db], env=offline, capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["Ottawa", "Ottawa"]
    assert done.stderr.count("match by spelling only") == 1


@pytest.mark.parametrize("keywords", ["Barack Obama death date", "when did Barack Obama die", "Turing death place"])
def test_a_missing_fact_is_not_answered_with_its_sibling(engine, keywords):
    best = engine.interpret(keywords)[0]
    assert "/death" in best.sparql
    assert engine.answers(best) == []
