"""From keywords to terms: tokens, English grammar, names and meanings."""
