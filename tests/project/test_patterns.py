"""Before Python 3.11.5, as in Debian 12, `(?:…)*+` keeps what a failed repetition has read. `(?>…)*+` does not."""

import re
import sys
from importlib import import_module
from pkgutil import walk_packages
from re import _parser

import pytest

ONE_STEP = {"LITERAL", "NOT_LITERAL", "IN", "ANY", "ATOMIC_GROUP"}


def is_unsafe(node):
    if not isinstance(node, tuple | list | _parser.SubPattern):
        return False
    if isinstance(node, tuple) and node and node[0] is _parser.POSSESSIVE_REPEAT:
        body = node[1][2]
        if len(body) != 1 or body[0][0].name not in ONE_STEP:
            return True
    return any(map(is_unsafe, node))


def patterns_in(value):
    if isinstance(value, re.Pattern):
        yield value
    elif isinstance(value, dict | list | tuple):
        for each in value.items() if isinstance(value, dict) else value:
            yield from patterns_in(each)


@pytest.mark.parametrize(("pattern", "unsafe"), [("x(a|(?:ab?c)*+)", True), ("(?>ab?c)*+", False), ("[ab]++", False)])
def test_an_unsafe_pattern_is_noticed(pattern, unsafe):
    assert is_unsafe(_parser.parse(pattern)) == unsafe


@pytest.mark.parametrize("package", ["qga", "qga_loaders", "qga_plugin"])
def test_only_atomic_groups_are_repeated_possessively(package):
    for module in walk_packages(import_module(package).__path__, f"{package}."):
        if "spark" not in module.name and not module.name.endswith("__main__"):
            import_module(module.name)
    modules = [module for name, module in sys.modules.items() if name.partition(".")[0] == package]
    patterns = [each for module in modules for each in patterns_in(list(vars(module).values()))]
    assert patterns
    assert [each.pattern for each in patterns if is_unsafe(_parser.parse(each.pattern, each.flags))] == []
