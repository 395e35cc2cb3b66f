"""From staged triples to the files that `qga.index` reads."""

from qga_loaders.indexing.build import build_index

__all__ = ["build_index"]
