import pytest

from qga_plugin.server.formats import negotiate

JSON, XML = "application/sparql-results+json", "application/sparql-results+xml"


@pytest.mark.parametrize(
    ("accept", "names", "chosen"),
    [
        ("", [], (JSON, "text/turtle")),
        ("*/*", [], (JSON, "text/turtle")),
        (f"{JSON};q=0.2, text/csv;q=0.9", [], ("text/csv", None)),
        (f"{JSON};q=0, text/turtle;q=0, */*", [], (XML, "application/n-triples")),
        ("*/*, text/csv", [], ("text/csv", "text/turtle")),
        ("text/*", [], ("text/csv", "text/turtle")),
        (f"{XML.upper()}; charset=utf-8", [], (XML, None)),
        ("application/json", [], ("application/json", "application/json")),
        ("text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", [], (JSON, "text/turtle")),
        ("text/html, */*; q=.2, text/csv;q=.9", [], ("text/csv", "text/turtle")),
        ("image/png", [], (None, None)),
        ("text/csv", ["json", "json"], (JSON, "application/ld+json")),
        ("", ["json-ld"], (JSON, "application/ld+json")),
        ("", ["application/sparql-results xml"], (XML, "text/turtle")),
        ("application/rdf+xml", ["tsv"], ("text/tab-separated-values", "application/rdf+xml")),
    ],
)
def test_negotiation(accept, names, chosen):
    assert negotiate(accept, names) == chosen
