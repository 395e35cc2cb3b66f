"""The HTTP server: a Flask app in front, and worker processes that read keywords and query the store."""
