"""The relational schema behind a graph that was mapped from tables.

A table is a class `DB/table`, a column is `DB/table#Column`, a foreign key is `DB/table#ref-Column`, and a table that
only links two others is one predicate.
"""

from urllib.parse import unquote

from qga.backends import Backend
from qga.linking.candidates import Linker
from qga.sparql.syntax import iri_text

MOSTLY = 0.9
_LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"


class Tables:
    """Names are in lower case."""

    def __init__(self, linker: Linker, backend: Backend) -> None:
        self.linker, index = linker, linker.index
        self.classes = {_tail(kind.iri): number for number, kind in enumerate(index.classes)}
        self.links = {_tail(predicate.iri): 2 * number for number, predicate in enumerate(index.predicates)}
        self.labelling: set[int] = set()
        self.keys: dict[int, int] = {}
        for name, link in sorted(self.links.items(), key=lambda pair: "id" not in pair[0].partition("#")[2]):
            predicate = index.predicates[link // 2]
            rows = backend.select(
                f"SELECT * {{ ?s {iri_text(predicate.iri)} ?v OPTIONAL {{ ?s {_LABEL} ?l }} }} LIMIT 50"
            )
            if sum(str(row.get("l")) == str(row["v"]) for row in rows) >= MOSTLY * len(rows):
                self.labelling.add(link)
            is_key = sum(_tail(row["s"]) == str(row["v"]).lower() for row in rows) >= MOSTLY * len(rows)
            if is_key and (table := self.classes.get(name.partition("#")[0])) is not None:
                self.keys.setdefault(table, link)

    def class_with(self, role: int) -> int | None:
        slot, ids = self.linker.links.class_slots[0, role], self.linker.schema_names.classes.ids
        return int(ids[slot]) if slot < len(ids) else None


def _tail(iri: str) -> str:
    return unquote(str(iri).rpartition("/")[2]).lower()
