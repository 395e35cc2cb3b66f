"""The image's and the compose files' own commands, run outside a container."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

from qga.text import sentence_model as model
from tests.server.running import CAPITAL, OTTAWA, Client
from tests.upstreams import free_port, wait_until

DOCKER = Path(__file__).parents[2] / "docker"
DOCKERFILE = (DOCKER / "Dockerfile").read_text()
COMPOSE_FILES = ["compose.yaml", "compose.proxy.yaml"]
PATH = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])


def instructions(name, text=DOCKERFILE):
    return re.findall(rf"^{name} (.*)$", text, re.MULTILINE)


def health_check(environment):
    command = json.loads(instructions("HEALTHCHECK")[0].partition("CMD ")[2])
    return subprocess.run(command, env=environment, capture_output=True).returncode


@pytest.fixture(scope="module")
def model_folder(tmp_path_factory):
    """What the image's `hf download` leaves, made from the local cache."""
    [command] = [shlex.split(line) for line in instructions("RUN") if line.startswith("hf download")]
    repository, *files, _, revision = command[2:-2]
    assert (repository, revision, files) == (model.REPOSITORY, model.REVISION, [model.TOKENIZER, model.WEIGHTS])
    if model.sentence_model(None) is None:
        return "none"
    from huggingface_hub import try_to_load_from_cache

    folder = tmp_path_factory.mktemp("model")
    for file in files:
        if not isinstance(cached := try_to_load_from_cache(repository, file, revision=revision), str):
            return os.environ["QGA_MODEL"]
        (folder / file).parent.mkdir(exist_ok=True)
        (folder / file).symlink_to(cached)
    return str(folder)


def test_the_last_stage_is_not_root_and_holds_the_model():
    last = DOCKERFILE.rpartition("\nFROM ")[2]
    assert instructions("USER", last) == ["10001"]
    [folder] = re.findall(r"QGA_MODEL=(\S+)", last)
    assert f"--local-dir {folder}\n" in DOCKERFILE
    assert f"--from=build {folder} {folder}" in instructions("COPY", last)


@pytest.mark.parametrize("name", COMPOSE_FILES)
def test_docker_accepts_the_compose_file(name):
    if not shutil.which("docker") or subprocess.run(["docker", "compose", "version"], capture_output=True).returncode:
        pytest.skip("docker compose is absent")
    subprocess.run(["docker", "compose", "-f", DOCKER / name, "config", "--quiet"], check=True)


@pytest.mark.parametrize("name", [pytest.param("compose.yaml", marks=pytest.mark.slow), "compose.proxy.yaml"])
def test_the_services_come_up_and_answer(name, tmp_path, model_folder):
    services = yaml.safe_load((DOCKER / name).read_text())["services"]
    port, oxigraph_port = free_port(), free_port()
    image = dict(pair.split("=") for line in instructions("ENV") for pair in line.split())
    local = {"PATH": PATH, "QGA_MODEL": model_folder, "QGA_HOST": "127.0.0.1", "QGA_PORT": str(port)}
    assert services["qga"]["ports"] == [f"127.0.0.1:7878:{image['QGA_PORT']}"]
    started = set()

    with ExitStack() as running:
        for service_name, service in services.items():
            assert set(service.get("depends_on", ())) <= started
            started.add(service_name)
            mounts = {}
            for volume in service["volumes"]:
                source, target = re.sub(r"\$\{\w+:-(.*)\}", r"\1", volume).split(":")[:2]
                mounts[target] = tmp_path / target[1:]
                if source.startswith("."):
                    shutil.copyfile(DOCKER / source, mounts[target])
                else:
                    mounts[target].mkdir(exist_ok=True)
            environment = {
                **os.environ,
                **{key: str(mounts.get(value, value)) for key, value in image.items()},
                **local,
            }
            command = ["oxigraph"] * ("image" in service) + [
                re.sub(r"(oxigraph|0\.0\.0\.0):7878", f"127.0.0.1:{oxigraph_port}", str(mounts.get(word, word)))
                for word in service["command"]
            ]
            if "restart" not in service:
                subprocess.run(command, env=environment, cwd=tmp_path, check=True)
                continue
            process = running.enter_context(subprocess.Popen(command, env=environment, cwd=tmp_path))
            running.callback(process.kill)

        wait_until(lambda: process.poll() is not None or health_check(environment) == 0, "the health check")
        assert Client(port).query(CAPITAL).values() == [OTTAWA]
    assert health_check(environment) == 1
