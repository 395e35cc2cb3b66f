"""Serving speed and memory over HTTP, as ratios within one run.

    python -m benchmarks.serving DATA --core DB [--full DB] [--other DB QUESTIONS]... [--plot FILE.png]

DATA holds dbpedia/qald6-train.core.json and dbpedia/qald6-train.full.json. Each --other adds a graph to the plot of
latency against size; its QUESTIONS are relative to DATA. Every server is new, and is sent each search once.
"""

import argparse
import http.client
import json
import random
import shutil
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

import numpy as np
import psutil
from rdflib import RDFS, Literal

from qga.database import current_generation
from qga_plugin.evaluation.qald import Question, read_questions
from tests.plugin.server.running import FORM, JSON, Client, Server
from tests.upstreams import Oxigraph

PLAIN_QUERIES = 1000
THROUGHPUT_ROUNDS = 3
THROUGHPUT_CLIENTS = 4


@dataclass
class Graph:
    """A database, its questions, and the milliseconds that each took."""

    name: str
    db: Path
    questions: list[Question]
    keyword: list[float] = field(default_factory=list)
    gold: list[float] = field(default_factory=list)
    suggest: list[float] = field(default_factory=list)
    peak_bytes: int = 0
    failures: int = 0


def p95(times: list[float]) -> float:
    return float(np.percentile(times, 95))


def keyword_query(question: Question) -> str:
    return f"SELECT ?x WHERE {{ SERVICE <qga:> {{ ?x keyword:search {json.dumps(question.text)} }} }}"


def anonymous_bytes(server: Server) -> int:
    usages = [process.memory_info() for process in (psutil.Process(server.process.pid), *server.workers())]
    return sum(usage.rss - usage.shared for usage in usages)


def time_question(graph: Graph, server: Server, question: Question, chooser: random.Random) -> None:
    calls = [(graph.keyword, lambda: server.query(keyword_query(question)))]
    if question.sparql:
        calls.append((graph.gold, lambda: server.query(question.sparql)))
    # Whichever goes first reads the pages of the store for the other.
    chooser.shuffle(calls)
    typed = question.text[: chooser.randint(min(2, len(question.text)), len(question.text))]
    for times, call in [*calls, (graph.suggest, lambda: server.get("/suggest", q=typed))]:
        began = time.perf_counter()
        reply = call()
        times.append(1000 * (time.perf_counter() - began))
        graph.failures += reply.status != 200
    graph.peak_bytes = max(graph.peak_bytes, anonymous_bytes(server))


def time_questions(graphs: list[Graph], scratch: Path) -> None:
    """The graphs take turns, so that a slow spell of the machine falls on all alike."""
    chooser = random.Random(0)
    with ExitStack() as stack:
        servers = [stack.enter_context(Server(scratch, graph.db)) for graph in graphs]
        turns = [
            (number / len(graph.questions), graph, server, question)
            for graph, server in zip(graphs, servers, strict=True)
            for number, question in enumerate(graph.questions)
        ]
        for _, graph, server, question in sorted(turns, key=lambda turn: turn[0]):
            time_question(graph, server, question, chooser)


def plain_medians(clients: dict[str, Client], queries: list[str], *, keep_alive: bool) -> dict[str, float]:
    connections = {name: http.client.HTTPConnection("127.0.0.1", client.port) for name, client in clients.items()}
    times: dict[str, list[float]] = {name: [] for name in clients}
    chooser = random.Random(0)
    for query in queries:
        form = urlencode({"query": query}).encode()
        for name in chooser.sample(list(clients), len(clients)):
            connection = connections[name]
            began = time.perf_counter()
            connection.request("POST", clients[name].path, form, {**FORM, **JSON})
            response = connection.getresponse()
            body = response.read()
            times[name].append(1000 * (time.perf_counter() - began))
            assert response.status == 200, body
            if not keep_alive:
                connection.close()
    return {name: median(each) for name, each in times.items()}


def report_plain_queries(db: Path, scratch: Path, count: int) -> None:
    oxigraph = Oxigraph(scratch)
    shutil.copytree(current_generation(db).store_path, oxigraph.folder / "store")
    with oxigraph, Server(scratch, db) as embedded, Server(scratch, db, "--upstream", oxigraph.url) as proxy:
        subjects = embedded.query(f"SELECT DISTINCT ?x {{ ?x a ?type FILTER isIRI(?x) }} LIMIT {count}").values()
        queries = [f"SELECT ?p ?o WHERE {{ <{subject}> ?p ?o }} LIMIT 10" for subject in subjects]
        clients = {"Oxigraph": Client(oxigraph.port, oxigraph.path), "embedded": embedded, "proxied": proxy}
        for keep_alive, kind in ((False, "new connections"), (True, "one connection")):
            medians = plain_medians(clients, queries, keep_alive=keep_alive)
            for name in ("embedded", "proxied"):
                extra = f"{medians[name] - medians['Oxigraph']:+.2f} ms"
                detail = f"{medians[name]:.2f} ms, Oxigraph {medians['Oxigraph']:.2f} ms"
                row(f"plain query, {name}, {kind}", extra, "at most +2 ms", detail)


