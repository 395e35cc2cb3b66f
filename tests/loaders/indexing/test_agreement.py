"""A declared inverse or equivalent stands for a predicate only where the data allows it."""

from tests.loaders.indexing.graphs import Graph, short

FAMILY = """
wd:P22 rdfs:label "father"@en ; wdt:P1696 wd:P40 . wd:P25 rdfs:label "mother"@en ; wdt:P1696 wd:P40 .
wd:P40 rdfs:label "child"@en . wd:P26 rdfs:label "spouse"@en ; wdt:P1696 wd:P26 .
wd:Q2 rdfs:label "Pierre"@en ; wdt:P40 wd:Q1 ; wdt:P26 wd:Q3 . wd:Q3 rdfs:label "Marie"@en ; wdt:P40 wd:Q1 .
wd:Q1 rdfs:label "Irene"@en .
"""


def inverses(graph):
    predicates = graph.index.predicates
    return {short(p.iri): short(predicates[p.inverse].iri) for p in predicates if p.inverse is not None}


def each(template, count=12):
    return "".join(template.replace("#", str(n)) for n in range(count))


def test_father_and_mother_are_not_child_read_backwards(tmp_path):
    graph = Graph(tmp_path, FAMILY + "wd:Q1 wdt:P22 wd:Q2 ; wdt:P25 wd:Q3 .")
    assert inverses(graph) == {"wdt:P26": "wdt:P26"}
    assert [graph.predicates[name].inverse_names for name in ("wdt:P22", "wdt:P25", "wdt:P40")] == [(), (), ()]


def test_rivals_with_no_triples_lend_no_names(tmp_path):
    assert Graph(tmp_path, FAMILY).predicates["wdt:P40"].inverse_names == ()


def test_inverses_hold_unless_the_data_refutes_them(tmp_path):
    graph = Graph(
        tmp_path,
        ":hasPart owl:inverseOf :partOf . :district owl:inverseOf :locatedIn . :wrote owl:inverseOf :by, :editor ."
        + each(":car# :hasPart :door# . :wheel# :partOf :car# .")
        + each(":city# :district :old# . :old# :locatedIn :city# . :inn# :locatedIn :city# .")
        + each(":poet# :wrote :ode# . :ode# :by :poet# ; :editor :critic# ."),
    )
    assert inverses(graph) == {":hasPart": ":partOf", ":partOf": ":hasPart", ":wrote": ":by", ":by": ":wrote"}
    assert graph.predicates[":wrote"].inverse_names == ("by",)


def test_predicates_that_disagree_about_the_same_things_are_not_equivalent(tmp_path):
    graph = Graph(
        tmp_path,
        ":maker owl:equivalentProperty :builder, :owner ."
        + each(":ship# :maker :yard# ; :builder :yard# ; :owner :line# ; :port :home# ; dbo:port :last# .")
        + each(":ship# :flag :land# . :boat# dbo:flag :land# ."),
    )
    predicates = graph.index.predicates
    same = {short(p.iri): short(predicates[other].iri) for p in predicates for other in p.equivalents}
    assert same == {":maker": ":builder", ":builder": ":maker", ":flag": "dbo:flag", "dbo:flag": ":flag"}
