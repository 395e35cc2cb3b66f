"""The paper's two opponents. They take their terms from the paper's own Phase I, so that only the methods differ."""

TIME_LIMIT = 5.0
"""Seconds of CPU time a question. A baseline then answers with what it has found."""
