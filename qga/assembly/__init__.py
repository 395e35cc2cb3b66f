"""Phase II: the steps that build a query graph, and the search over them."""
