"""Trains the reader: examples from gold queries and made-up searches, the network, the run and the export."""
