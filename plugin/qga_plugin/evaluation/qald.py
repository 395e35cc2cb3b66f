"""Question files of the QALD challenges, in JSON or the earlier XML, and their measures."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple
from xml.etree import ElementTree

from qga.errors import QgaError
from qga_loaders.errors import InputError
from qga_loaders.reading.text import decoded

FIELDS = ("keywords", "string")


class QuestionFileError(QgaError):
    """The file is missing, or not in QALD's format."""


@dataclass(frozen=True)
class Question:
    id: str
    text: str
    language: str | None
    gold: frozenset[str]
    """The right answers, as `values` writes them; "true" or "false" for a yes/no question."""
    sparql: str | None = None
    alternatives: tuple[frozenset[str], ...] = ()
    """Other gold sets that are as good, such as things in place of their names."""
    elsewhere: frozenset[str] = frozenset()
    """For a question that this graph cannot answer, its answers on a larger one."""
    rows: frozenset[frozenset[str]] = frozenset()
    """In place of `gold`, a table: the cells of each row."""
    width: int = 0
    """How many columns that table has."""
    sql: str | None = None

    @property
    def is_answerable(self) -> bool:
        return bool(self.gold or self.rows)


class Score(NamedTuple):
    precision: float
    recall: float

    @property
    def f1(self) -> float:
        return 2 * self.precision * self.recall / (self.precision + self.recall) if all(self) else 0.0


def values(terms: Iterable[object]) -> frozenset[str]:
    """Answers as they are compared: by their text, and numbers to five significant digits whatever their datatype."""
    return frozenset(map(_value, terms))


def _value(term: object) -> str:
    try:
        return f"{float(str(term)):.5g}"
    except ValueError:
        return str(term)


def score(got: Set[str], gold: Set[str]) -> Score:
    """By QALD's rules: no answer has precision 1, and is the only right reply to a question that has none."""
    if not gold:
        return Score(0.0, 0.0) if got else Score(1.0, 1.0)
    both = len(got & gold)
    return Score(both / len(got) if got else 1.0, both / len(gold))


def mean_f1(scores: Sequence[Score]) -> float:
    return fmean(each.f1 for each in scores)


def qald_f(scores: Sequence[Score]) -> float:
    """QALD-6's F measure: the harmonic mean of the mean precision and the mean recall."""
    return Score(fmean(each.precision for each in scores), fmean(each.recall for each in scores)).f1


def read_questions(path: str | Path, *, field: str = "keywords", language: str | None = None) -> list[Question]:
    """Each question in `language`, leaving out those that lack it. Unset: in English, else in the first language.

    A question that lacks `field` gives its other one.
    """
    try:
        content = decoded(Path(path).read_bytes())
    except OSError as error:
        raise QuestionFileError(f"cannot read {path}: {error.strerror}") from error
    except InputError as error:
        raise QuestionFileError(f"{path}: {error}") from error
    if not content.strip():
        raise QuestionFileError(f"{path} is empty")
    try:
        is_xml = content.lstrip().startswith("<")
        entries = list(_xml_entries(content)) if is_xml else json.loads(content)["questions"]
    except (ValueError, ElementTree.ParseError, RecursionError) as error:
        raise QuestionFileError(f"{path} is neither JSON nor XML: {error}") from error
    except (LookupError, TypeError):
        entries = None
    if not isinstance(entries, list):
        raise QuestionFileError(f'{path} is not a QALD file: it has no list of "questions"')
    questions = []
    for number, entry in enumerate(entries, 1):
        try:
            questions.append(_question(entry, str(number), field, language))
        except (LookupError, TypeError, AttributeError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else "it has the wrong shape"
            raise QuestionFileError(f"question {number} of {path} is not in QALD's format: {cause}") from error
    if not any(questions):
        raise QuestionFileError(f"{path} has no questions" + (f" in the language {language!r}" if language else ""))
    return [question for question in questions if question]


def _question(entry: Mapping[str, Any], number: str, field: str, language: str | None) -> Question | None:
    wordings = [schema_names for schema_names in entry["question"] if any(_text(schema_names, name) for name in FIELDS)]
    wanted = _tag(language or "en")
    matching = [
        schema_names
        for schema_names in wordings
        if wanted in (tag := _tag(schema_names.get("language")), tag.split("-")[0])
    ]
    schema_names = next(iter(matching if language else matching + wordings), None)
    if schema_names is None:
        return None
    text = next(text for name in (field, *FIELDS) if (text := _text(schema_names, name)))
    rows = _lists(entry.get("rows", []))
    gold = values(value for results in ([] if "rows" in entry else entry["answers"]) for value in _answers(results))
    query = entry.get("query")
    sparql = query.get("sparql") if isinstance(query, dict) else query
    return Question(
        str(entry.get("id", number)),
        text,
        _tag(schema_names.get("language")) or None,
        gold,
        sparql or None,
        alternatives=tuple(map(values, _lists(entry.get("alternatives", [])))),
        elsewhere=values(*_lists([entry.get("elsewhere", [])])),
        rows=frozenset(values(cell for cell in row if cell is not None) for row in rows),
        width=len(rows[0]) if rows else 0,
        sql=query.get("sql") if isinstance(query, dict) else None,
    )


def _lists(given: Any) -> list[list[Any]]:
    if not isinstance(given, list) or not all(isinstance(each, list) for each in given):
        raise TypeError("not a list of lists")
    return given


def _text(schema_names: Mapping[str, Any], field: str) -> str:
    text = schema_names.get(field) or ""
    return (", ".join(text) if isinstance(text, list) else text).strip()


def _tag(language: str | None) -> str:
    """QALD writes Hindi as "hi_IN"."""
    return (language or "").strip().lower().replace("_", "-")


def _answers(results: Mapping[str, Any]) -> list[str]:
    """One column of SPARQL JSON results. Official files name it freely, and not always as their head does."""
    if results.get("boolean") is not None:
        return [str(results["boolean"]).lower()]
    rows = (results.get("results") or {}).get("bindings") or []
    bound = dict.fromkeys(name for row in rows for name in row)
    declared = (results.get("head") or {}).get("vars") or []
    column = next((name for name in ("x", *declared, *bound) if name in bound), None)
    return [row[column]["value"] for row in rows if column in row]


def _xml_entries(content: str) -> Iterator[dict[str, Any]]:
    """The questions of QALD-1 to 5, in the shape that later years gave them."""
    for question in ElementTree.fromstring(content).iter("question"):
        wordings: dict[str, dict[str, str]] = {}
        for element in (element for element in question if element.tag in FIELDS):
            language = element.get("lang", "en")
            wordings.setdefault(language, {"language": language})[element.tag] = element.text or ""
        texts = [(answer[0] if len(answer) else answer).text or "" for answer in question.iter("answer")]
        answers = [text.lower() if text in ("True", "False") else text for text in map(str.strip, texts) if text]
        yield {
            **question.attrib,
            "question": list(wordings.values()),
            "query": (question.findtext("query") or "").strip(),
            "answers": [{"results": {"bindings": [{"x": {"value": answer}} for answer in answers]}}],
        }
