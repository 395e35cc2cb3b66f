"""Phase I: from stretches of the keywords to candidate entities, values, classes and predicates."""
