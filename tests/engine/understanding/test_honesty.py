"""What is not understood is said so, and no constraint is dropped to have an answer."""

import pytest

import qga
import qga_loaders

OPERA = "http://example.org/opera/"


def test_an_unknown_word_beside_a_whole_question_is_reported(operas, ask):
    assert ask("Tosca librettist xqzv") == ["Luigi Illica"]
    assert operas.explain("Tosca librettist xqzv").ignored == ("xqzv",)


@pytest.mark.parametrize(
    "keywords",
    ["librettist xqzv", "Tosca xqzv", "operas composed by Xqzv", "xqzv vzqx", "operas Beethoven", "the of", "?!"],
)
def test_half_a_question_has_no_reading(operas, keywords):
    assert operas.interpret(keywords) == []


@pytest.mark.parametrize(
    "keywords",
    [
        "operas composed by Puccini librettist Piave",
        "operas composed by Luigi Illica",
        "Wieland Wagner child",
        "Lorenzo Da Ponte birth place",
        "operas Nielsen tragedy",
        "towns population more than 50 million",
    ],
)
def test_a_well_understood_question_may_have_no_answers(operas, keywords):
    best = operas.interpret(keywords)[0]
    assert (best.ignored, operas.answers(best)) == ((), [])


@pytest.mark.parametrize(
    "keywords",
    [
        "Tosca librettist not",
        "not Tosca",
        "operas Verdi without xqzv",
        "never longest opera",
    ],
)
def test_a_negation_is_never_dropped(operas, keywords):
    assert operas.interpret(keywords) == []


def test_pinned_iris_are_used_as_given(operas, ask):
    assert ask(f"population <{OPERA}t10>") == ["25000"]
    assert ask(f"<{OPERA}terms#Opera> <{OPERA}terms#librettist> Boito") == ["Falstaff", "Mefistofele"]
    assert operas.explain(f"Tosca librettist <{OPERA}missing>").ignored == (f"<{OPERA}missing>",)
    assert ask(f"Tosca librettist <{OPERA}missing>") == []


def test_without_the_model_words_match_by_spelling(operas_db):
    with qga.open(operas_db, model="none") as engine:
        assert [answer.label for answer in engine.search("Tosca composer")] == ["Giacomo Puccini"]
        assert engine.search("Verdi wife") == []


def test_a_profile_adds_synonyms(tmp_path):
    (tmp_path / "graph.ttl").write_text(f'<{OPERA}Tosca> <{OPERA}librettist> <{OPERA}Illica> ; <{OPERA}key> "B" .')
    (tmp_path / "profile.toml").write_text(f'[synonyms]\n"{OPERA}librettist" = ["wordsmith"]\n')
    qga_loaders.load([tmp_path / "graph.ttl"], tmp_path / "db", profile=tmp_path / "profile.toml", model="none")
    with qga.open(tmp_path / "db", model="none") as engine:
        assert [answer.label for answer in engine.search("Tosca wordsmith")] == ["Illica"]


@pytest.mark.parametrize("name", ["Tosca", "comedy", "Italian", "La Fenice"])
def test_a_lone_name_or_value_is_answered(operas, name):
    assert operas.search(name)


def test_a_word_that_nothing_means_is_reported(operas):
    assert operas.interpret("Verdi salary")[0].ignored == ("salary",)


def test_a_word_that_is_only_near_a_class_does_not_repeat_it(operas):
    bare = [reading for reading in operas.interpret("Milan mayor", n=10) if not reading.graph.edges]
    assert all("mayor" in reading.ignored for reading in bare)
    assert operas.search("Milan mayor") == []


def test_nothing_is_counted_unasked(operas):
    assert "count" not in {reading.graph.form for reading in operas.interpret("Verdi, operas", n=20)}
