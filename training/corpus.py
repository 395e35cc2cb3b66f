"""The graphs and questions to learn from, found in a data folder."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from qga.errors import QgaError
from qga_plugin.evaluation.qald import Question, read_questions
from training.made_up.graphs import DOMAINS, STYLES
from training.made_up.hierarchies import ONTOLOGY, THESAURUS

CALIBRATION_SHARE = 10
"""One in so many small graphs, and of a large graph's questions, is kept out of the network's training."""


class Questions(NamedTuple):
    path: Path
    keeps_fifth: bool = False
    """Every fifth question is left for the evaluation."""
    weight: float = 1.0


@dataclass(frozen=True)
class Source:
    """A graph, with its real questions and the number of searches to make up."""

    name: str
    dump: Path | None
    """None for a made-up graph."""
    questions: tuple[Questions, ...] = ()
    made_up: int = 0
    is_held_out: bool = False
    """The network learns nothing from it, so that confidence can be calibrated on it."""
    holds_out_questions: bool = False


class Asked(NamedTuple):
    question: Question
    """By its keywords."""
    whole: str
    weight: float
    is_held_out: bool


_LARGE = {
    "dbpedia": ("core", 3500, {"qald6-train.core": 2.5, "lcquad-train": 1.5, "simpledbpediaqa-test": 0.7}),
    "freebase": (
        "freebase.nt.gz",
        1000,
        {"webqsp-train": 1.5, "webqsp-train.unanswerable": 0.5, "simplequestions-test": 0.7, "cwq-test": 1},
    ),
    "wikidata": (
        "graph.nt.gz",
        1000,
        {"wikiwebquestions-train": 1.5, "simplequestions-wd-train": 0.7, "simplequestions-wd-test": 0.7},
    ),
    "metaqa": ("metaqa.nt.gz", 200, {"metaqa-dev": 1.5}),
    "geo": ("geography.owl", 400, {"geo-dev": 1.5}),
}
_FIFTHS_KEPT = ("qald6-train", "lcquad-train", "webqsp-train", "geo-dev", "metaqa-dev")


def public_sources(data: Path, scale: float = 1.0) -> list[Source]:
    """Those of the benchmarks' folder that may be trained on, and the made-up graphs."""
    if not (data / "spider/train").is_dir():
        raise QgaError(f"{data} is not the benchmarks' data folder: it has no spider/train")
    sources = [
        Source(
            name,
            data / name / dump,
            tuple(
                Questions(data / name / f"{file}.json", file.startswith(_FIFTHS_KEPT), w) for file, w in files.items()
            ),
            round(made_up * scale),
            holds_out_questions=True,
        )
        for name, (dump, made_up, files) in _LARGE.items()
    ]
    for number, folder in enumerate(sorted((data / "spider/train").iterdir()), 1):
        files = tuple(
            Questions(path, weight=0.6 if path.stem == "tables" else 0.8) for path in sorted(folder.glob("*.json"))
        )
        dump = next(folder.glob("graph.*"))
        sources.append(
            Source(f"train-{folder.name}", dump, files, round(60 * scale), number % (CALIBRATION_SHARE + 3) == 0)
        )
    return sources + made_up_sources(round(560 * scale))


def own_source(dump: Path, questions: list[Path]) -> Source:
    """Its name changes with its files, so that nothing stale is taken from the work folder."""
    for path in questions:
        read_questions(path)
    files = [*(sorted(dump.rglob("*")) if dump.is_dir() else [dump]), *questions]
    stamp = repr([(str(path.absolute()), path.stat().st_size, path.stat().st_mtime_ns) for path in files])
    return Source(
        f"own-{crc32(stamp.encode()):08x}", dump, tuple(Questions(path, weight=2.0) for path in questions), 600
    )


def made_up_sources(searches: int) -> list[Source]:
    return [
        Source(f"{path.stem}-{style}", None, (), searches // (3 if is_held_out else 1), is_held_out)
        for number, path in enumerate(sorted(DOMAINS.glob("*.toml")), 1)
        for is_held_out in [number % 18 == 0]
        for style in [*range(STYLES), *[ONTOLOGY] * (number % 6 == 0), *[THESAURUS] * (number % 12 == 1)]
    ]


def questions_of(source: Source, barred: frozenset[str] = frozenset()) -> Iterator[Asked]:
    """`barred` holds wordings that the evaluation asks, which other sets may repeat."""
    for file in source.questions:
        for number, (question, whole) in enumerate(_read(file.path), 1):
            if not (file.keeps_fifth and number % 5 == 0) and barred.isdisjoint(
                map(wording_key, (question.text, whole))
            ):
                is_held_out = source.is_held_out or (source.holds_out_questions and number % CALIBRATION_SHARE == 3)
                yield Asked(question, whole, file.weight, is_held_out)


def evaluated_wordings(sources: list[Source]) -> frozenset[str]:
    kept = [
        pair for source in sources for file in source.questions if file.keeps_fifth for pair in _read(file.path)[4::5]
    ]
    return frozenset(wording_key(text) for question, whole in kept for text in (question.text, whole))


def _read(path: Path) -> list[tuple[Question, str]]:
    return list(zip(read_questions(path), (each.text for each in read_questions(path, field="string")), strict=True))


def wording_key(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
