"""Paths as Hadoop reads them: as patterns, and with no percent-escapes."""

import re
from pathlib import Path
from urllib.parse import quote, unquote


def escaped(hadoop_path: str) -> str:
    return f"file://{quote(hadoop_path.removeprefix('file:'))}" if hadoop_path.startswith("file:") else hadoop_path


def unescaped(location: str | Path) -> str:
    if isinstance(location, Path):
        return f"file://{location.absolute()}"
    return unquote(location) if location.startswith("file:") else location


def exactly(location: str | Path) -> str:
    """The pattern that matches this path alone."""
    return re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", unescaped(location))
