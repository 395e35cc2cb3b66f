"""The files that a load is asked for, here or on a cluster."""
