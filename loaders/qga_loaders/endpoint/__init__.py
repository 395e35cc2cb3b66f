"""An existing SPARQL endpoint as the source of an index."""
