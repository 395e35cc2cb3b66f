from pathlib import Path

import pytest

import qga
import qga_loaders
from qga.text.sentence_model import sentence_model
from tests.requirements import require


@pytest.fixture(scope="session")
def operas_db(tmp_path_factory):
    db = tmp_path_factory.mktemp("operas") / "db"
    qga_loaders.load([Path(__file__).with_name("operas.ttl")], db, quiet=True)
    return db


@pytest.fixture(scope="session")
def operas(operas_db):
    require(sentence_model(None), "the sentence model could not be fetched")
    with qga.open(operas_db) as engine:
        yield engine


@pytest.fixture
def ask(operas):
    return lambda keywords, **options: [answer.label for answer in operas.search(keywords, **options)]
