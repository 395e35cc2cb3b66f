"""On a system with no `fcntl`, as Windows is, each command says what to do."""

import os
import subprocess
import sys

import pytest

WITHOUT_FCNTL = "import sys; sys.modules['fcntl'] = None; from {} import main; sys.exit(main())"


@pytest.mark.parametrize(
    ("module", "arguments"),
    [
        ("qga_loaders.command", ["dump.ttl"]),
        ("qga_plugin.commands.search", ["--demo", "Canada capital"]),
        ("qga_plugin.commands.serve", ["--port", "0"]),
    ],
)
def test_an_unsupported_system_is_named_and_nothing_is_written(tmp_path, module, arguments):
    command = [sys.executable, "-c", WITHOUT_FCNTL.format(module), *arguments]
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert "on Windows, run it in WSL or Docker" in done.stderr
    assert list(tmp_path.iterdir()) == []
