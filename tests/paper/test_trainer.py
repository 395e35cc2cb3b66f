import os
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.link_prediction import filtered_ranks
from qga_loaders.transe import MAX_BATCH_TRIPLES, default_epochs, train_transe

SMALL, LARGE = 10, 50
"""Sides of a grid that is trained in one batch, and of one that is trained in partitions."""


def grid(side):
    """Each cell leads to the next in its row, to the one below, and to a node for its row and one for its column."""
    cells = side * side
    triples = []
    for cell in range(cells):
        row, column = divmod(cell, side)
        triples += [(cell, 0, cells + row), (cell, 1, cells + side + column)]
        triples += [(cell, 2, cell + 1)] * (column + 1 < side) + [(cell, 3, cell + side)] * (row + 1 < side)
    return np.random.default_rng(0).permutation(np.array(triples, np.int32)), cells + 2 * side, 4


def run_python(code, **environment):
    done = subprocess.run([sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_grids_reach_both_trainers():
    assert len(grid(SMALL)[0]) <= MAX_BATCH_TRIPLES < len(grid(LARGE)[0])


@pytest.mark.parametrize("side", [SMALL, LARGE])
def test_vectors_predict_triples_that_were_held_out(side):
    triples, entities, predicates = grid(side)
    held_out, seen = np.split(triples, [len(triples) // 10])
    entity_vectors, predicate_vectors = train_transe(seen, entities, predicates)
    ranks = filtered_ranks(held_out, triples, entity_vectors, predicate_vectors)
    assert np.median(ranks) <= 10
    assert np.linalg.norm(entity_vectors, axis=1).max() <= 1.001


@pytest.mark.parametrize("side", [SMALL, LARGE])
def test_vectors_depend_on_the_seed_but_not_on_the_order_of_triples_or_the_cores(side):
    triples, entities, predicates = grid(side)
    given = triples.copy()
    first = np.concatenate(train_transe(triples, entities, predicates, epochs=3, threads=1))
    assert np.array_equal(triples, given)
    assert np.array_equal(first, np.concatenate(train_transe(triples[::-1], entities, predicates, epochs=3, threads=4)))
    assert not np.array_equal(first, np.concatenate(train_transe(triples, entities, predicates, epochs=3, seed=1)))


@pytest.mark.parametrize("side", [SMALL, LARGE])
def test_a_predicate_with_no_triples_keeps_the_zero_vector_and_each_epoch_is_reported(side):
    triples, entities, predicates = grid(side)
    steps = []
    _, predicate_vectors = train_transe(triples, entities, predicates + 1, epochs=2, advance=steps.append)
    assert predicate_vectors.any(axis=1).tolist() == [True] * predicates + [False]
    assert steps == [1, 1]


@pytest.mark.parametrize(("triples", "entities", "predicates"), [([], 0, 0), ([], 3, 2), ([(0, 0, 0)], 1, 1)])
def test_degenerate_graphs_give_finite_vectors(triples, entities, predicates):
    vectors = train_transe(np.array(triples, np.int32).reshape(-1, 3), entities, predicates, dimension=8)
    assert [each.shape for each in vectors] == [(entities, 8), (predicates, 8)]
    assert np.isfinite(np.concatenate(vectors)).all()


@pytest.mark.parametrize("triple", [(2, 0, 0), (0, 1, 0), (0, 0, -1)])
def test_an_id_out_of_range_is_refused(triple):
    with pytest.raises(ValueError, match="out of range"):
        train_transe(np.array([triple], np.int32), 2, 1)


def test_the_default_budget_shrinks_as_the_graph_grows():
    assert [default_epochs(triples) for triples in (0, 10**3, 10**6, 10**9)] == [100, 100, 16, 4]


def test_a_small_graph_does_not_load_numba():
    code = """
import sys, numpy, qga_loaders.transe
qga_loaders.transe.train_transe(numpy.array([[0, 0, 1]], "int32"), 2, 1)
print("numba" in sys.modules)
"""
    assert run_python(code) == "False"


KERNEL_CACHE = """
import numpy
from qga_loaders.transe import kernel, train_transe
train_transe(numpy.zeros((2000, 3), "int32"), 2, 1, epochs=1)
stats = kernel.compiled_kernel().stats
print(len(stats.cache_hits), stats.cache_path is not None)
"""


def test_a_second_process_finds_the_kernel_compiled(tmp_path):
    assert [run_python(KERNEL_CACHE, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)] == ["0 True", "1 True"]


def test_training_works_where_no_cache_can_be_written(tmp_path):
    # Root can write anywhere, so the one folder that Numba may use is put beneath a file.
    (tmp_path / "file").touch()
    nowhere = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": str(tmp_path / "file/x")}
    assert run_python(KERNEL_CACHE, **nowhere) == "0 False"
