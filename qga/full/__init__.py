"""`--method full`: crossing edges drawn from the data, a richer cost, and a check against the store."""
