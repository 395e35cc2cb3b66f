"""The label index, statistics and vectors of a database, as the engine reads them."""
