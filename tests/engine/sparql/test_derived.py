"""Each derived predicate, and each link among classes, runs on stores that hold only the original triples."""

import pytest
from rdflib import OWL, RDFS, Graph, Namespace

from qga.backends.endpoint import EndpointBackend
from qga.backends.graph import GraphBackend
from qga.derived import Derived
from qga.query_graph import Edge, Hop, QueryGraph, Vertex
from qga.sparql import evidence_sparql, to_sparql
from tests.loaders.indexing.graphs import build, ntriples
from tests.upstreams import Oxigraph, Virtuoso

E = Namespace("http://example.org/")
DATA = ntriples("""
:wing rdfs:subClassOf :organ, [ owl:onProperty :partOf ; owl:someValuesFrom :thorax ],
    [ owl:onProperty :near ; owl:someValuesFrom :head ], [ owl:onProperty :partOf ; owl:allValuesFrom :body ] .
:leg rdfs:subClassOf :organ, [ owl:onProperty :partOf ; owl:hasValue :thorax ] .
:elytron rdfs:subClassOf :wing ; oio:hasExactSynonym "shard" ; oio:hasBroadSynonym "cover" .
:eye owl:equivalentClass [ owl:intersectionOf ( :organ [ owl:onProperty :partOf ; owl:someValuesFrom :head ] ) ] .
:ocellus rdfs:subClassOf :spot,
    [ owl:intersectionOf ( [ owl:onProperty :sees ; owl:someValuesFrom :light ] :eye :lens ) ] .
:paper :authors ( :ida :omar :pia ) ; xl:prefLabel [ xl:literalForm "Wings" ] .
:scale :partOf :wing .
""")
OIO, XL = "http://www.geneontology.org/formats/oboInOwl#", "http://www.w3.org/2008/05/skos-xl#"
PARENT = str(RDFS.subClassOf)
PART_OF, DEFINED = (Derived(form, (str(E.partOf),)).iri for form in ("restriction", "definition"))
NEAR = Derived("restriction", (str(E.near),)).iri
AUTHOR, ANCESTOR = Derived("members", (str(E.authors),)).iri, Derived("closure", (PARENT,)).iri
ANY_PARENT = Derived("any", (PARENT, Derived("intersection", (PARENT,)).iri)).iri
SYNONYM = Derived("any", (f"{OIO}hasExactSynonym", f"{OIO}hasBroadSynonym")).iri
LABEL = Derived("chain", (f"{XL}prefLabel", f"{XL}literalForm")).iri


@pytest.fixture(scope="module", params=[Graph, Oxigraph, Virtuoso])
def store(request, tmp_path_factory):
    if request.param is Graph:
        yield GraphBackend(Graph().parse(data=DATA, format="nt"))
        return
    folder = tmp_path_factory.mktemp("store")
    (folder / "insects.ttl").write_bytes(DATA)
    with request.param(folder, [folder / "insects.ttl"]) as running:
        yield EndpointBackend(running.url)


def edge(source, target, *predicates, **fields):
    """A predicate after "^" is read backwards."""
    return Edge(source, target, tuple((Hop(p.lstrip("^"), p[0] == "^"),) for p in predicates), **fields)


def graph(names, *edges):
    return QueryGraph(tuple(Vertex(values=() if name == "?" else (E[name],)) for name in names.split()), edges)


CASES = {
    "named parents only": (graph("? wing", edge(1, 0, PARENT)), "organ"),
    "children": (graph("? organ", edge(0, 1, PARENT)), "leg wing"),
    "ancestors": (graph("? elytron", edge(1, 0, ANCESTOR)), "organ wing"),
    "descendants": (graph("? organ", edge(1, 0, f"^{ANCESTOR}")), "elytron leg wing"),
    "restriction": (graph("? wing", edge(1, 0, PART_OF)), "thorax"),
    "restriction backwards": (graph("? thorax", edge(0, 1, PART_OF)), "leg wing"),
    "definition": (graph("? eye", edge(1, 0, DEFINED)), "head"),
    "all parents": (graph("? ocellus", edge(1, 0, ANY_PARENT)), "eye lens spot"),
    "all children": (graph("? organ", edge(0, 1, ANY_PARENT)), "eye leg wing"),
    "a child by a late member": (graph("? lens", edge(1, 0, f"^{ANY_PARENT}")), "ocellus"),
    "with no name given": (graph("? ? ?", edge(1, 0, ANY_PARENT), edge(0, 2, ANY_PARENT)), "eye wing"),
    "grandparents": (graph("? ? ocellus", edge(2, 1, ANY_PARENT), edge(1, 0, ANY_PARENT)), "organ"),
    "siblings": (graph("? ? eye", edge(2, 1, ANY_PARENT), edge(0, 1, ANY_PARENT)), "eye leg wing"),
    "a parent as a test": (graph("? head organ", edge(0, 1, DEFINED), edge(0, 2, ANY_PARENT)), "eye"),
    "two parents": (graph("? spot lens", edge(0, 1, ANY_PARENT), edge(0, 2, ANY_PARENT)), "ocellus"),
    "a parent negated": (graph("? spot lens", edge(0, 1, ANY_PARENT), edge(0, 2, ANY_PARENT, negated=True)), ""),
    "leaves": (graph("? organ ?", edge(0, 1, ANY_PARENT), edge(2, 0, ANY_PARENT, negated=True)), "leg"),
    "twins": (graph("? head", edge(0, 1, PART_OF, DEFINED, str(E.partOf))), "eye"),
    "as a test": (graph("? organ head", edge(0, 1, PARENT), edge(0, 2, NEAR)), "wing"),
    "negated": (graph("? organ head", edge(0, 1, PARENT), edge(0, 2, NEAR, negated=True)), "leg"),
    "in a chain": (graph("? ? elytron", edge(2, 1, PARENT), edge(1, 0, PART_OF)), "thorax"),
    "members": (graph("? paper", edge(1, 0, AUTHOR)), "ida omar pia"),
    "members backwards": (graph("? pia", edge(0, 1, AUTHOR)), "paper"),
    "any": (graph("? elytron", edge(1, 0, SYNONYM)), "cover shard"),
    "chain": (graph("? paper", edge(1, 0, LABEL)), "Wings"),
}


@pytest.mark.parametrize("case", CASES)
def test_answers(store, case):
    query_graph, answers = CASES[case]
    rows = store.select(to_sparql(query_graph, ()))
    assert " ".join(sorted(str(row["x"]).removeprefix(E) for row in rows)) == answers


def test_the_evidence_is_the_derived_triple(store):
    [row] = store.select(evidence_sparql(CASES["restriction"][0], (), E.thorax))
    assert (row["s"], str(row["p"]), row["o"]) == (E.wing, PART_OF, E.thorax)


def test_these_are_the_predicates_of_the_index(tmp_path):
    index = build(tmp_path, DATA)
    assert {ANY_PARENT, ANCESTOR, PART_OF, DEFINED, NEAR, AUTHOR, SYNONYM} <= set(index.predicate_ids)
    assert (LABEL in index.label_predicates, str(OWL.onProperty) in index.predicate_ids) == (True, False)
    assert index.predicate_ids[DEFINED] in index.predicates[index.predicate_ids[PART_OF]].equivalents
