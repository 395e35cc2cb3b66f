"""The search page, and the JSON and plain words that it shares with the public routes and `qga-search`."""
