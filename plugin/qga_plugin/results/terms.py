"""A term as JSON and as plain text."""

from rdflib.term import BNode, Identifier, Literal

from qga.results import Answer


def answer_json(answer: Answer) -> dict[str, str]:
    return {**term_json(answer.term), "label": answer.label}


def answer_value(answer: Answer) -> str:
    return f"_:{answer.term}" if isinstance(answer.term, BNode) else str(answer.term)


def term_json(term: Identifier) -> dict[str, str]:
    if not isinstance(term, Literal):
        return {"type": "bnode" if isinstance(term, BNode) else "uri", "value": str(term)}
    fields = {"type": "literal", "value": str(term)}
    if term.language:
        fields["xml:lang"] = term.language
    elif term.datatype:
        fields["datatype"] = str(term.datatype)
    return fields
