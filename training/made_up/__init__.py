"""Made-up graphs and searches, which teach the grammar that real questions seldom show."""
