"""`keyword:text` on each store."""

from contextlib import contextmanager

import pytest
import rdflib

import qga
import qga_loaders
import qga_plugin
from qga.backends.endpoint import EndpointBackend
from qga_plugin.rewriting import RewriteError, rewrite
from tests.upstreams import Virtuoso

PREFIXES = "PREFIX : <urn:e:> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> "
TRIG = """@prefix : <urn:e:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:open {
    :oaks rdfs:label "Oak trees"@en, "Eichen"@de ; :note "Trees, and more about all of those trees" ; :year 2020 .
    :street rdfs:label "Register of street trees with their heights" ; :year 2021 .
    :bridges rdfs:label "Bridges" ; :year 2022 ; :remark [ :says "A \\"rusty\\" tree guard stands here" ; :by :ida ] .
}
:closed { :secret :note "The oldest tree of all, and where it is found today" }
"""


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text")
    (folder / "graph.trig").write_text(TRIG)
    qga_loaders.load(folder / "graph.trig", folder / "db", model="none", quiet=True)
    with qga.open(folder / "db", model="none") as engine:
        yield engine


@contextmanager
def oxigraph(engine, folder):
    def run(query):
        solutions = engine.backend.store.query(rewrite(query, engine), use_default_graph_as_union="FROM" not in query)
        return [{v.value: row[v].value for v in solutions.variables if row[v] is not None} for row in solutions]

    yield run


@contextmanager
def virtuoso(engine, folder):
    with Virtuoso(folder, []) as server:
        (server.folder / "graph.trig").write_text(TRIG)
        server.sql("DB.DBA.TTLP_MT(file_to_string_output('graph.trig'), '', 'urn:e:none', 256);")
        view = engine.using(EndpointBackend(server.url))
        yield lambda query: view.backend.select(rewrite(query, view))


@contextmanager
def rdflib_dataset(engine, folder):
    dataset = rdflib.Dataset(default_union=True)
    dataset.parse(data=TRIG, format="trig")
    qga_plugin.register(dataset, model="none")
    yield lambda query: [{str(name): term for name, term in row.items()} for row in dataset.query(query).bindings]


@pytest.fixture(scope="module", params=[oxigraph, virtuoso, rdflib_dataset])
def select(request, engine, tmp_path_factory):
    """The rows in their own order, as short texts."""

    def select(columns, pattern, tail=""):
        rows = run(f"{PREFIXES} SELECT {columns} {{ {pattern} }} {tail}")
        return [
            " ".join(str(row.get(name[1:], "-")).removeprefix("urn:e:") for name in columns.split()) for row in rows
        ]

    with request.param(engine, tmp_path_factory.mktemp("store")) as run:
        yield select


def test_subjects_come_once_and_best_first(select):
    block = 'SERVICE <qga:> { ?x keyword:text "TREE"@de ; keyword:limit 1 ; keyword:label ?l ; keyword:snippet ?t }'
    assert select("?x ?l ?t", block) == ["oaks Eichen Oak trees"]
    scores = [float(score) for score in select("?s", '?x keyword:text "tree" ; keyword:score ?s')]
    assert (len(scores), sorted(scores, reverse=True)) == (4, scores)
    assert scores[0] > scores[-1] > 0


def test_matches_join_and_filter(select):
    assert select("?x ?y", '?x keyword:text "trees" ; :year ?y', "ORDER BY ?y") == ["oaks 2020", "street 2021"]
    assert select("?x", '?x :year ?y MINUS { ?x keyword:text "street" }', "ORDER BY ?y") == ["oaks", "bridges"]
    assert select("?y", ':street keyword:text "height" ; :year ?y') == ["2021"]
    assert select("?y", ':oaks keyword:text "height" ; :year ?y') == []
    assert select("?w ?x", 'VALUES ?w { "eiche" "qzxv" } ?x keyword:text ?w') == ["eiche oaks"]


def test_a_blank_node_is_a_subject_too(select):
    pattern = '?r keyword:text "tree" ; keyword:snippet ?t . ?x :remark ?r . ?r :by ?who'
    assert select("?x ?who ?t", pattern) == ['bridges ida A "rusty" tree guard stands here']


def test_only_the_active_graph_is_seen(select):
    assert select("?x", 'GRAPH :closed { ?x keyword:text "tree" ; keyword:limit 1 }') == ["secret"]
    assert select("?x", 'GRAPH :open { ?x keyword:text "oldest" }') == []
    assert select("?g ?x", 'GRAPH ?g { ?x keyword:text "all tree" }', "ORDER BY ?g") == ["closed secret", "open oaks"]
    assert select("?g", 'GRAPH ?g { ?x keyword:text "rusty" }') == ["open"]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ('?x keyword:text "a" ; keyword:rank ?r', "keyword:rank belongs beside keyword:search"),
        ('?x keyword:search "a" ; keyword:score ?s', "keyword:score belongs beside keyword:text"),
        ('?x keyword:search "a" ; keyword:text "b"', "keyword:text belongs in a block of its own"),
        ("?x keyword:snippet ?t", "keyword:snippet needs a keyword:text on its subject"),
        ('?x keyword:text ""', "keyword:text: the words are empty"),
        ("?x keyword:text 3", "keyword:text takes a string"),
    ],
)
def test_misuse_is_named(engine, pattern, message):
    with pytest.raises(RewriteError, match=message):
        rewrite(f"SELECT * {{ {pattern} }}", engine)


def test_too_many_subjects_need_a_limit(engine, monkeypatch):
    monkeypatch.setattr("qga_plugin.rewriting.text_search.MAX_SUBJECTS", 2)
    with pytest.raises(RewriteError, match="keyword:text matches more than 2 subjects"):
        rewrite('SELECT * { ?x keyword:text "tree" }', engine)
