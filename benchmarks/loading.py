"""What a whole load costs: against Oxigraph's own bulk loader, and as the graph grows.

    python -m benchmarks.loading ratio DATA [--rounds 3]
    python -m benchmarks.loading scale DATA [--memory 4G] [--keep DB]
    python -m benchmarks.loading text DATA [--memory 4G]

`ratio` loads DATA/freebase/freebase.nt.gz. `scale` loads DATA/dbpedia/core, and then the full slice: core, rest and
the output of titles.py. `text` loads made-up records, whose descriptions are words drawn from DBpedia's
titles, and then the same with ten times the words.

Memory is the peak of the resident sizes of all processes added up, sampled every 50 ms.
"""

import argparse
import gzip
import lzma
import random
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from qga.database import INDEX, STORE, current_generation

SAMPLE_SECONDS = 0.05
RECORDS = 50_000
RECORD_WORDS = 30
TITLE_STEP = 10
LOAD = "import sys, qga_loaders.command as command; sys.exit(command.main())"
BARE = """
import gzip, sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[2])
store.bulk_load(gzip.open(sys.argv[1]), pyoxigraph.RdfFormat.N_TRIPLES)
store.optimize()
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: int

    def __str__(self):
        return f"{self.seconds:7.1f} s {self.cpu_seconds:7.1f} CPU s {self.peak_bytes / 2**20:6.0f} MiB at peak"


def children_cpu():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def resident(root):
    total = 0
    with suppress(psutil.NoSuchProcess):
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += process.memory_info().rss
    return total


def measure(program, *arguments):
    started, cpu, peak = time.perf_counter(), children_cpu(), 0
    with psutil.Popen([sys.executable, "-c", program, *map(str, arguments)], stdout=sys.stderr) as process:
        while process.poll() is None:
            peak = max(peak, resident(process))
            time.sleep(SAMPLE_SECONDS)
    if process.returncode:
        sys.exit(f"the load failed with status {process.returncode}")
    return Cost(time.perf_counter() - started, children_cpu() - cpu, peak)


def ratio(options):
    dump = options.data / "freebase" / "freebase.nt.gz"
    rounds = []
    for _ in range(options.rounds):
        with tempfile.TemporaryDirectory() as folder:
            bare, whole = measure(BARE, dump, f"{folder}/bare"), measure(LOAD, dump, "--db", f"{folder}/db")
        print(f"bulk_load and optimize {bare}\nqga-load               {whole}", flush=True)
        rounds.append((whole.seconds / bare.seconds, whole.cpu_seconds / bare.cpu_seconds))
    wall, cpu = map(median, zip(*rounds, strict=True))
    print(f"qga-load takes {wall:.2f} times as long (target: at most 2.5), and {cpu:.2f} times the CPU")


def megabytes(folder):
    return sum(file.stat().st_size for file in folder.rglob("*")) / 2**20


def scale(options):
    dbpedia = options.data / "dbpedia"
    rates = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (folder / "titles.nt").open("wb") as titles:
            subprocess.run([sys.executable, dbpedia / "titles.py"], stdout=titles, check=True)
        for graph, db, paths in (
            ("core", folder / "core", [dbpedia / "core"]),
            ("full", options.keep or folder / "full", [dbpedia / "core", dbpedia / "rest", folder / "titles.nt"]),
        ):
            cost = measure(LOAD, *paths, "--db", db, "--replace", "--memory", options.memory)
            generation = current_generation(db)
            triples = generation.manifest["triples"]
            store, index, whole = (megabytes(generation.folder / part) for part in (STORE, INDEX, "."))
            print(
                f"{graph} {triples:11,} triples {cost}; on disk {whole:.0f} MiB: store {store:.0f}, index {index:.0f}"
            )
            rates.append((cost.seconds / triples, cost.cpu_seconds / triples))
    (core_wall, core_cpu), (wall, cpu) = rates
    print(f"a triple of full takes {wall / core_wall:.2f} times as long as one of core, {cpu / core_cpu:.2f} in CPU")


def text(options):
    with lzma.open(options.data / "dbpedia" / "titles.txt.xz", "rt") as titles:
        sample = islice(titles, 0, None, TITLE_STEP)
        words = [word for title in sample for word in title.replace("_", " ").split() if word.isalpha()]
    chooser = random.Random(0)
    for length in (RECORD_WORDS, 10 * RECORD_WORDS):
        with tempfile.TemporaryDirectory() as folder:
            dump = Path(folder, "records.nt.gz")
            with gzip.open(dump, "wt", compresslevel=1, encoding="utf-8") as file:
                for number in range(RECORDS):
                    title, description = (" ".join(chooser.choices(words, k=size)) for size in (4, length))
                    for name, value in (("title", f'"{title}"'), ("description", f'"{description}"@en')):
                        file.write(f"<urn:record:{number}> <http://purl.org/dc/terms/{name}> {value} .\n")
            bare = measure(BARE, dump, f"{folder}/bare")
            whole = measure(LOAD, dump, "--db", f"{folder}/db", "--memory", options.memory, "--quiet")
            index = current_generation(f"{folder}/db").folder / INDEX
            size = sum(file.stat().st_size for file in index.glob("text.*")) / 2**20
        print(f"{RECORDS * length:,} words\n  bulk_load and optimize {bare}\n  qga-load               {whole}")
        print(f"  the text index takes {size:.0f} MiB", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=("ratio", "scale", "text"))
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--memory", default="4G")
    parser.add_argument("--keep", type=Path, metavar="DB", help="leave the full database here")
    options = parser.parse_args()
    {"ratio": ratio, "scale": scale, "text": text}[options.measure](options)


if __name__ == "__main__":
    main()
