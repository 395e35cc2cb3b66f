"""Words, numbers and dates. Nothing here knows a graph."""
