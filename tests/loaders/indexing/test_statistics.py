"""The builder against a plain count in Python, on a random graph."""

import random
from collections import Counter, defaultdict

import numpy as np
import pytest

from qga_loaders.indexing import classes, local, traits, vectors
from tests.loaders.indexing.graphs import Graph, build, contents, iri, ntriples


def random_graph(seed):
    draw = random.Random(seed)
    ends = [f":thing{chr(97 + n // 26)}{chr(97 + n % 26)}" for n in range(60)] + [f"_:b{n}" for n in range(10)]
    links = {(draw.choice(ends), f":link{draw.choice('abcdef')}", draw.choice(ends)) for _ in range(300)}
    types = {(draw.choice(ends), "a", f":Kind{draw.choice('ABCDEFGH')}") for _ in range(80)}
    parents = {(f":Kind{a}", "rdfs:subClassOf", f":Kind{b}") for a, b in ("AB", "BC", "CA", "DE", "DF", "FZ")}
    return sorted(links), sorted(types), sorted(parents)


def turtle(*parts):
    return "".join(f"{s} {p} {o} .\n" for part in parts for s, p, o in part)


def counted_traits(links, types, parents):
    held = defaultdict(Counter)
    for s, p, o in links:
        held[s][p] += 1
        held[o][f"^{p}"] += 1
    waiting = [(s, kind) for s, _, kind in types]
    for s, kind in waiting:
        if kind not in held[s]:
            held[s][kind] = 1
            waiting += [(s, parent) for child, _, parent in parents if child == kind]
    return held


GRAPH = random_graph(1)
HELD = counted_traits(*GRAPH)


def beside(trait):
    return Counter(other for own in HELD.values() if trait in own for other in own)


def test_traits_and_cooccurrence_are_exact_across_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "BATCH_ROWS", 7)
    monkeypatch.setattr(traits, "_PAIRS_AT_ONCE", 50)
    graph = Graph(tmp_path, turtle(*GRAPH))
    things = graph.nodes[: graph.index.ordinary_nodes]
    assert {name: graph.traits(name) for name in things} == {s: t for s, t in HELD.items() if s[0] == ":"}
    every = set().union(*HELD.values())
    assert {trait: graph.beside(trait) for trait in every} == {trait: beside(trait) for trait in every}
    sizes = np.delete(
        graph.index.trait_sizes,
        [2 * n + side for n, p in enumerate(graph.index.predicates) if p.noise for side in (0, 1)],
    )
    assert sorted(sizes) == sorted(beside(trait)[trait] for trait in every)


def test_order_repeats_and_batch_size_change_no_byte(tmp_path, monkeypatch):
    lines = ntriples(turtle(*GRAPH) + ':thingaa rdfs:label "One", "Uno"@es ; :note "x", "y", 3 .').splitlines(True)
    first = build(tmp_path / "first", b"".join(lines))
    lines += lines[::3]
    random.Random(0).shuffle(lines)
    monkeypatch.setattr(local, "BATCH_ROWS", 11)
    second = build(tmp_path / "a=b [second]*", b"".join(lines))
    assert contents(first.folder) == contents(second.folder)


def test_the_limits_keep_what_is_commonest(tmp_path, monkeypatch):
    monkeypatch.setattr(classes, "MAX_CLASSES", 4)
    monkeypatch.setattr(traits, "MAX_PAIRS", 3 * 20)
    graph = Graph(tmp_path, turtle(*GRAPH))
    sizes = sorted((beside(trait)[trait] for trait in set().union(*HELD.values()) if "Kind" in trait), reverse=True)
    assert [kind.instances for kind in graph.classes.values()] == sizes[:4]
    kept = graph.beside(":linka")
    assert sorted(kept.values(), reverse=True) == [count for _, count in beside(":linka").most_common(3)]


def test_a_hub_pairs_only_its_first_traits_but_counts_them_all(tmp_path, monkeypatch):
    monkeypatch.setattr(traits, "MAX_VERTEX_TRAITS", 2)
    graph = Graph(tmp_path, ":hub :a 1, 2, 3 ; :b 1, 2 ; :c 1 .")
    assert (graph.beside(":a"), graph.beside(":c")) == ({":a": 1, ":b": 1}, {":c": 1})


def test_a_small_budget_trains_the_best_connected_and_derives_the_rest(tmp_path, monkeypatch):
    monkeypatch.setattr(vectors, "BYTES_PER_VERTEX", 3 << 20)
    index = Graph(tmp_path, turtle(*GRAPH)).index
    stored = (index.folder / "vectors.nodes").stat().st_size // (2 * index.centroids.shape[1])
    assert 10 < stored < index.nodes - 10
    last = index.ordinary_nodes - 1
    assert np.linalg.norm(index.vector(last)) > 0
    assert index.vector(last) == pytest.approx(index.centroids[index.traits(last)[0]].mean(axis=0), abs=1e-6)


@pytest.mark.parametrize(
    "text", ["", ":a a :B .", "[] :p [] .", ':a rdfs:label "", " ", "?!" .', ':a :p 1e999, "NaN" .']
)
def test_next_to_nothing_is_still_an_index(tmp_path, text):
    index = Graph(tmp_path, text).index
    assert index.names.exact("missing", 5) == index.names.completing("mis", 5) == []
    assert index.names.corrections("missing", 5) == []
    assert index.node(iri(":missing")) is None
    assert all(np.isfinite(index.vector(node)).all() for node in range(index.nodes))
