import sys

import pytest

import qga_loaders
from qga.errors import QgaError
from tests.loaders.spark.standalone import require_spark
from tests.upstreams import free_port


@pytest.fixture
def load(tmp_path):
    (tmp_path / "a.nt").write_text("<urn:a> <urn:p> <urn:b> .\n")
    return lambda **settings: qga_loaders.load([tmp_path / "a.nt"], tmp_path / "db", engine="spark", **settings)


def test_without_the_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyspark", None)
    with pytest.raises(QgaError, match=r"needs PySpark.*spark extra"):
        load()


@pytest.mark.parametrize("variable", ["PATH", "JAVA_HOME"])
def test_without_java(load, monkeypatch, tmp_path, variable):
    require_spark()
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv(variable, str(tmp_path))
    with pytest.raises(QgaError, match=f"needs Java 17 or later, and .*{variable}.* install openjdk"):
        load()


def test_without_a_master(load):
    require_spark()
    with pytest.raises(QgaError, match=r"cannot reach the Spark master spark://127\.0\.0\.1:"):
        load(master=f"spark://127.0.0.1:{free_port()}")
