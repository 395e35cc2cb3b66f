"""A real standalone Spark master and its workers, on loopback."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import psutil

from tests.requirements import require
from tests.upstreams import free_port, wait_until

SETTINGS = """
spark.master.rest.enabled false
spark.ui.enabled false
spark.executor.memory 700m
spark.sql.shuffle.partitions 3
spark.sql.adaptive.coalescePartitions.enabled false
spark.sql.files.maxPartitionBytes 300k
spark.sql.codegen.wholeStage false
spark.locality.wait 0
"""


def require_spark():
    require(find_spec("pyspark") and shutil.which("java"), "needs Java and the spark extra")


def spark_environment(folder):
    """Small splits and partitions that stay apart, so that little data takes the paths that much data would."""
    (folder / "spark-defaults.conf").write_text(SETTINGS)
    return os.environ | {
        "SPARK_CONF_DIR": str(folder),
        "SPARK_LOCAL_DIRS": str(folder),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_DAEMON_MEMORY": "256m",
        "JAVA_TOOL_OPTIONS": f"-XX:TieredStopAtLevel=1 -XX:-UsePerfData -Djava.io.tmpdir={folder}",
        "PYSPARK_PYTHON": sys.executable,
        "SPARK_HOME": str(Path(find_spec("pyspark").origin).parent),
    }


def kill(process):
    with suppress(psutil.NoSuchProcess):
        for member in [process, *process.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


class Standalone:
    def __init__(self, folder):
        self._folder = folder
        self.environment = spark_environment(folder)
        self._port, self._web_port = free_port(), free_port()
        self.url = f"spark://127.0.0.1:{self._port}"
        self.processes = []

    def start(self, workers):
        self._start("master.Master", "--port", self._port, "--webui-port", self._web_port)
        for number in range(workers):
            resources = ("--cores", 1, "--memory", "1g", "--work-dir", self._folder / f"work{number}")
            self._start("worker.Worker", *resources, "--webui-port", free_port(), self.url)
        wait_until(lambda: self.worker_states() == ["ALIVE"] * workers, "Spark's workers", 300)

    def worker_states(self):
        with suppress(OSError, ValueError):
            reply = build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{self._web_port}/json/", timeout=30)
            with reply:
                return sorted(worker["state"] for worker in json.load(reply)["workers"])

    def stop(self):
        for process in self.processes:
            kill(process)

    def _start(self, daemon, *arguments):
        launcher = Path(self.environment["SPARK_HOME"], "bin", "spark-class")
        command = [launcher, f"org.apache.spark.deploy.{daemon}", "--host", "127.0.0.1", *arguments]
        with (self._folder / f"{len(self.processes)}.log").open("wb") as log:
            self.processes.append(
                psutil.Popen(list(map(str, command)), env=self.environment, stdout=log, stderr=subprocess.STDOUT)
            )
