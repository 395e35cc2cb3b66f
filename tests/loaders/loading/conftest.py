import pytest


@pytest.fixture(autouse=True)
def no_sentence_model(monkeypatch):
    """Embedding names is the slowest step of a tiny load, and nothing here depends on it."""
    monkeypatch.setenv("QGA_MODEL", "none")


@pytest.fixture
def db(tmp_path):
    return tmp_path / "db"
