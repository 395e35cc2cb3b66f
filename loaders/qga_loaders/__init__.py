"""Dumps or an endpoint to a database."""
