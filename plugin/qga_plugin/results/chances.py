"""A confidence as people see it. It is rounded down, so that one below a threshold never shows as the threshold."""

import math


def percent(confidence: float) -> int:
    """
    >>> percent(0.3987), percent(0.29), percent(1.0)
    (39, 29, 100)
    """
    return math.floor(round(100 * confidence, 6))


def two_places(confidence: float) -> str:
    return f"{percent(confidence) / 100:.2f}"
