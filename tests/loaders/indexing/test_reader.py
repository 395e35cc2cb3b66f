"""The look-ups of names, against a search of the whole list."""

import random
import shutil

import pytest
from rapidfuzz.distance import OSA

from qga.errors import DatabaseError
from qga.index import Index
from tests.loaders.indexing.graphs import build

DRAW = random.Random(0)
WORDS = sorted({"".join(DRAW.choices("abcdж", k=DRAW.randint(2, 9))) for _ in range(400)})
# Enough for two layers of minima. With no links, nodes are numbered in the order of their IRIs.
KEYS = [" ".join(DRAW.choices(WORDS, k=DRAW.randint(1, 3))) for _ in range(9000)]
LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    lines = "".join(f'<urn:n:{node:05}> {LABEL} "{key.upper()}" .\n' for node, key in enumerate(KEYS))
    return build(tmp_path_factory.mktemp("names"), lines.encode())


def nodes(names):
    return [name.node for name in names]


def first(test, limit):
    return [node for node, key in enumerate(KEYS) if test(key)][:limit]


@pytest.mark.parametrize("key", [*KEYS[:20], *WORDS[:5], "zzz", "", "\ud800"], ids=range(28))
def test_exact(index, key):
    assert nodes(index.names.exact(key, 4)) == first(key.__eq__, 4)


@pytest.mark.parametrize("key", KEYS[20:40], ids=range(20))
def test_containing(index, key):
    words = key.split()[:2]
    assert nodes(index.names.containing(words, 6)) == first(lambda other: set(words) <= set(other.split()), 6)
    assert index.names.frequency(words[0]) == len(first(lambda other: words[0] in other.split(), None))


@pytest.mark.parametrize("prefix", ["a", "ж", "ab", "z"])
def test_a_short_prefix_completes_to_the_most_popular_that_start_so(index, prefix):
    assert nodes(index.names.completing(prefix, 10)) == first(lambda key: key.startswith(prefix), 10)


def test_a_longer_prefix_completes_any_word(index):
    assert nodes(index.names.completing("abc", 5)) == first(lambda key: " abc" in f" {key}", 5)


def test_every_word_one_typo_away_is_found(index):
    draw = random.Random(1)
    for word in [word for word in WORDS if len(word) > 3][::3]:
        at = draw.randrange(len(word) - 1)
        start, end = word[:at], word[at + 2 :]
        for middle in (word[at], word[at + 1] + word[at], "x" + word[at + 1], word[at] + "x" + word[at + 1]):
            typo = start + middle + end
            near = {known for known in WORDS if len(known) > 2 and OSA.distance(typo, known) == 1}
            assert near <= set(index.names.corrections(typo, 1000))


@pytest.mark.parametrize("name", ["catalogue.json", "names.node"])
def test_a_cut_file_is_reported(index, tmp_path, name):
    folder = shutil.copytree(index.folder, tmp_path / "index")
    (folder / name).write_bytes((folder / name).read_bytes()[:-4])
    with pytest.raises(DatabaseError, match="is damaged"):
        Index(folder)


def test_a_reader_outlives_its_folder(index, tmp_path):
    copy = Index(shutil.copytree(index.folder, tmp_path / "index"))
    shutil.rmtree(copy.folder)
    assert copy.label(8999) == KEYS[8999].upper()
