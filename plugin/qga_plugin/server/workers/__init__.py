"""The processes that read keywords and query the store, and the pool that lends them to requests."""
