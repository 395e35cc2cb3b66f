"""What `qga-search` prints."""
