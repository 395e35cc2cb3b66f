"""Measures accuracy and time on a file of questions."""
