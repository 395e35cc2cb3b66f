"""Files of any syntax, encoding and compression to batches of clean triples."""
