"""Regenerates the paper's experiments on DBpedia and Freebase.

    python -m benchmarks.paper_experiments DATA WORK [--parts systems oracle transe sweeps bounds] [--docs docs]

DATA holds the folders dbpedia and freebase. WORK gets a database for each, unless it has one, and the results. The
tables are printed, and the plots drawn, from all the results in WORK, so parts can be run one at a time.
"""

import os

# Times are CPU times, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
