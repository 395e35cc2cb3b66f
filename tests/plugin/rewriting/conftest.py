import pytest

import qga
from tests.plugin.rewriting.stores import PREFIXES, STORES, THING


@pytest.fixture(scope="package")
def engine(demo_db):
    with qga.open(demo_db) as engine:
        yield engine


@pytest.fixture(scope="package", params=STORES)
def select(request, engine, demo_db, tmp_path_factory):
    """Runs a query in one store, and gives the named columns of its rows as sorted, short texts."""

    def select(query, columns="x"):
        rows = run(PREFIXES + query)
        cells = ([str(row.get(name, "-")).removeprefix(THING) for name in columns.split()] for row in rows)
        return sorted(map(" ".join, cells))

    with STORES[request.param](engine, demo_db, tmp_path_factory.mktemp("store")) as run:
        select.store = request.param
        select.rows = lambda query: run(PREFIXES + query)
        yield select
