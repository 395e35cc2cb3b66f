"""The sample graph and a second, awkward one, in each store that rewritten queries must run on."""

from contextlib import contextmanager

import pyoxigraph
import rdflib

import qga_plugin
from qga.backends.endpoint import EndpointBackend
from qga.backends.oxigraph import OxigraphBackend, rdflib_term
from qga_plugin.demo import SAMPLE
from qga_plugin.rewriting import rewrite
from qga_plugin.rewriting.tables import MAX_TABLE_ROWS
from tests.upstreams import VIRTUOSO_GRAPH, Virtuoso

THING = "http://example.org/thing/"
PREFIXES = f"""PREFIX : <{THING}> PREFIX v: <http://example.org/vocabulary/> \
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> """
MAIN, OTHER = VIRTUOSO_GRAPH, "urn:qga:other"
MANY = MAX_TABLE_ROWS + 10
OTHER_TURTLE = (
    PREFIXES.replace("PREFIX", "@prefix").replace("> ", "> . ")
    + ":France v:capital :Vichy . :Poland v:capital [ v:motto 'unnamed' ] . "
    + "".join(f":Austria v:capital :c{number} . :c{number} v:motto 'many' . " for number in range(MANY))
)


@contextmanager
def oxigraph(engine, db, folder):
    store = pyoxigraph.Store(str(folder))
    for name, text in ((MAIN, SAMPLE.read_text()), (OTHER, OTHER_TURTLE)):
        store.load(text, pyoxigraph.RdfFormat.TURTLE, to_graph=pyoxigraph.NamedNode(name))
    del store
    view = engine.using(OxigraphBackend(folder))

    def run(query):
        solutions = view.backend.store.query(rewrite(query, view), use_default_graph_as_union="FROM" not in query)
        names = [variable.value for variable in solutions.variables]
        return [{name: rdflib_term(row[name]) for name in names if row[name] is not None} for row in solutions]

    yield run


@contextmanager
def virtuoso(engine, db, folder):
    with Virtuoso(folder, [SAMPLE]) as server:
        (server.folder / "other.ttl").write_text(OTHER_TURTLE)
        server.sql(f"DB.DBA.TTLP_MT(file_to_string_output('other.ttl'), '', '{OTHER}', 0);")
        view = engine.using(EndpointBackend(server.url))
        yield lambda query: view.backend.select(rewrite(query, view))


@contextmanager
def rdflib_dataset(engine, db, folder):
    dataset = rdflib.Dataset(default_union=True)
    dataset.graph(rdflib.URIRef(MAIN)).parse(SAMPLE)
    dataset.graph(rdflib.URIRef(OTHER)).parse(data=OTHER_TURTLE)
    qga_plugin.register(dataset, db)
    yield lambda query: [{str(name): term for name, term in row.items()} for row in dataset.query(query).bindings]


STORES = {"oxigraph": oxigraph, "virtuoso": virtuoso, "rdflib": rdflib_dataset}
