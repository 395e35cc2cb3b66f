import doctest

import pytest

from qga.text import keys
from qga.text.keys import key_words, split_iri
from qga_loaders.indexing import variants


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("STRAẞE Łódź", ["strasse", "lodz"]),
        ("Acme™ ﬁve", ["acme", "five"]),
        ("東京 हिन्दी", ["東京", "हिन्दी"]),
    ],
)
def test_key_words(text, words):
    assert key_words(text) == words


@pytest.mark.parametrize(
    ("iri", "words"),
    [
        ("urn:x:birthPlace", "birth Place"),
        ("http://x/Paul_McCartney/", "Paul McCartney"),
        ("http://x/resource/1984", "1984"),
        ("http://host/12", "12"),
    ],
)
def test_split_iri(iri, words):
    assert split_iri(iri) == words


@pytest.mark.parametrize("module", [keys, variants])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)
