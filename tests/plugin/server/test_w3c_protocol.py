"""The W3C's protocol tests that concern queries, on `create_app`."""

import io
import tarfile

import pytest
from rdflib import RDF, RDFS, Dataset, Graph, Namespace, URIRef
from rdflib.query import Result

import qga_loaders
import qga_plugin

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
RESULT_PARSERS = {"application/sparql-results+json": "json", "application/sparql-results+xml": "xml"}


@pytest.fixture(scope="module")
def manifest(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("w3c")
    with tarfile.open(shared / "w3c-rdf-tests.tar.gz") as archive:
        for member in archive:
            if member.isfile() and member.name.startswith("sparql/sparql11/protocol/"):
                (folder / member.name.rpartition("/")[2]).write_bytes(archive.extractfile(member).read())
    return Graph().parse(folder / "manifest.ttl")


@pytest.fixture(scope="module")
def client(manifest, tmp_path_factory):
    folder = tmp_path_factory.mktemp("protocol")
    dataset = Dataset()
    for test in query_tests(manifest):
        for data in manifest.objects(test, UT.graphData):
            dataset.graph(URIRef(manifest.value(data, RDFS.label))).parse(manifest.value(data, UT.graph))
    dataset.serialize(folder / "data.nq", format="nquads")
    qga_loaders.load([folder / "data.nq"], folder / "db", model="none", quiet=True)
    return qga_plugin.create_app(folder / "db", workers=1, model="none").test_client()


def query_tests(manifest):
    return [test for test in manifest.subjects(RDF.type, MF.ProtocolTest) if "quer" in test.fragment]


def send(client, manifest, request):
    headers = {
        str(manifest.value(header, HT.fieldName)): str(manifest.value(header, HT.fieldValue))
        for header in manifest.items(manifest.value(request, HT.headers))
    }
    body = manifest.value(request, HT.body)
    data = body and manifest.value(body, CNT.chars).encode(manifest.value(body, CNT.characterEncoding))
    path, method = (str(manifest.value(request, part)) for part in (HT.absolutePath, HT.methodName))
    return client.open(path, method=method, headers=headers, data=data)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_suite(manifest, client):
    tests = query_tests(manifest)
    assert len(tests) >= 20
    for test in tests:
        for request in manifest.items(manifest.value(manifest.value(test, MF.action), HT.requests)):
            response = send(client, manifest, request)
            expected = manifest.value(request, HT.resp)
            statuses = [status.fragment for status in manifest.objects(expected, MF.expectedStatus)]
            assert f"StatusCode{response.status_code // 100}xx" in statuses, test
            kind = str(manifest.value(expected, MF.expectedFormat))
            if kind == "RDF":
                Graph().parse(data=response.text, format=response.mimetype)
            elif kind in ("boolean", "tabular"):
                result = Result.parse(io.BytesIO(response.data), format=RESULT_PARSERS[response.mimetype])
                assert result.type == {"boolean": "ASK", "tabular": "SELECT"}[kind], test
                if (answer := manifest.value(expected, MF.expectedBoolean)) is not None:
                    assert result.askAnswer == answer.toPython(), test
