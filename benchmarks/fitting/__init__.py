"""Fits the weights of the full method's cost to questions with known answers."""
