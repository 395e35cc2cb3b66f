"""The Spark engine: the same parsing and the same SQL as on one machine, run on a cluster."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from qga_loaders.errors import LoadError
from qga_loaders.input.cluster import Cluster

__all__ = ["open_cluster"]


@contextmanager
def open_cluster(master: str | None, memory: int, scratch: Path) -> Iterator[Cluster]:
    """`scratch` is a folder that every worker sees at the same path."""
    if not all(map(find_spec, ("pyspark", "pandas"))):
        raise LoadError("--engine spark needs PySpark: install QGA with its spark extra, as in pip install '.[spark]'")
    home = os.environ.get("JAVA_HOME")
    if shutil.which("java", path=os.path.join(home, "bin") if home else None) is None:
        where = f"JAVA_HOME ({home})" if home else "the PATH"
        raise LoadError(f"--engine spark needs Java 17 or later, and {where} has none: install openjdk-17-jre-headless")

    from qga_loaders.spark.cluster import SparkCluster
    from qga_loaders.spark.session import spark_session

    with spark_session(master or "local[*]", memory, scratch.absolute()) as session:
        yield SparkCluster(session, scratch.absolute())
