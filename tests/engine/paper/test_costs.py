import itertools
import math

import numpy as np
import pytest

import qga
import qga_loaders
from qga.paper.costs import End, cost_model
from qga.settings import CHOICES

GRAPH = """@prefix : <http://e/> .
:ann a :Person ; :wrote :emma, :ulysses, :walden ; :age 40 .
:bob a :Person ; :wrote :emma ; :knows :ann .
:emma a :Book . :ulysses a :Book . :walden a :Book .
"""


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("costs")
    (folder / "graph.ttl").write_text(GRAPH)
    qga_loaders.load([folder / "graph.ttl"], folder / "db", model="none", quiet=True)
    with qga.open(folder / "db", model="none") as engine:
        yield engine.index


def node(index, name):
    return End(index.node(f"http://e/{name}"))


def kind(index, name):
    return End(2 * len(index.predicates) + index.class_ids[f"http://e/{name}"], is_trait=True)


def predicate(index, name):
    return index.predicate_ids[f"http://e/{name}"]


@pytest.mark.parametrize("name", CHOICES["cost"])
def test_a_table_holds_the_cost_of_each_triple_and_none_is_negative(index, name):
    model = cost_model(name, index)
    ends = [*map(End, range(index.nodes)), *(End(trait, is_trait=True) for trait in range(len(index.centroids)))]
    predicates = np.arange(len(index.predicates))[::-1]
    table = model.table(ends, predicates, ends[1:])
    expected = list(itertools.starmap(model.triple, itertools.product(ends, predicates, ends[1:])))
    assert table.ravel() == pytest.approx(expected, abs=1e-6)
    assert table.min() >= 0


@pytest.mark.parametrize("name", CHOICES["cost"])
def test_a_true_triple_is_cheaper_than_its_reverse_and_than_another_predicate(index, name):
    cost, wrote, knows = cost_model(name, index).triple, predicate(index, "wrote"), predicate(index, "knows")
    for author, work in itertools.product(
        (node(index, "ann"), kind(index, "Person")), (node(index, "walden"), kind(index, "Book"))
    ):
        assert cost(author, wrote, work) < min(cost(work, wrote, author), cost(author, knows, work))


def test_transe_takes_a_class_for_the_centroid_of_its_instances(index):
    wrote, ann = predicate(index, "wrote"), node(index, "ann")
    books = np.mean([index.vector(node(index, name).id) for name in ("emma", "ulysses", "walden")], axis=0)
    distance = np.linalg.norm(index.vector(ann.id) + index.predicate_vectors[wrote] - books)
    assert cost_model("transe", index).triple(ann, wrote, kind(index, "Book")) == pytest.approx(distance / 2, abs=1e-3)


def test_transe_fits_a_predicate_of_numbers_to_its_own_subjects_and_values_only(index):
    cost, age = cost_model("transe", index).triple, predicate(index, "age")
    ages = End(2 * age + 1, is_trait=True)
    assert cost(node(index, "ann"), age, ages) == pytest.approx(0, abs=1e-3)
    assert cost(node(index, "emma"), age, ages) > 0.1
    assert cost(node(index, "ann"), age, node(index, "bob")) == 1


def test_cooccur_follows_its_formula(index):
    cost, wrote = cost_model("cooccur", index).triple, predicate(index, "wrote")
    once, twice, thrice = (1 / (1 + math.log(1 + frequency)) for frequency in (1, 2, 3))
    assert cost(node(index, "ann"), wrote, node(index, "emma")) == pytest.approx((thrice + twice) / 2)
    assert cost(kind(index, "Person"), wrote, node(index, "walden")) == pytest.approx((twice + once) / 2)
    assert cost(node(index, "emma"), wrote, node(index, "ann")) == 1


def test_tfidf_follows_its_formula(index):
    def idf(vertices):
        return math.log(1 + index.nodes / vertices) / math.log(1 + index.nodes)

    # Bob has each of his roles once. Ann is known once, and her commonest role is to have written three times.
    expected = 1 - (idf(1) + math.log(2) / math.log(4) * idf(1)) / 2
    cost = cost_model("tfidf", index).triple(node(index, "bob"), predicate(index, "knows"), node(index, "ann"))
    assert cost == pytest.approx(expected)
