"""Keyword search over RDF graphs."""
