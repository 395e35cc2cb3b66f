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

from qga.database import current_generation
from qga.text import sentence_model as model
from qga_plugin.server.settings import listening_settings
from tests.plugin.server.running import CAPITAL, OTTAWA, Client
from tests.project.checkout import ROOT
from tests.upstreams import free_port, wait_until

DOCKER = ROOT / "docker"
DOCKERFILE = (DOCKER / "Dockerfile").read_text()
COMPOSE_FILES = ["compose.yaml", "docker/compose.yaml", "docker/compose.proxy.yaml"]
PATH = os.pathsep.join([str(Path(sys.executable).parent), str(DOCKER), *os.get_exec_path()])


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
def test_docker_accepts_the_compose_file_and_finds_relative_dumps_from_the_top(name):
    compose = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
    if not shutil.which(compose[0]) or subprocess.run([*compose, "version"], capture_output=True).returncode:
        pytest.skip("docker compose is absent")
    command = [*compose, "-f", name, "config", "--format", "json"]
    done = subprocess.run(command, cwd=ROOT, env={**os.environ, "DUMPS": "dumps"}, check=True, capture_output=True)
    volumes = [volume for service in json.loads(done.stdout)["services"].values() for volume in service["volumes"]]
    assert [volume["source"] for volume in volumes if volume["target"] == "/dumps"] == [str(ROOT / "dumps")]


def services_of(file):
    """Each service, with what it extends, and with its volumes as sources by their targets."""
    services = yaml.safe_load(file.read_text())["services"]
    for name, service in services.items():
        base = {"volumes": {}}
        if extended := service.get("extends"):
            base = services_of(file.parent / extended["file"])[extended["service"]]
        mounts = [v.split(":")[:2] if isinstance(v, str) else ("dumps", v["target"]) for v in service["volumes"]]
        volumes = base["volumes"] | {target: source for source, target in mounts}
        services[name] = base | service | {"volumes": volumes}
    return services


def outside_a_container(text, service, folder):
    """Its volumes are in `folder`."""
    return re.sub(r"/db\b|/dumps\b", lambda target: str(folder / service["volumes"][target[0]]), text)


def test_a_load_is_repeated_only_when_the_dumps_change_and_then_replaces_them(tmp_path):
    service = services_of(ROOT / "compose.yaml")["load"]
    command = [outside_a_container(word, service, tmp_path) for word in service["command"]]

    def load():
        subprocess.run(command, env={**os.environ, "PATH": PATH, "QGA_DB": "db", "QGA_MODEL": "none"}, cwd=tmp_path)
        generation = current_generation(tmp_path / "db")
        return generation.name, generation.manifest["triples"]

    (tmp_path / "dumps").write_text('<urn:a> <urn:p> _:b .\nbad line\n<urn:a> <urn:p> "old" .\n')
    first = load()
    assert (first[1], load()) == (2, first)
    (tmp_path / "dumps").write_text("<urn:a> <urn:p> _:b .\n")
    assert load()[1] == 1


def test_the_address_that_kubernetes_puts_in_the_ports_variable_is_ignored(monkeypatch):
    monkeypatch.setenv("QGA_PORT", "tcp://127.0.0.1:80")
    assert [listening_settings(given)["port"] for given in ({}, {"port": "81"})] == [7878, 81]


@pytest.mark.parametrize("name", [pytest.param("compose.yaml", marks=pytest.mark.slow), "docker/compose.proxy.yaml"])
def test_the_services_come_up_and_answer(name, tmp_path, model_folder, sample):
    services = services_of(ROOT / name)
    (tmp_path / "dumps").write_text(f"{sample.read_text()}\nbad line .\n")
    port, oxigraph_port = free_port(), free_port()
    image = dict(pair.split("=") for line in instructions("ENV") for pair in line.split())
    local = {"PATH": PATH, "QGA_MODEL": model_folder, "QGA_HOST": "127.0.0.1", "QGA_PORT": str(port)}
    assert services["qga"]["ports"] == [f"127.0.0.1:7878:{image['QGA_PORT']}"]
    started = set()

    with ExitStack() as running:
        for service_name, service in services.items():
            assert set(service.get("depends_on", ())) <= started
            started.add(service_name)
            db = outside_a_container(image["QGA_DB"], service, tmp_path)
            environment = {**os.environ, **image, **local, "QGA_DB": db}
            words = (outside_a_container(word, service, tmp_path) for word in service["command"])
            command = [re.sub(r"(oxigraph|0\.0\.0\.0):7878", f"127.0.0.1:{oxigraph_port}", word) for word in words]
            if "restart" not in service:
                subprocess.run(command, env=environment, cwd=tmp_path, check=True)
                continue
            process = running.enter_context(subprocess.Popen(command, env=environment, cwd=tmp_path))
            running.callback(process.kill)

        wait_until(lambda: process.poll() is not None or health_check(environment) == 0, "the health check")
        assert Client(port).query(CAPITAL).values() == [OTTAWA]
    assert health_check(environment) == 1
