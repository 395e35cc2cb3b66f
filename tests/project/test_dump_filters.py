"""The filters that the docs put between a big dump and `qga-load`."""

import re
import subprocess

from tests.project.checkout import ROOT


def passed_by(tool, lines):
    page = (ROOT / "docs/large-graphs.md").read_text()
    [command] = re.findall(rf"^  (LC_ALL=C {tool} .*?) \|\n  qga-load", page, re.DOTALL | re.MULTILINE)
    return subprocess.run(["sh", "-c", command], input="".join(lines), capture_output=True, text=True).stdout


def test_freebases_drops_keys_and_repeats():
    line = "<http://rdf.freebase.com/ns/m.01>\t<http://{}>\t{}\t.\n".format
    kept = [
        line("rdf.freebase.com/ns/type.object.name", '"Big"@en'),
        line("rdf.freebase.com/ns/common.topic.webpage", "<http://example.org/key/a#label>"),
    ]
    names = ("key/wikipedia.en", "ns/type.object.key", "ns/type.type.instance", "ns/common.notable_for.display_name")
    dropped = [*(f"rdf.freebase.com/{name}" for name in names), "www.w3.org/2000/01/rdf-schema#label"]
    assert passed_by("grep", [*kept, *(line(name, '"x"') for name in dropped)]) == "".join(kept)


def test_wikidatas_drops_names_in_other_languages_but_no_fact():
    line = "<http://www.wikidata.org/entity/Q1> <http://{}> {} .\n".format
    label, skos = "www.w3.org/2000/01/rdf-schema#label", "www.w3.org/2004/02/skos/core#"
    kept = [
        line(label, '"Milan"@en'),
        line(f"{skos}altLabel", '"Milano"@mul'),
        line("www.wikidata.org/prop/direct/P1448", '"Comune di Milano"@it'),
        line("www.wikidata.org/prop/direct/P17", "<http://www.wikidata.org/entity/Q38>"),
    ]
    dropped = [
        *(line(name, '"Milano"@it') for name in (label, f"{skos}altLabel", "schema.org/description")),
        *(line(name, '"Milan"@en') for name in (f"{skos}prefLabel", "schema.org/name")),
    ]
    assert passed_by("awk", [*kept, *dropped]) == "".join(kept)
