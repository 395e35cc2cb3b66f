"""The tutorial, followed word for word."""

import re

from qga.text.sentence_model import sentence_model
from tests.plugin.server.running import Server
from tests.project.checkout import ROOT
from tests.project.test_readme import run
from tests.requirements import require


def test_each_step_gives_what_the_page_shows(tmp_path):
    require(sentence_model(None), "the sentence model could not be fetched")
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    assert {"turtle", "toml", "sh", "text", "sparql"} < {language for language, _ in blocks}
    printed = ""
    for language, text in blocks:
        if language in ("turtle", "toml"):
            (tmp_path / f"library.{'ttl' if language == 'turtle' else language}").write_text(text)
        elif language == "sh":
            printed = run(f"set -e; {text}", tmp_path)
        elif language == "text":
            assert any(line.startswith(text.strip()) for line in printed.splitlines()), printed
        elif language == "sparql":
            with Server(tmp_path, tmp_path / "qga-db", "--workers", 1) as server:
                assert sorted(server.query(text).values("year")) == ["1815", "1817"]
