"""The best-first search of Algorithm 1 and its lower bounds, which both methods run."""
