"""What a user installs works outside the checkout. The dependencies are borrowed from the tests' own environment."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.plugin.server.running import CAPITAL, OTTAWA, Server
from tests.project.checkout import PACKAGES, ROOT
from tests.requirements import require

pytestmark = pytest.mark.slow

PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")


def run(*command, **settings):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **settings)
    assert done.returncode == 0, done.stderr
    return done.stdout


def files_under(folder):
    files = (file.relative_to(folder) for file in folder.rglob("*") if file.is_file())
    return {file for file in files if "__pycache__" not in file.parts}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A copy, so that uncommitted work is tested and the build leaves nothing in the checkout."""
    require(shutil.which("git") and (ROOT / ".git").exists(), "needs git and a clone")
    copy = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, copy / name)
    git = ("git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    for step in (("init",), ("add", "."), ("commit", "--message", "Copy")):
        run(*git, *step)
    return copy


@pytest.fixture(params=["wheel", "git"])
def requirement(request, repository, tmp_path):
    if request.param == "git":
        return f"git+{repository.as_uri()}"
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, repository)
    return next(tmp_path.glob("*.whl"))


def test_an_installed_copy_loads_searches_and_serves(requirement, repository, tmp_path):
    prefix = tmp_path / "environment"
    venv.create(prefix)
    programs, site = prefix / "bin", Path(sysconfig.get_path("purelib", "venv", {"base": prefix}))
    run(*PIP, "--python", programs / "python", "install", "--no-deps", requirement)
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == set(PACKAGES)
    for package, source in PACKAGES.items():
        assert files_under(site / package) == files_under(repository / source.relative_to(ROOT))
    # Python does not read the .pth files of a folder added so, and thus never sees the editable install.
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    environment = {"PYTHONPATH": "", "QGA_MODEL": "none", "XDG_CACHE_HOME": str(tmp_path / "cache")}

    def installed(program, *arguments):
        return run(programs / program, *arguments, cwd=tmp_path, env=os.environ | environment)

    assert installed("python", "-c", "import qga; print(qga.__file__)").startswith(str(site))
    installed("qga-load", site / "qga_plugin" / "sample.ttl")
    assert OTTAWA in installed("qga-search", "Canada capital")
    assert installed("qga-eval", "--version").startswith("qga-eval ")

    server = Server(tmp_path, None, "--demo", "--workers", 1, environment=environment, program=programs / "qga-serve")
    with server:
        assert server.query(CAPITAL).values() == [OTTAWA]
        static = site / "qga_plugin" / "page" / "static"
        assert server.get("/").body == (static / "index.html").read_bytes()
        for file in static.iterdir():
            assert server.get(f"/page/static/{file.name}").body == file.read_bytes()
