"""Who may import whom, as docs/architecture.md states it, and that setup.cfg declares it all."""

import ast
import re
import sys
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions

import pytest

from tests.project.checkout import PACKAGES, ROOT, setup_cfg

HEAVY = {"duckdb", "numba", "pyarrow", "pyspark"}
WEB = {"flask", "werkzeug", "waitress"}
FORBIDDEN = {
    "qga": {"qga_loaders", "qga_plugin", *HEAVY, *WEB},
    "qga_loaders": {"qga_plugin", *WEB},
    "qga_plugin": set(),
}


def imports(folder):
    """Each file with each top-level name that it imports, in functions and under TYPE_CHECKING too."""
    for file in sorted(folder.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((file, alias.name.partition(".")[0]) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{file} has a relative import"
                yield file, node.module.partition(".")[0]


def normalised(distribution):
    return re.sub(r"[-_.]+", "-", distribution).lower()


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_keeps_to_its_layer(package):
    found = list(imports(PACKAGES[package]))
    assert "qga" in {name for _, name in found}
    forbidden = FORBIDDEN[package] | {"tests", "benchmarks", "training", "torch"}
    assert [f"{file.relative_to(ROOT)} imports {name}" for file, name in found if name in forbidden] == []


STAGES = {
    "qga": """errors locks credentials settings derived query_graph terms results table database
        text index linking model assembly sparql backends tabulation checking reader paper engine""",
    "qga_loaders": """errors reporting reading options profiles input transe indexing endpoint database spark
        loading command""",
    "qga_plugin": """options demo rewriting verbalise results api page terminal evaluation server rdflib_service
        commands""",
}
"""Each part imports only those before it."""


def own_imports(package, for_types=True):
    """Pairs of modules of one package, as tuples of names, of which the first imports the second."""
    folder = PACKAGES[package]
    for file in folder.rglob("*.py"):
        importer, tree = file.relative_to(folder).with_suffix("").parts, ast.parse(file.read_bytes())
        tree.body = [node for node in tree.body if for_types or not ast.unparse(node).startswith("if TYPE_CHECKING")]
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == package:
                for alias in node.names:
                    imported = (*node.module.split(".")[1:], alias.name)
                    path = folder.joinpath(*imported)
                    is_module = path.is_dir() or path.with_suffix(".py").exists()
                    is_folder = path.parent.is_dir()
                    yield importer, imported if is_module else (*imported[:-1], *["__init__"] * is_folder)


@pytest.mark.parametrize("package", PACKAGES)
def test_the_stages_of_a_package_import_one_way(package):
    stages = [*STAGES[package].split(), "__init__"]
    assert {
        file.relative_to(PACKAGES[package]).parts[0].removesuffix(".py") for file in PACKAGES[package].rglob("*.py")
    } == set(stages)
    assert {(a, b) for a, b in own_imports(package) if stages.index(a[0]) < stages.index(b[0])} == set()


@pytest.mark.parametrize("package", PACKAGES)
def test_no_folder_has_a_cycle_of_imports(package):
    """Patterns of SPARQL hold one another, so within a folder a module may name another's type."""
    sorter = TopologicalSorter()
    for importer, imported in own_imports(package, for_types=False):
        depth = next((n + 1 for n, (a, b) in enumerate(zip(importer, imported, strict=False)) if a != b), 0)
        if depth:
            sorter.add(importer[:depth], imported[:depth])
    assert list(sorter.static_order())


def test_each_library_is_a_declared_dependency():
    requirements = setup_cfg()["options"]["install_requires"].split()
    # Werkzeug is part of Flask's own interface.
    declared = {"werkzeug", *(normalised(re.match(r"[\w.-]+", line)[0]) for line in requirements)}
    providers, spark = packages_distributions(), PACKAGES["qga_loaders"] / "spark"
    undeclared = {
        f"{file.relative_to(ROOT)} imports {name}"
        for folder in PACKAGES.values()
        for file, name in imports(folder)
        if name not in sys.stdlib_module_names and name not in PACKAGES
        if not (file.parent == spark and name in ("pyspark", "py4j"))
        if declared.isdisjoint(map(normalised, providers.get(name, [name])))
    }
    assert undeclared == set()


def test_each_folder_of_code_is_a_declared_package():
    on_disk = {
        ".".join((package, *file.parent.relative_to(folder).parts))
        for package, folder in PACKAGES.items()
        for file in folder.rglob("*.py")
    }
    assert set(setup_cfg()["options"]["packages"].split()) == on_disk
