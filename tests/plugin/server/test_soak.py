"""32 clients for a minute, with workers killed along the way."""

import http.client
import random
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.plugin.server.running import CAPITAL, Server

CLIENTS = 32
SECONDS = 60
SECONDS_BETWEEN_KILLS = 6
QUERIES = [
    CAPITAL,
    CAPITAL.replace("Canada", "France"),
    CAPITAL.replace("Canada capital", "scientist graduate from university locate USA"),
    "SELECT ?x { ?x ?p ?o } ORDER BY ?x",
]


@pytest.mark.slow
def test_no_wrong_answer_no_hang_and_flat_memory(tmp_path, demo_db):
    done = threading.Event()

    def keep_asking(seed):
        chooser, outcomes = random.Random(seed), Counter()
        while not done.is_set():
            # A query of its own shows an answer that went to the wrong client.
            mark = str(chooser.random())
            query = chooser.choice([*QUERIES, f'SELECT ?x {{ BIND("{mark}" AS ?x) }}'])
            try:
                reply = server.query(query)
            except http.client.IncompleteRead:
                outcomes["lost"] += 1
                continue
            if reply.status == 500 and "died" in reply.text:
                outcomes["lost"] += 1
            else:
                assert reply.values() == expected.get(query, [mark])
                outcomes["right"] += 1
        return outcomes

    def usage():
        front = psutil.Process(server.process.pid)
        return front.memory_info().rss, survivor.memory_info().rss, front.num_fds()

    with Server(tmp_path, demo_db, "--quiet") as server, ThreadPoolExecutor(CLIENTS) as clients:
        expected = {query: server.query(query).values() for query in QUERIES}
        assert all(expected.values())
        survivor = server.workers()[0]
        asking = [clients.submit(keep_asking, seed) for seed in range(CLIENTS)]
        samples, kills = [], 0
        try:
            for _ in range(SECONDS // SECONDS_BETWEEN_KILLS):
                done.wait(SECONDS_BETWEEN_KILLS)
                samples.append(usage())
                for worker in set(server.workers()) - {survivor}:
                    worker.kill()
                    kills += 1
        finally:
            done.set()
        outcomes = sum((client.result() for client in asking), Counter())
        server.wait_for_metric("qga_workers_ready", 2)

    print(outcomes, kills, "kills", samples)
    assert outcomes["lost"] <= kills
    assert outcomes["right"] > 10 * CLIENTS
    (front, worker, files), (last_front, last_worker, last_files) = samples[2], samples[-1]
    assert last_front < 1.1 * front
    assert last_worker < 1.1 * worker
    assert last_files <= files + CLIENTS
