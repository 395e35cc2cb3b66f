"""The query commands: `qga-serve`, `qga-search` and `qga-eval`."""
