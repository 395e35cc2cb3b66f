import pytest

import qga
from qga.errors import SettingError
from tests.readings import THING, VOCABULARY


def labels(answers):
    return [answer.label for answer in answers]


def test_an_unsure_reading_is_listed_and_can_be_run_but_gives_a_search_no_answers(scripted, demo_db):
    with qga.open(demo_db, min_confidence=0.5) as engine:
        (reading,) = engine.interpret("Canada seat")
        assert reading.confidence == 0.125
        assert engine.search("Canada seat") == []
        assert labels(engine.answers(reading)) == labels(engine.search("Canada capital")) == ["Ottawa"]


def test_a_search_may_set_its_own_threshold(scripted, demo_db):
    with qga.open(demo_db, min_confidence=0.5) as engine:
        assert labels(engine.search("Canada seat", min_confidence=0)) == ["Ottawa"]
        assert labels(engine.search("Canada seat", min_confidence=0.125)) == ["Ottawa"]
        assert engine.search("Canada capital", min_confidence=0.95) == []


def test_a_search_that_is_all_pins_always_answers(scripted, demo_db):
    with qga.open(demo_db, min_confidence=1) as engine:
        assert labels(engine.search(f"<{THING}Canada> <{VOCABULARY}capital>")) == ["Ottawa"]


def test_the_papers_method_withholds_nothing(demo_db):
    with qga.open(demo_db, method="paper", model="none", min_confidence=1) as engine:
        assert labels(engine.search("Canada capital qzxv")) == ["Ottawa"]


@pytest.mark.parametrize("threshold", [-0.1, 2, float("nan"), "0.5", True])
def test_a_threshold_is_a_number_from_0_to_1(scripted, demo_db, threshold):
    with pytest.raises(SettingError, match="min_confidence must be a number from 0 to 1"):
        qga.open(demo_db, min_confidence=threshold)
    with qga.open(demo_db) as engine, pytest.raises(SettingError, match="from 0 to 1"):
        engine.search("qzxv", min_confidence=threshold)
