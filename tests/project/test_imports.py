"""Who may import whom, as docs/architecture.md states it, and that setup.cfg declares it all."""

import ast
import re
import sys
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
