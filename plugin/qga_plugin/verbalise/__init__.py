"""A query graph in plain English."""
