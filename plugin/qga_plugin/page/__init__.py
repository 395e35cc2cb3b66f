"""The search page, and the JSON and plain words that it shares with `/search`, `/suggest` and `qga-search`."""
