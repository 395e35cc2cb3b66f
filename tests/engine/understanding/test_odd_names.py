"""Names and values that look like something else."""

import pytest

import qga
import qga_loaders

DATA = """
@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:band1 a :Band ; rdfs:label "The Who" ; :genre :rock .
:book1 a :Book ; rdfs:label "It" ; :published "1986-09-15"^^xsd:date ; :weight 1.2 .
:book2 a :Book ; rdfs:label "Iliad" ; :published "-0750"^^xsd:gYear ; :weight 0.7 .
:book3 a :Book ; rdfs:label "Aeneid" ; :published "-0019"^^xsd:gYear ; :weight 0.3 .
:code1 a :Language ; rdfs:label "C" ; :designer :Ritchie .
:code2 a :Language ; rdfs:label "C++" ; :designer :Stroustrup .
:code3 a :Language ; rdfs:label "C#" ; :designer :Hejlsberg .
"""
CASES = {
    "The Who": ["The Who"],
    "It": ["It"],
    "C designer": ["Ritchie"],
    "C++ designer": ["Stroustrup"],
    "designer of C#": ["Hejlsberg"],
    "books published before 500 BC": ["Iliad"],
    "books published after -100": ["Aeneid", "It"],
    "books weight over .5": ["Iliad", "It"],
}


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    (folder / "odd.ttl").write_text(DATA)
    qga_loaders.load([folder / "odd.ttl"], folder / "db", quiet=True)
    with qga.open(folder / "db") as opened:
        yield opened


@pytest.mark.parametrize("keywords", CASES)
def test_answers(engine, keywords):
    assert [answer.label for answer in engine.search(keywords)] == CASES[keywords]


@pytest.mark.parametrize("method", ["full", "paper"])
@pytest.mark.parametrize("fact", ['<http://www.w3.org/2000/01/rdf-schema#label> "Rex"', "a <http://example.org/Dog>"])
def test_a_graph_with_no_relations(tmp_path, fact, method):
    (tmp_path / "one.ttl").write_text(f"<http://example.org/Rex> {fact} .")
    qga_loaders.load([tmp_path / "one.ttl"], tmp_path / "db", quiet=True)
    with qga.open(tmp_path / "db", method=method) as engine:
        assert [answer.label for answer in engine.search("Rex")] == ["Rex"]
