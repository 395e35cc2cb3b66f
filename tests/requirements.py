"""Outside programs and data that tests need: skipped where absent, except in CI, which has them all."""

import os

import pytest


def require(present, reason):
    if present:
        return
    if os.environ.get("QGA_REQUIRE_ALL") == "1":
        pytest.fail(reason)
    pytest.skip(reason)
