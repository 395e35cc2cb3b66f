from qga_plugin.page.prefixes import with_prefixes


def test_plain_names_are_shortened_and_all_else_is_left():
    kept = '<http://a.org/ns/a.b> <http://a.org/ns/x_(y)> <urn:z> "say \\" <http://a.org/ns/text>"'
    query = f"<http://a.org/ns/A> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://b.org/ns#B> {kept}"
    assert with_prefixes(query).splitlines() == [
        "PREFIX ns: <http://a.org/ns/>",
        "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>",
        "PREFIX ns3: <http://b.org/ns#>",
        f"ns:A rdf:type ns3:B {kept}",
    ]
