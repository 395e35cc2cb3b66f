import re

import pytest

from qga.errors import SettingError
from qga_loaders.profiles import choose, resolve
from qga_loaders.profiles.file import KINDS
from tests.loaders.indexing.graphs import Graph, iri
from tests.project.checkout import ROOT

GRAPH = """
:a :heading "Widget Works" ; :kind :Firm ; :ownedBy :b ; :checksum "red" ; rdfs:label "row 1" .
:b :heading "Holdings" .
"""
PROFILE = """
labels = ["ex:heading"]
types = ["ex:kind"]
ignore = ["ex:check*", "rdfs:label"]

[prefixes]
ex = "http://example.org/"

[synonyms]
"ex:a" = ["the factory's site"]
"ex:Firm" = ["company"]
"<http://example.org/ownedBy>" = ["parent"]
"ex:typo" = ["nothing"]
"""


def test_a_file_changes_roles_and_adds_synonyms(tmp_path, capsys):
    (tmp_path / "mine.toml").write_text(PROFILE)
    graph = Graph(tmp_path, GRAPH, tmp_path / "mine.toml")
    assert graph.index.profile == "generic + mine.toml"
    assert graph.named("widget works") == [(":a", "label")]
    assert graph.named("the factorys site") == [(":a", "alias")]
    assert graph.named("row 1") == []
    assert graph.classes[":Firm"].names == (("company", None), ("firm", None))
    assert {name: found.names[0] for name, found in graph.predicates.items()} == {":ownedBy": ("parent", None)}
    assert capsys.readouterr().err.splitlines() == [
        "warning: the profile has synonyms for http://example.org/typo, which the graph does not use"
    ]


def test_a_file_extends_the_detected_profile_unless_it_names_one(tmp_path):
    path, predicates = tmp_path / "p.toml", [iri("dbo:spouse")]
    path.write_text("")
    assert choose(path, predicates).redirects == (iri("dbo:wikiPageRedirects"),)
    path.write_text('extends = "generic"')
    assert choose(path, predicates).redirects == ()


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")])
def test_a_file_as_other_systems_save_it(tmp_path, encoding, newline):
    (tmp_path / "p.toml").write_text('[synonyms]\n"urn:a" = ["café"]\n', encoding, newline=newline)
    assert choose(tmp_path / "p.toml", []).synonyms == {"urn:a": ("café",)}


def test_a_few_borrowed_predicates_do_not_decide_the_profile():
    own = [iri(f":p{number}") for number in range(9)]
    assert choose(None, [*own, iri("dbo:spouse")]).name == "generic"
    assert choose("dbpedia", own).name == "dbpedia"
    assert choose(None, []).name == "generic"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"labels = [", "not valid TOML"),
        (b"\n# caf\xe9", "line 2 is not UTF-8"),
        (b"lables = []", "unknown setting 'lables'; did you mean 'labels'?"),
        (b'labels = "rdfs:label"', "labels must be a list of strings"),
        (b'labels = ["ex:name"]', "'ex:name' in labels is not a full IRI"),
        (b'labels = ["rdfs:*"]', "labels takes whole IRIs"),
        (b'extends = "yago"', "extends must be one of dbpedia"),
        (b"extends = []", "extends must be one of dbpedia"),
        (b"find_names = 1", "find_names must be true or false"),
        (b'opaque = "("', "opaque is not a regular expression"),
        (b"synonyms = 3", "synonyms must be a table"),
        (b'[synonyms]\n"foaf:Person" = "human"', "must be a list of strings"),
        (b"[prefixes]\nex = 1", "prefixes.ex must be a string"),
    ],
)
def test_a_faulty_file_is_refused_in_one_line(tmp_path, content, message):
    (tmp_path / "bad.toml").write_bytes(content)
    with pytest.raises(SettingError, match=re.escape(message)) as caught:
        resolve(tmp_path / "bad.toml")
    assert "bad.toml" in str(caught.value)
    assert "\n" not in str(caught.value)


def test_an_unknown_name_lists_the_known(tmp_path):
    with pytest.raises(
        SettingError, match="unknown profile 'yago': give dbpedia, freebase, wikidata, wikibase, generic"
    ):
        resolve("yago")
    with pytest.raises(SettingError, match="cannot read the profile"):
        resolve(tmp_path)


def test_every_setting_is_documented_and_the_example_is_valid(tmp_path):
    page = (ROOT / "docs/profiles.md").read_text(encoding="utf-8")
    assert [setting for setting in KINDS if f"`{setting}`" not in page] == []
    (tmp_path / "example.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    assert resolve(tmp_path / "example.toml")["synonyms"]
