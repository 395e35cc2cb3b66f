"""Content negotiation."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from werkzeug.http import parse_accept_header

from qga_plugin.server.errors import HttpError

# Each type that a client may ask for, with the standard type of its format. Ties go to the earlier.
SOLUTIONS_TYPES = {
    "application/sparql-results+json": "application/sparql-results+json",
    "application/sparql-results+xml": "application/sparql-results+xml",
    "text/csv": "text/csv",
    "text/tab-separated-values": "text/tab-separated-values",
    "application/json": "application/sparql-results+json",
    "application/xml": "application/sparql-results+xml",
    "text/xml": "application/sparql-results+xml",
}
GRAPH_TYPES = {
    "text/turtle": "text/turtle",
    "application/n-triples": "application/n-triples",
    "application/rdf+xml": "application/rdf+xml",
    "application/ld+json": "application/ld+json",
    "application/x-turtle": "text/turtle",
    "text/n3": "text/turtle",
    "text/plain": "application/n-triples",
    "application/xml": "application/rdf+xml",
    "application/json": "application/ld+json",
}
FORMAT_PARAMETERS = ("format", "output", "results")
_SHORT_NAMES = {
    "json": ("application/sparql-results+json", "application/ld+json"),
    "xml": ("application/sparql-results+xml", "application/rdf+xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values",),
    "turtle": ("text/turtle",),
    "ttl": ("text/turtle",),
    "n3": ("text/n3",),
    "ntriples": ("application/n-triples",),
    "nt": ("application/n-triples",),
    "rdf": ("application/rdf+xml",),
    "rdfxml": ("application/rdf+xml",),
    "jsonld": ("application/ld+json",),
}


def negotiate(accept: str, names: Sequence[str]) -> tuple[str | None, str | None]:
    """The types for solutions and for a graph. `names`, from `format` and its like, come before the Accept header."""
    named = [media_type for name in names for media_type in _types_named(name)]
    if names and not named:
        raise HttpError(400, f"unknown format {names[0][:80]!r}; use a media type or one of {', '.join(_SHORT_NAMES)}")
    return _choose(accept, tuple(named))


@lru_cache(maxsize=32)
def _choose(accept: str, named: tuple[str, ...]) -> tuple[str | None, str | None]:
    # Java's own client writes "q=.2", and Werkzeug would drop that whole range.
    accept = re.sub(r"(;\s*q=)\.", r"\g<1>0.", accept)
    qualities = {value.partition(";")[0].strip().lower(): quality for value, quality in parse_accept_header(accept)}
    return _best(SOLUTIONS_TYPES, named, qualities), _best(GRAPH_TYPES, named, qualities)


def _types_named(name: str) -> tuple[str, ...]:
    # A "+" that was not escaped in the address has become a space.
    name = name.lower().partition(";")[0].strip().replace(" ", "+")
    if name in SOLUTIONS_TYPES or name in GRAPH_TYPES:
        return (name,)
    return _SHORT_NAMES.get(name.replace("-", "").replace("+", ""), ())


def _best(offers: Mapping[str, str], named: Sequence[str], qualities: Mapping[str, float]) -> str | None:
    def rank(offer: str) -> tuple[float, int]:
        """The most specific range that matches gives the quality, and breaks ties."""
        for vagueness, pattern in enumerate((offer, f"{offer.partition('/')[0]}/*", "*/*")):
            if pattern in qualities:
                return qualities[pattern], -vagueness
        return 0, 0

    for media_type in named:
        if media_type in offers:
            return media_type
    best = max(offers, key=rank)
    return best if rank(best)[0] > 0 or not qualities else None


def content_type(media_type: str) -> str:
    return f"{media_type}; charset=utf-8" if media_type.startswith("text/") else media_type


def not_acceptable(offers: Mapping[str, str]) -> HttpError:
    return HttpError(406, f"this answer comes as {', '.join(dict.fromkeys(offers.values()))}; accept one of them")
