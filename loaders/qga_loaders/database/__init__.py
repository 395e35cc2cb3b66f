"""Writing a generation of a database: its store, its staged triples and its summary."""
