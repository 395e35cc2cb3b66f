"""Starting Spark, making sure that its workers can do the job, and wording its failures."""

import os
import re
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from py4j.protocol import Py4JError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from qga_loaders.errors import LoadError
from qga_loaders.indexing.build import SQL_SHARE, working_memory

LEAST_HEAP = 512 << 20
CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 600

_SETTINGS = {
    # Backslashes in string literals then mean what they do in DuckDB.
    "spark.sql.parser.escapedStringLiterals": "true",
    "spark.sql.execution.arrow.maxRecordsPerBatch": "32768",
    "spark.sql.parquet.compression.codec": "zstd",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "OFF",
}
_ON_ONE_MACHINE = {"spark.driver.host": "127.0.0.1", "spark.ui.enabled": "false"}
_CAUSE = re.compile(r"^(?:Caused by: |: )?[\w.$]*(?:Error|Exception): (.+)", re.MULTILINE)


@contextmanager
def spark_session(master: str, memory: int, scratch: Path) -> Iterator[SparkSession]:
    """Whatever is not set here comes from Spark's own configuration."""
    _check_master(master)
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    heap = max(LEAST_HEAP, int(working_memory(memory) * SQL_SHARE))
    settings = _SETTINGS | (_ON_ONE_MACHINE if master.startswith("local") else {}) | {"spark.driver.memory": str(heap)}
    builder = SparkSession.Builder().appName("qga-load").master(master).config(map=dict(settings))
    is_borrowed = SparkSession.getActiveSession() is not None
    try:
        session = builder.getOrCreate()
        try:
            _check_workers(session, scratch)
            yield session
        finally:
            if not is_borrowed:
                session.stop()
    except (PySparkException, Py4JError) as error:
        raise LoadError(f"Spark failed: {_root_cause(error)}") from error


def _root_cause(error: Exception) -> str:
    text = str(error).strip()
    if "JAVA_GATEWAY_EXITED" in text:
        return "its Java process did not start; it needs Java 17 or later, and a valid --master"
    causes: list[str] = _CAUSE.findall(text)
    return causes[-1] if causes else text.partition("\n")[0]


def _check_master(master: str) -> None:
    """Spark itself would go on trying for a minute, and then blame something else."""
    if master.startswith("spark://") and "," not in master:
        try:
            address = urlsplit(master)
            socket.create_connection((address.hostname, address.port or 0), CONNECT_SECONDS).close()
        except (OSError, ValueError) as error:
            raise LoadError(f"cannot reach the Spark master {master}: {error}") from error


def _check_workers(session: SparkSession, scratch: Path) -> None:
    folder = str(scratch)

    # Nested, so that it travels by value and runs even where QGA is missing.
    def look(_: int) -> tuple[bool, bool]:
        from importlib.util import find_spec

        return find_spec("qga_loaders") is not None, os.access(folder, os.W_OK)

    context = session.sparkContext
    patience = threading.Timer(WORKER_WAIT_SECONDS, context.cancelAllJobs)
    patience.start()
    try:
        reports = context.parallelize(range(context.defaultParallelism)).map(look).collect()
    except Py4JError as error:
        if patience.is_alive():
            raise
        raise LoadError(f"no Spark worker took a task within {WORKER_WAIT_SECONDS} s") from error
    finally:
        patience.cancel()
    if not all(has_qga for has_qga, _ in reports):
        raise LoadError(f"a Spark worker's Python ({os.environ['PYSPARK_PYTHON']}) lacks QGA: install it there")
    if not all(can_write for _, can_write in reports):
        raise LoadError(f"a Spark worker cannot write to {folder}: put --db on a file system that all of them mount")
