"""Patterns that read a blank node's triples. No later query can name the node, so they go with the one that finds it.

Each is an OPTIONAL, which Oxigraph looks up node by node. It would answer a join by reading every triple.
"""

from collections.abc import Sequence

from qga.sparql.syntax import group, iri_text, select, union

_NOTHING = "qga:nothing"


def name_pattern(node: str, label_predicates: Sequence[str], predicate: str, name: str) -> str:
    """All but the predicates are variables. It binds nothing unless the node is blank."""
    return f"OPTIONAL {{ {_naming(node, label_predicates, predicate, name)} }}"


def values_pattern(label_predicates: Sequence[str]) -> str:
    """Binds ?predicate ?value for ?node, and in other rows ?inner ?naming ?name for the labels of its blank values."""
    # Virtuoso would lose the literals in ?value if a second OPTIONAL looked for their labels.
    names = f"?node ?link ?inner . {_naming('?inner', label_predicates, '?naming', '?name')}"
    return f"OPTIONAL {{ {{ ?node ?predicate ?value }} UNION {{ {names} }} }}"


def blank_facts(
    rows: Sequence[str], cells: Sequence[str], label_predicates: Sequence[str], *, only_names: bool
) -> list[str]:
    """Binds ?node to each blank node in these cells of a SELECT, with its labels or else as `values_pattern` does."""
    names = name_pattern("?node", label_predicates, "?predicate", "?value")
    # Without COALESCE, Oxigraph fears an empty cell and reads every triple.
    nodes = (
        select(f"DISTINCT (COALESCE({cell}, <{_NOTHING}>) AS ?node)", [*group(rows), f"FILTER(isBlank({cell}))"])
        for cell in cells
    )
    return union([*group(each), names if only_names else values_pattern(label_predicates)] for each in nodes)


def _naming(node: str, label_predicates: Sequence[str], predicate: str, name: str) -> str:
    listed = ", ".join(map(iri_text, label_predicates or [_NOTHING]))
    return f"{node} {predicate} {name} FILTER(isBlank({node}) && isLiteral({name}) && {predicate} IN ({listed}))"
