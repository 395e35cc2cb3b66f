"""Folders of weights, and the grammar that any weights are held to."""

import json
import random
import shutil

import numpy as np
import pytest

import qga
from qga.assembly.accounting import account
from qga.assembly.drawing import draw
from qga.assembly.steps import ENDINGS, MAX_STEPS, Op, State
from qga.errors import SettingError
from qga.linking.item_mapping import ItemMapping
from qga.model.network import DECODER, SETTINGS, SHIPPED
from qga.reader import Reader
from qga.results import Explanation
from qga.sparql import table_sparql, to_sparql
from qga.text.phrase import parse
from qga_plugin.page.diagram import diagram
from qga_plugin.verbalise.sentence import sentence


def test_the_shipped_weights_are_small():
    assert 0 < sum(file.stat().st_size for file in SHIPPED.iterdir()) <= 10_000_000


def test_another_folder_of_weights_is_used(demo_db, tmp_path):
    shutil.copytree(SHIPPED, tmp_path, dirs_exist_ok=True)
    settings = json.loads((tmp_path / SETTINGS).read_text())
    (tmp_path / SETTINGS).write_text(json.dumps(settings | {"calibration": {"base": 0.0}}))
    with qga.open(demo_db, weights=str(tmp_path)) as engine:
        assert engine.interpret("capital Canada")[0].confidence == 0.5


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        (DECODER, None, "lacks decoder.onnx"),
        (DECODER, "x", "cannot be used"),
        (SETTINGS, '{"version": 9}', "version 9"),
    ],
)
def test_bad_weights_are_named(demo_db, tmp_path, file, content, cause):
    shutil.copytree(SHIPPED, tmp_path, dirs_exist_ok=True)
    (tmp_path / file).write_text(content) if content else (tmp_path / file).unlink()
    with qga.open(demo_db, weights=str(tmp_path)) as engine, pytest.raises(SettingError, match=cause):
        engine.search("capital Canada")


def test_any_walk_that_the_grammar_allows_can_be_run_and_told(demo_db):
    keywords = 'second film city "Ber" population born Canada Einstein 3 1990s 2001-05 contains'
    generator, drawn = random.Random(0), 0
    with qga.open(demo_db) as engine:
        reader, types = Reader(ItemMapping(engine.index, "none"), engine.settings), engine.index.type_predicates
        search = reader.search(parse(keywords), Explanation(keywords))
        kind_of = search.grammar.kind_of
        for _ in range(1500):
            state = State()
            while len(state.steps) < MAX_STEPS // 3 and state.kinds[1] not in ENDINGS:
                steps = [
                    s for s in np.flatnonzero(search.grammar.inputs([state]).allowed[0]).tolist() if s != Op.REFUSE
                ]
                kind = generator.choice(sorted({kind_of[step] for step in steps}) or [Op.REFUSE])
                state = search.grammar.after(
                    state, generator.choice([s for s in steps if kind_of[s] == kind] or [kind])
                )
            if state.kinds[1] in (Op.STOP, Op.WHETHER):
                uses = account(search.found, search.inputs.matches, state.steps, kind_of)
                if graph := draw(reader.linker, search.found, state.steps, kind_of, uses):
                    engine.backend.select(to_sparql(graph, types, limit=1))
                    engine.backend.select(table_sparql(graph, types, limit=1))
                    assert sentence(graph) and diagram(graph)
                    drawn += 1
    assert drawn > 300
