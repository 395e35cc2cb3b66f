import os
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.link_prediction import filtered_ranks
from qga_loaders.transe import MAX_BATCH_TRIPLES, default_epochs, train_transe

SMALL, LARGE = 100, 3000
"""People in a graph that is trained in one batch, and in one that is trained in partitions."""


def towns(people):
    """Each person's town, employer and country follow from one another."""
    places, countries = people // 10, people // 30
    first_town, first_employer, first_country = people, people + places, people + 2 * places
    triples = [(first_town + town, 0, first_country + town % countries) for town in range(places)]
    triples += [(first_employer + town, 1, first_town + town) for town in range(places)]
    for person in range(people):
        town = person % places
        ends = first_town + town, first_employer + town, first_country + town % countries
        triples += [(person, predicate, end) for predicate, end in enumerate(ends, 2)]
    return np.random.default_rng(0).permutation(np.array(triples, np.int32)), first_country + countries, 5


def run_python(code, **environment):
    done = subprocess.run([sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_graphs_reach_both_trainers():
    assert len(towns(SMALL)[0]) <= MAX_BATCH_TRIPLES < len(towns(LARGE)[0])


@pytest.mark.parametrize("people", [SMALL, LARGE])
def test_vectors_predict_triples_that_were_held_out(people):
    triples, entities, predicates = towns(people)
    held_out, seen = np.split(triples, [len(triples) // 10])
    entity_vectors, predicate_vectors = train_transe(seen, entities, predicates)
    ranks = filtered_ranks(held_out, triples, entity_vectors, predicate_vectors)
    assert np.median(ranks) <= 2
    assert np.linalg.norm(entity_vectors, axis=1).max() <= 1.001


@pytest.mark.parametrize("people", [SMALL, LARGE])
def test_the_nearest_translation_between_two_entities_is_their_predicate_in_its_direction(people):
    triples, entities, predicates = towns(people)
    entity_vectors, predicate_vectors = train_transe(triples, entities, predicates)
    steps = entity_vectors[triples[:, 2]] - entity_vectors[triples[:, 0]]
    distances = np.linalg.norm(steps[:, None] - np.concatenate((predicate_vectors, -predicate_vectors)), axis=2)
    assert np.mean(distances.argmin(axis=1) == triples[:, 1]) > 0.95


@pytest.mark.parametrize("people", [SMALL, LARGE])
def test_vectors_depend_on_the_seed_but_not_on_the_order_of_triples_or_the_cores(people):
    triples, entities, predicates = towns(people)
    given = triples.copy()
    first = np.concatenate(train_transe(triples, entities, predicates, epochs=3, threads=1))
    assert np.array_equal(triples, given)
    assert np.array_equal(first, np.concatenate(train_transe(triples[::-1], entities, predicates, epochs=3, threads=4)))
    assert not np.array_equal(first, np.concatenate(train_transe(triples, entities, predicates, epochs=3, seed=1)))


@pytest.mark.parametrize("people", [SMALL, LARGE])
def test_a_predicate_with_no_triples_keeps_the_zero_vector_and_each_epoch_is_reported(people):
    triples, entities, predicates = towns(people)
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
