"""Probes against the data, and the confidence of a reading."""
