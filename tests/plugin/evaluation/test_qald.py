import json

import pytest
from rdflib import Literal

from qga_plugin.evaluation.qald import Question, QuestionFileError, mean_f1, qald_f, read_questions, score, values

WORDINGS = [
    {"language": "de", "string": "Hauptstadt von Kanada?", "keywords": "Hauptstadt, Kanada"},
    {"language": "en", "string": "What is the capital of Canada?", "keywords": " capital, Canada "},
    {"language": "hi_IN", "string": "कनाडा की राजधानी?"},
]
OLD_XML = """<?xml version="1.0" encoding="UTF-8"?>
<dataset id="old">
  <question id="7" answertype="resource">
    <string lang="en"><![CDATA[What is the capital of Canada?]]></string>
    <keywords lang="en">Canada, capital</keywords>
    <query>SELECT ?uri { }</query>
    <answers><answer><uri> urn:ottawa </uri><string>Ottawa</string></answer></answers>
  </question>
  <question id="8"><string>Is it?</string><answers><answer><boolean>True</boolean></answer></answers></question>
</dataset>"""


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8", **settings):
        path = tmp_path / "questions"
        path.write_text(content if isinstance(content, str) else json.dumps({"questions": content}), encoding)
        return read_questions(path, **settings)

    return read


@pytest.mark.parametrize(
    ("settings", "text", "language"),
    [
        ({}, "capital, Canada", "en"),
        ({"field": "string"}, "What is the capital of Canada?", "en"),
        ({"language": "DE"}, "Hauptstadt, Kanada", "de"),
        ({"language": "hi"}, "कनाडा की राजधानी?", "hi-in"),
    ],
)
def test_the_wording_is_chosen_by_field_and_language(read, settings, text, language):
    questions = read([{"id": 3, "question": WORDINGS, "answers": []}], **settings)
    assert questions == [Question("3", text, language, frozenset())]


def test_only_a_language_that_is_asked_for_leaves_questions_out(read):
    entries = [{"question": WORDINGS[:1], "answers": []}, {"question": WORDINGS[1:], "answers": []}]
    assert [question.language for question in read(entries)] == ["de", "en"]
    assert [question.id for question in read(entries, language="en")] == ["2"]


@pytest.mark.parametrize(
    ("results", "gold"),
    [
        ({"head": {}, "boolean": False}, {"false"}),
        ({"head": {}, "results": {}, "boolean": True}, {"true"}),
        ({}, set()),
        ({"head": {"vars": ["uri"]}, "results": {"bindings": [{"c": {"value": "12.0"}}]}}, {"12"}),
        ({"head": {"vars": ["u", "n"]}, "results": {"bindings": [{"n": {"value": "b"}, "u": {"value": "a"}}]}}, {"a"}),
    ],
)
def test_the_shapes_of_official_answers(read, results, gold):
    assert read([{"question": WORDINGS, "answers": [results]}], "utf-8-sig")[0].gold == gold


def test_the_xml_of_the_early_challenges(read):
    assert read(OLD_XML) == [
        Question("7", "Canada, capital", "en", frozenset({"urn:ottawa"}), "SELECT ?uri { }"),
        Question("8", "Is it?", "en", frozenset({"true"})),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_xml_in_the_encoding_that_it_declares(read, encoding):
    declaration = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    [question] = read(f"{declaration}<dataset><question><string>北京</string></question></dataset>", encoding)
    assert question.text == "北京"


def test_a_code_page_that_is_not_declared_is_named(read):
    with pytest.raises(QuestionFileError, match="line 2 is not UTF-8"):
        read('{"questions":\n["café"]}', "cp1252")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("<dataset>", "neither JSON nor XML"),
        ("[1]", 'no list of "questions"'),
        ([], "has no questions"),
        ([{"question": WORDINGS}], "question 1 .* lacks 'answers'"),
        ([{"question": WORDINGS, "rows": ["a"]}], "question 1 .* wrong shape"),
        ([{"question": "why?", "answers": []}], "question 1 .* wrong shape"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(QuestionFileError, match=cause):
        read(content)


def test_numbers_compare_whatever_their_datatype():
    assert values([Literal(38000001), Literal(True)]) == values(["3.8E7", "true"])
    assert values(["38001000"]) != values(["3.8E7"])


def test_the_measures_on_a_worked_example():
    scores = [score({"a", "b"}, {"a"}), score(set(), {"a"}), score(set(), set()), score({"a"}, set())]
    assert scores == [(0.5, 1), (1, 0), (1, 1), (0, 0)]
    assert mean_f1(scores) == pytest.approx((2 / 3 + 1) / 4)
    assert qald_f(scores) == pytest.approx(2 * 0.625 * 0.5 / 1.125)
