"""Real SPARQL endpoints on loopback: the Oxigraph server, Virtuoso, and Jena's TDB2.

    with Oxigraph(tmp_path, [dump]) as upstream:
        upstream.url        # the query endpoint
        upstream.stop()     # and start() again, on the same port with the same data

A test that lacks the program is skipped, or fails in CI.
"""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
import zipfile
from pathlib import Path

from tests.requirements import require

VIRTUOSO_GRAPH = "urn:qga:test"
VIRTUOSO_INI = """\
[Database]
DatabaseFile = main.db
ErrorLogFile = main.log
LockFile = main.lck
TransactionFile = main.trx
xa_persistent_file = main.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
DirsAllowed = .
NumberOfBuffers = 10000
MaxDirtyBuffers = 6000
CaseMode = 2
SchedulerInterval = 0
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerRoot = .
ServerThreads = 16
HTTPProxyEnabled = 0
Charset = UTF-8
[SPARQL]
ResultSetMaxRows = {max_rows}
MaxQueryExecutionTime = 60
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=120):
    """The first true value of `condition()`. The limit is generous, as it only turns a hang into a failure."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


class Endpoint:
    """A server process that holds the triples of `files`, and keeps its own files in a new folder under `folder`."""

    path = ""

    def __init__(self, folder, files=()):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}{self.path}"
        self.folder = Path(folder) / f"{type(self).__name__.lower()}-{self.port}"
        self.folder.mkdir(parents=True)
        self.files = [Path(file).resolve() for file in files]
        self.process = None

    def launch(self, command, environment=None):
        log = self.folder / "output.log"
        with log.open("ab") as output:
            self.process = subprocess.Popen(command, cwd=self.folder, env=environment, stdout=output, stderr=output)

        def answers():
            assert self.process.poll() is None, log.read_text()
            try:
                urllib.request.urlopen(f"{self.url}?query=ASK%7B%7D", timeout=30).close()
            except OSError:
                return False
            return True

        wait_until(answers, self.url)

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def __enter__(self):
        try:
            self.fill_and_start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.stop()


class Oxigraph(Endpoint):
    """Its default graph is the union of all graphs. It takes updates at `update_url`."""

    path = "/query"

    def __init__(self, folder, files=(), flags=()):
        self.flags = ["--union-default-graph", *flags]
        self.program = shutil.which(
            "oxigraph", path=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
        )
        require(self.program, "the Oxigraph server is absent: pip install oxigraph")
        super().__init__(folder, files)
        self.update_url = f"http://127.0.0.1:{self.port}/update"

    def fill_and_start(self):
        for file in self.files:
            command = [self.program, "load", "--location", "store", "--file", file]
            subprocess.run(command, cwd=self.folder, check=True, capture_output=True)
        self.start()

    def start(self):
        address = f"127.0.0.1:{self.port}"
        self.launch([self.program, "serve", "--location", "store", "--bind", address, *self.flags])


class Jena(Endpoint):
    """Its default graph is apart from the named ones, as Fuseki's is unless configured. It answers in JSON only."""

    path = "/sparql"
    jars = Path("/usr/share/java")
    libraries = (
        *("jena-*", "commons-*", "dexx*", "gson", "guava", "http*", "jackson-*", "jakarta.json*", "jsonld-java"),
        *("libthrift*", "protobuf", "slf4j-api", "slf4j-nop", "thrift", "titanium-json-ld"),
    )

    def __init__(self, folder, files=()):
        is_installed = (self.jars / "jena-tdb2.jar").exists() and shutil.which("javac")
        require(is_installed, "Jena is absent: apt-get install libapache-jena-java default-jdk-headless")
        super().__init__(folder, files)

    def fill_and_start(self):
        # Debian's build looks for this file in a package other than the one that holds it.
        messages = self.folder / "xerces/impl/xpath/regex/message.properties"
        messages.parent.mkdir(parents=True)
        with zipfile.ZipFile(self.jars / "jena-core.jar") as jar:
            messages.write_bytes(jar.read(f"org/apache/jena/ext/{messages.relative_to(self.folder)}"))
        self.start()

    def start(self):
        jars = sorted({jar.resolve() for name in self.libraries for jar in self.jars.glob(f"{name}.jar")})
        java = ["java", "-XX:TieredStopAtLevel=1", "-Dsun.net.httpserver.nodelay=true"]
        source = Path(__file__).with_name("JenaEndpoint.java")
        self.launch(
            [*java, "-cp", os.pathsep.join(map(str, [self.folder, *jars])), source, str(self.port), *self.files]
        )


class Virtuoso(Endpoint):
    """Takes plain Turtle or N-Triples, into `VIRTUOSO_GRAPH`. Silently cuts results at `max_rows`."""

    path = "/sparql"

    def __init__(self, folder, files=(), max_rows=10_000):
        self.root = Path(os.environ.get("QGA_TEST_VIRTUOSO", Path(sys.prefix) / "virtuoso")).resolve()
        require((self.root / "usr/bin/virtuoso-t").exists(), "Virtuoso is absent: run .ci/install-virtuoso")
        super().__init__(folder, files)
        libraries = [*self.root.glob("lib/*-linux-gnu"), *self.root.glob("usr/lib/*-linux-gnu")]
        self.environment = {**os.environ, "LD_LIBRARY_PATH": os.pathsep.join(map(str, libraries))}
        self.sql_port = free_port()
        ini = VIRTUOSO_INI.format(port=self.port, sql_port=self.sql_port, max_rows=max_rows)
        (self.folder / "virtuoso.ini").write_text(ini)

    def fill_and_start(self):
        self.start()
        for file in self.files:
            shutil.copyfile(file, self.folder / "input.ttl")
            self.sql(f"DB.DBA.TTLP_MT(file_to_string_output('input.ttl'), '', '{VIRTUOSO_GRAPH}', 0);")
        self.sql("checkpoint;")

    def start(self):
        (self.folder / "main.lck").unlink(missing_ok=True)
        self.launch([self.root / "usr/bin/virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"], self.environment)

    def sql(self, statement):
        # "dba" is the account and password that a new Virtuoso database gives itself.
        command = [self.root / "usr/bin/isql-vt", f"127.0.0.1:{self.sql_port}", "dba", "dba", f"exec={statement}"]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True, check=True)
        assert "*** Error" not in done.stdout + done.stderr, done.stdout + done.stderr
