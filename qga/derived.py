"""Predicates that no triple has: each stands for a pattern of triples, which its IRI spells out.

The index lists them like any other predicate, and `qga.sparql.syntax` writes the pattern in their place. So they work
on a store that holds only the original triples.
"""

from typing import Literal, NamedTuple, get_args
from urllib.parse import quote, unquote

Form = Literal["restriction", "definition", "intersection", "members", "closure", "any", "chain", "back"]
"""How a subject reaches an object, given the predicates p, q…

restriction   it is a subclass of, or the same as, "p some object" or "p value object"
definition    likewise, with that restriction as one member of an intersection
intersection  it is a subclass of, or the same as, an intersection that holds the named object; p is rdfs:subClassOf
members       p leads to an rdf:List that holds the object
closure       by one or more steps of p
any           by p or by q, which may be derived too
chain         by p and then by q, and so on
back          likewise, but against the direction of p
"""

_SCHEME = "qga:derived:"


class Derived(NamedTuple):
    form: Form
    predicates: tuple[str, ...]

    @property
    def iri(self) -> str:
        return f"{_SCHEME}{self.form}:{','.join(quote(iri, safe=':/') for iri in self.predicates)}"


def derived(iri: str) -> Derived | None:
    """
    >>> derived(Derived("members", ("http://example.org/ns#authors",)).iri)
    Derived(form='members', predicates=('http://example.org/ns#authors',))
    """
    if not iri.startswith(_SCHEME):
        return None
    name, _, predicates = iri.removeprefix(_SCHEME).partition(":")
    forms: tuple[Form, ...] = get_args(Form)
    return next((Derived(form, tuple(map(unquote, predicates.split(",")))) for form in forms if form == name), None)