def report_text_queries(db: Path, scratch: Path, count: int) -> None:
    """The words are one or two from the label of each subject, and each is followed by a plain query."""
    with Server(scratch, db) as server:
        labelled = f"SELECT ?x {{ ?s a ?type ; <{RDFS.label}> ?x }} GROUP BY ?x LIMIT {count}"
        subjects = server.query(f"SELECT DISTINCT ?x {{ ?x a ?type FILTER isIRI(?x) }} LIMIT {count}").values()
        plain, text = [], []
        for number, (subject, label) in enumerate(zip(subjects, server.query(labelled).values(), strict=False)):
            words = Literal(" ".join(label.split()[-1 - number % 2 :])).n3()
            options = "keyword:limit 10 ; keyword:score ?s ; keyword:snippet ?t"
            for times, query in (
                (text, f"SELECT * WHERE {{ ?x keyword:text {words} ; {options} }}"),
                (plain, f"SELECT ?p ?o WHERE {{ <{subject}> ?p ?o }} LIMIT 10"),
            ):
                times.append(plain_medians({"embedded": server}, [query], keep_alive=False)["embedded"])
    ratio("keyword:text with a limit / plain query, median", median(text), median(plain), 3)
    ratio("the same, 95th percentile", p95(text), p95(plain), 3)


def searches_a_second(graph: Graph, scratch: Path, workers: int) -> float:
    queries = [keyword_query(question) for question in graph.questions]
    with Server(scratch, graph.db, "--workers", workers) as server, ThreadPoolExecutor(THROUGHPUT_CLIENTS) as clients:
        began = time.perf_counter()
        answered = sum(reply.status == 200 for reply in clients.map(server.query, queries))
        return answered / (time.perf_counter() - began)


def report_throughput(graph: Graph, scratch: Path, rounds: int) -> None:
    rates = [[searches_a_second(graph, scratch, workers) for workers in (1, 2)] for _ in range(rounds)]
    one, two = np.median(rates, axis=0)
    row("searches a second, two workers / one", f"{two / one:.2f}", "at least 1.6", f"{two:.0f} / {one:.0f}")


def report_latency(core: Graph, full: Graph | None) -> None:
    ratio("keyword / gold SPARQL, median", median(core.keyword), median(core.gold), 5)
    ratio("keyword / gold SPARQL, 95th percentile", p95(core.keyword), p95(core.gold), 3)
    if full:
        ratio("keyword median, full / core", median(full.keyword), median(core.keyword), 1.5)
        ratio("/suggest 95th / keyword median, full", p95(full.suggest), median(full.keyword), 1)
        row("memory on full, file-backed pages aside", f"{full.peak_bytes / 1e6:.0f} MB", "under 1000 MB", "peak")


def ratio(measure: str, top: float, bottom: float, most: float) -> None:
    row(measure, f"{top / bottom:.2f}", f"at most {most}", f"{top:.2f} ms / {bottom:.2f} ms")


def row(measure: str, value: str, target: str, detail: str) -> None:
    print(f"| {measure} | {value} | {target} | {detail} |", flush=True)


def plot(graphs: list[Graph], path: Path) -> None:
    from matplotlib.figure import Figure

    sized = sorted(((current_generation(graph.db).manifest["triples"], graph) for graph in graphs), key=lambda p: p[0])
    sizes = [size for size, _ in sized]
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(sizes, [p95(graph.keyword) for _, graph in sized], "^--", label="95th percentile")
    axes.plot(sizes, [median(graph.keyword) for _, graph in sized], "o-", label="median")
    for number, (size, graph) in enumerate(sized):
        offset = (0, -15 if number % 2 else 8)
        axes.annotate(graph.name, (size, median(graph.keyword)), offset, textcoords="offset points", ha="center")
    axes.set(
        xscale="log",
        yscale="log",
        xlabel="triples",
        ylabel="ms",
        title="A keyword query over HTTP, on each graph's questions",
    )
    axes.margins(0.1)
    axes.set_ylim(bottom=1)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--core", type=Path, required=True, help="the database of DBpedia's core slice")
    parser.add_argument("--full", type=Path, help="the database of its full slice")
    parser.add_argument("--other", type=Path, nargs=2, action="append", default=[], metavar=("DB", "QUESTIONS"))
    parser.add_argument("--plot", type=Path, help="where to draw latency against graph size")
    parser.add_argument("--quick", action="store_true", help="a fifth of the queries and one round, as a trial")
    args = parser.parse_args()
    step = 5 if args.quick else 1

    def graph(name: str, db: Path, questions: str | Path) -> Graph:
        unseen = {question.text: question for question in read_questions(args.data / questions)}
        return Graph(name, db.absolute(), list(unseen.values())[::step])

    core = graph("DBpedia core", args.core, "dbpedia/qald6-train.core.json")
    full = args.full and graph("DBpedia full", args.full, "dbpedia/qald6-train.full.json")
    others = [graph(db.name, db, questions) for db, questions in args.other]
    dbpedias = [core, full] if full else [core]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        print("| Measure | Result | Target | From |\n|---|---|---|---|")
        time_questions(dbpedias, scratch)
        report_latency(core, full)
        report_plain_queries(core.db, scratch, PLAIN_QUERIES // step)
        report_text_queries(core.db, scratch, PLAIN_QUERIES // step)
        report_throughput(core, scratch, 1 if args.quick else THROUGHPUT_ROUNDS)
        time_questions(others, scratch)
    print("\n| Graph | Questions | Median | 95th percentile | Failed requests |\n|---|---|---|---|---|")
    for each in dbpedias + others:
        times = f"{median(each.keyword):.1f} ms | {p95(each.keyword):.1f} ms"
        print(f"| {each.name} | {len(each.questions)} | {times} | {each.failures} |")
    if args.plot:
        plot(dbpedias + others, args.plot)


if __name__ == "__main__":
    main()
