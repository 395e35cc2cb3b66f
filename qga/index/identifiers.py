"""From a CURIE or a local name to nodes. A dump keeps no prefixes, so each of the graph's namespaces is tried."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

MAX_NAMESPACES = 64

_NAMESPACE = re.compile(r".*[/#]|.*:")


def namespaces_of(iris: Iterable[str]) -> list[str]:
    """The commonest first."""
    found = Counter(match[0] for iri in iris if (match := _NAMESPACE.match(iri)))
    return [namespace for namespace, _ in found.most_common(MAX_NAMESPACES)]


def iris_for(identifier: str, namespaces: list[str]) -> Iterator[list[str]]:
    """The IRIs that it may stand for, in groups, the likeliest first.

    >>> list(iris_for("GO:8150", ["http://example.org/"]))[0]
    ['http://example.org/GO_8150']
    """
    prefix, colon, local = identifier.partition(":")
    spellings = [identifier]
    if colon:
        # OBO and identifiers.org keep the prefix in the local name.
        spellings = [f"{prefix}_{local}", identifier, f"{prefix.upper()}_{local}"]
        yield from ([namespace + spelling for namespace in namespaces] for spelling in dict.fromkeys(spellings))
        hinted = [namespace for namespace in namespaces if prefix and prefix.lower() in namespace.lower()]
        yield [namespace + local for namespace in hinted]
        # A bare number says nothing, unless the prefix is in its namespace.
        spellings = [] if local.isdigit() else [local]
    elif any(map(str.isdigit, identifier)):
        spellings.append(identifier.upper())
    yield from ([namespace + spelling for namespace in namespaces] for spelling in dict.fromkeys(spellings))
