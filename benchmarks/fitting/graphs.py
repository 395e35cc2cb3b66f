"""The four graphs and their questions."""

from pathlib import Path
from typing import NamedTuple

import qga_loaders
from qga_plugin.evaluation.qald import read_questions

SOURCES = {
    "DBpedia": ("dbpedia/core", "dbpedia/qald6-train.core.json"),
    "Freebase": ("freebase/freebase.nt.gz", "freebase/webqsp-train.json"),
    "MetaQA": ("metaqa/metaqa.nt.gz", "metaqa/metaqa-dev.json"),
    "Geoquery": ("geo/geography.owl", "geo/geo-dev.json"),
}
EXAMPLES = "examples.pickle"


class Graph(NamedTuple):
    name: str
    db: Path
    question_file: Path

    def questions(self, field="keywords"):
        return read_questions(self.question_file, field=field)


def loaded_graphs(data, work):
    """Loads into `work` those that are not there yet."""
    graphs = []
    for name, (dump, questions) in SOURCES.items():
        graphs.append(Graph(name, work / name.lower(), data / questions))
        if not graphs[-1].db.exists():
            qga_loaders.load([data / dump], graphs[-1].db)
    return graphs
