"""Rewrites `SERVICE <qga:> { ?x keyword:search "…" }` into plain SPARQL.

The steps, in order: `lexer`, `prologue` and `tree` read the text; `scanning` finds the `keyword:` triples; `blocks`
checks them; `expansion`, or `text_search` for `keyword:text`, searches and spells the result; `rewriter` splices it in.
"""

from qga_plugin.rewriting.dataset import Dataset
from qga_plugin.rewriting.errors import RewriteError
from qga_plugin.rewriting.guard import check_services
from qga_plugin.rewriting.prologue import query_form
from qga_plugin.rewriting.rewriter import has_keyword_block, rewrite
from qga_plugin.rewriting.tree import check_nesting

__all__ = ["Dataset", "RewriteError", "check_nesting", "check_services", "has_keyword_block", "query_form", "rewrite"]
