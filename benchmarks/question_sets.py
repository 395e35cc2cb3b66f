"""The question sets that the reader was never trained on, and the graphs that they ask."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from qga_plugin.evaluation.qald import read_questions

DUMPS = {
    "dbpedia": "dbpedia/core",
    "freebase": "freebase/freebase.nt.gz",
    "wikidata": "wikidata/graph.nt.gz",
    "metaqa": "metaqa/metaqa.nt.gz",
    "geo": "geo/geography.owl",
}


def halves_swapped(text):
    words = text.split()
    return " ".join(words[len(words) // 2 :] + words[: len(words) // 2])


def terms_reversed(text):
    return ", ".join(reversed(text.split(", ")))


class QuestionSet(NamedTuple):
    files: str
    """A pattern within the data folder."""
    fifth: bool = False
    field: str = "keywords"
    reword: Callable[[str], str] | None = None
    is_copy: bool = False
    """Its questions are those of another set, so it is not pooled with them."""

    def parts(self, data):
        """For each file: the name of its graph, its dump and its questions."""
        for path in sorted(data.glob(self.files)):
            folder = path.parent
            if folder.name in DUMPS:
                name, dump = folder.name, data / DUMPS[folder.name]
            else:
                name, dump = f"{folder.parent.name}-{folder.name}", next(folder.glob("graph.*"))
            questions = read_questions(path, field=self.field)[4 if self.fifth else 0 :: 5 if self.fifth else 1]
            yield (
                name,
                dump,
                [replace(each, text=self.reword(each.text)) if self.reword else each for each in questions],
            )


SETS = {
    "Spider": QuestionSet("spider/dev/*/questions.json"),
    "Spider, paraphrased": QuestionSet("spider/dev/*/questions.syn.json"),
    "Spider, halves swapped": QuestionSet("spider/dev/*/questions.json", reword=halves_swapped, is_copy=True),
    "Spider, whole questions": QuestionSet("spider/dev/*/questions.json", field="string", is_copy=True),
    "Spider, tables": QuestionSet("spider/dev/*/tables.json"),
    "Five other graphs": QuestionSet("others/*/questions.json"),
    "Mondial alone": QuestionSet("others/coffman-mondial/questions.json", is_copy=True),
    "Plain grammar": QuestionSet("../faults/plain-grammar/questions.json"),
    "QALD-6": QuestionSet("dbpedia/qald6-train.core.json", True),
    "QALD-6, terms reversed": QuestionSet("dbpedia/qald6-train.core.json", True, reword=terms_reversed, is_copy=True),
    "QALD-6, whole questions": QuestionSet("dbpedia/qald6-train.core.json", True, "string", is_copy=True),
    "LC-QuAD": QuestionSet("dbpedia/lcquad-train.json", True),
    "WebQuestionsSP": QuestionSet("freebase/webqsp-train.json", True),
    "WebQuestionsSP, whole questions": QuestionSet("freebase/webqsp-train.json", True, "string", is_copy=True),
    "WikiWebQuestions": QuestionSet("wikidata/wikiwebquestions-val.json"),
    "RuBQ": QuestionSet("wikidata/rubq-dev.json"),
    "Geoquery": QuestionSet("geo/geo-dev.json", True),
    "MetaQA": QuestionSet("metaqa/metaqa-dev.json", True),
    "WebQuestionsSP, unanswerable": QuestionSet("freebase/webqsp-train.unanswerable.json", True),
    "Spider, facts taken out": QuestionSet("spider/dev-partial/*/questions.json"),
    "Swallowed words": QuestionSet("../faults/swallowed-words/questions.json"),
}
ALL_OF_WEBQSP = QuestionSet("freebase/webqsp-train.json")
"""For weights that were trained without Freebase and Wikidata."""
