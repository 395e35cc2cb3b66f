"""The project's own files."""

import configparser
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGES = {
    "qga": ROOT / "qga",
    "qga_loaders": ROOT / "loaders" / "qga_loaders",
    "qga_plugin": ROOT / "plugin" / "qga_plugin",
}


def setup_cfg():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    return config
