"""What a load tells its user as it goes."""
