"""A small graph, and shorthand for the query graphs over it."""

from rdflib import Literal, Namespace

from qga.query_graph import Column, Comparison, Edge, Hop, Kind, Measure, Order, QueryGraph, Ranking, Vertex

E = Namespace("http://example.org/")
TYPES = ["http://www.w3.org/1999/02/22-rdf-syntax-ns#type"]
DATA = """
@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:a a :Ship ; :port :hull, :oslo ; :length 90 ; :built "1950-06-01"^^xsd:date ; :voyage [ :to :rome ] .
:b a :Ship ; :port :hull ; :length "120.5" ; :built "1951"^^xsd:gYear .
:c a :Ferry ; :port :oslo ; :length 9e1, "unknown" ; :built "1949-12-31"^^xsd:date .
:d a :Ship ; :length 1000 ; :built "long ago" .
:oslo :harbours :b ; :depth 11 . :hull :depth 7 .
:rome a :Town ; :built "-0753-04-21"^^xsd:date . :york a :Town ; :built "0071"^^xsd:gYear .
:bath a :Town ; :built "-0050"^^xsd:gYear .

:a :name "Aurora" ; :colour "red" ; :afloat true ; :draught 0.1 ; :motto "Onward"@en-GB ; :flag "NO"^^xsd:string .
:b :name "borealis"@en ; :colour "red" ; :afloat false ; :draught 1234567.25e0 ; :flag "NO" .
:c :name "Cygnus Ö" ; :colour "blue" .
:hull :in :yorkshire . :yorkshire :in :england . :oslo :in :norway . :england :holds :dover .
:ann a :Sailor ; :ship :a ; :age 30 ; :pay 10 ; :rank "mate" .
:bob a :Sailor ; :ship :a ; :age 30 ; :pay 20, 5 ; :rank "cook" .
:cy a :Sailor ; :ship :a ; :age 60 ; :rank "cook" .
:di a :Sailor ; :ship :b ; :age 50 ; :pay 40 ; :rank "cook" .
:ed a :Sailor ; :ship :c ; :age 9 .
:flo a :Sailor ; :age 61 ; :home :dover .
"""


def way(*names):
    return tuple((Hop(str(E[name.lstrip("^")]), name.startswith("^")),) for name in names)


def named(*names, **more):
    return Vertex(tuple(E[name] for name in names), **more)


def valued(value, **more):
    return Vertex((Literal(value, **more),))


def graph(vertices, edges=(), *parts, **more):
    kinds = {"comparisons": Comparison, "rankings": Ranking, "orders": Order, "columns": Column}
    more |= {name: tuple(part for part in parts if isinstance(part, kind)) for name, kind in kinds.items()}
    return QueryGraph(tuple(vertices), tuple(edges), **more)


def edge(source, name, target, **more):
    return Edge(source, target, way(name), name, **more)


def measure(vertex, name, scale="number"):
    return Measure(vertex, way(name), scale, name)


def own(vertex, scale="number"):
    return Measure(vertex, (), scale, "value")


def total(vertex, of, aggregate="count"):
    return Measure(vertex, (), "count" if aggregate == "count" else "number", "total", of=of, aggregate=aggregate)


FREE = Vertex()
SHIP = Vertex(kinds=(Kind((str(E.Ship),), "ship"),), label="ship")
VESSEL = Vertex(kinds=(Kind((str(E.Ship), str(E.Ferry)), "vessel"),), label="vessel")
FERRY = Vertex(kinds=(Kind((str(E.Ferry),), "ferry"),), label="ferry")
TOWN = Vertex(kinds=(Kind((str(E.Town),), "town"),), label="town")
SAILOR = Vertex(kinds=(Kind((str(E.Sailor),), "sailor"),), label="sailor")


def short(term):
    if term is None:
        return "-"
    try:
        return f"{float(term):g}" if isinstance(term, Literal) else str(term).removeprefix(str(E))
    except ValueError:
        return str(term)


def in_order(store, sparql, *names):
    return [" ".join(short(row.get(name)) for name in names) for row in store.select(sparql)]


def rows(store, sparql, *names):
    return sorted(in_order(store, sparql, *names))
