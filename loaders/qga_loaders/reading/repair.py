"""Repairs of faults that have only one sensible reading, and the causes of those that have none."""

import re
from collections.abc import Mapping
from urllib.parse import quote

import pyoxigraph as ox

from qga_loaders.reading import tokens
from qga_loaders.reading.batch import Reject

CODE_PAGE = "not UTF-8, read as Windows-1252"
FREEBASE_ESCAPE = "Freebase $XXXX escape"
_IRI_CHARACTER = "character not allowed in an IRI"

_TOKEN = re.compile(
    rf"(?P<iri>{tokens.IRI})|(?P<string>{tokens.STRING})"
    r"(?:(?P<untagged>\^\^(?:<http://www\.w3\.org/1999/02/22-rdf-syntax-ns#langString>|rdf:langString\b))"
    r"|(?P<tag>@[A-Za-z]+_\w+))?"
    rf"|{tokens.COMMENT}|{tokens.ESCAPE}|(?<![\w.-])(?P<prefix>[\w.-]*+):(?P<local>[\w.-]*+\$(?:[\w.$-]*[\w$-])?)"
)
_STRING_ESCAPE = re.compile(
    r"(?P<bytes>(?:\\x[0-9A-Fa-f]{2})+)|\\u(?P<high>[Dd][89ABab][0-9A-Fa-f]{2})\\u(?P<low>[Dd][C-Fc-f][0-9A-Fa-f]{2})|\\."
)
_IRI_ESCAPE = re.compile(r"""\\u([0-9A-Fa-f]{4})|\\U(000[0-9A-Fa-f]{5}|0010[0-9A-Fa-f]{4})|\\(["'\\])""")
_PLANES = "".join(rf"\U{plane:04X}0000-\U{plane:04X}FFFD" for plane in range(1, 14))
_NOT_IN_IRI = re.compile(
    rf"%(?![0-9A-Fa-f]{{2}})|[^-A-Za-z0-9._~!$&'()*+,;=:@/?%\xA0-\uD7FF\uF900-\uFDCF\uFDF0-\uFFEF{_PLANES}]"
)
_IPV6_START = re.compile(r"(?:[A-Za-z][-\w+.]*://\[[0-9A-Fa-f:.]+\])?")
_FREEBASE = r"https?://rdf\.(?:freebase|basekb)\.com/"
_FREEBASE_KEY = re.compile(rf'(\S+\s+<{_FREEBASE}(?:key/[^>]*|ns/type\.object\.key)>\s+)("(?>[^"\\]++|\\.)*+")')
_FREEBASE_UNITS = re.compile(r"(?:\$[0-9A-F]{4})+")
# Western text has few letters past ASCII in a row, and nothing that looks like UTF-8 among them.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]|[\xe2\xed][\x80-\xbf]{2}")

_CAUSES = [
    (re.compile(pattern), cause)
    for pattern, cause in (
        ("UTF-8", "not UTF-8 (convert a legacy code page with iconv)"),
        ("longer than|buffer", "term longer than 16 MB"),
        ("formula|variables", "N3 rule or variable, which is not RDF"),
        ("[Ee]scape|surrogate", "bad escape sequence"),
        ("No scheme", "relative IRI"),
        ("prefix .* not been declared", "undeclared prefix"),
        ("Invalid IRI|[Ii]nvalid (character|host|port)", "bad IRI"),
        ("subtag|language", "bad language tag"),
        ("end of file|Line jump", "unclosed quote or unfinished statement"),
        ("", "malformed statement"),
    )
]


def fault_detail(error: SyntaxError) -> str:
    """The parser's message without its position, which counts from the start of a chunk."""
    return re.sub(r"^Parser error .*?\d: ", "", error.msg)[:200]


def reject(line: int | None, error: SyntaxError, text: bytes) -> Reject:
    detail = fault_detail(error)
    return Reject(line, next(cause for pattern, cause in _CAUSES if pattern.search(detail)), detail, text)


def repair(faulty: bytes, prefixes: Mapping[str, str] | None = None) -> tuple[bytes, str | None]:
    """Mend a line, or a Turtle statement with these `prefixes`. Also gives the first fault mended, if any was."""
    causes: list[str] = []

    def noting(cause: str, before: str, after: str) -> str:
        if after != before:
            causes.append(cause)
        return after

    def mend_iri(iri: str) -> str:
        if re.match(_FREEBASE, iri):
            iri = noting(FREEBASE_ESCAPE, iri, _FREEBASE_UNITS.sub(_key_in_iri, iri))
        return f"<{noting(_IRI_CHARACTER, iri, _legal_iri(iri))}>"

    def mend_escape(escape: re.Match[str]) -> str:
        if escape["bytes"]:
            return noting(r"\x escape", escape[0], _escaped(_decoded(bytes.fromhex(escape[0].replace(r"\x", "")))))
        if escape["high"]:
            return noting("surrogate pair", escape[0], _from_units(escape["high"] + escape["low"]))
        return escape[0]

    def mend(token: re.Match[str]) -> str:
        if token["iri"]:
            return mend_iri(token["iri"][1:-1])
        if token["local"] and prefixes and token["prefix"] in prefixes:
            return noting(_IRI_CHARACTER, token[0], mend_iri(prefixes[token["prefix"]] + token["local"]))
        if not token["string"]:
            return token[0]
        tag = token["tag"] or ""
        if token["untagged"]:
            causes.append("rdf:langString with no tag")
        string = _STRING_ESCAPE.sub(mend_escape, token["string"])
        return string + noting("underscore in a language tag", tag, tag.replace("_", "-"))

    try:
        text = _as_text(faulty)
        if text.encode() != faulty:
            causes.append(CODE_PAGE)
        text = _TOKEN.sub(mend, text)
        if key := _FREEBASE_KEY.match(text):
            value = _FREEBASE_UNITS.sub(lambda units: _escaped(_from_units(units[0])), key[2])
            text = key[1] + noting(FREEBASE_ESCAPE, key[2], value) + text[key.end() :]
        return text.encode(), next(iter(causes), None)
    except UnicodeError:  # an unknown code page, or half a surrogate pair
        return faulty, None


def _as_text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        if _NOT_WESTERN.search(raw):
            raise
        return raw.decode("cp1252")


def _decoded(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def _escaped(text: str) -> str:
    return "".join(f"\\U{ord(character):08X}" for character in text)


def _from_units(hexadecimal: str) -> str:
    return bytes.fromhex(hexadecimal.replace("$", "")).decode("utf-16-be")


def _key_in_iri(units: re.Match[str]) -> str:
    return "".join(quote(char, safe="!&'()*+,;=:@") if char.isascii() else char for char in _from_units(units[0]))


def _legal_iri(written: str) -> str:
    """Percent-encode what an IRI cannot hold. One that is legal comes back as written."""
    iri = _IRI_ESCAPE.sub(lambda escape: escape[3] or chr(int(escape[1] or escape[2], 16)), written)
    if r"\"" not in written and r"\'" not in written:
        try:
            ox.NamedNode(iri)
        except ValueError:
            pass
        else:
            return written
    iri = iri.encode("utf-16", "surrogatepass").decode("utf-16").strip(" \t")
    host = _IPV6_START.match(iri)
    assert host is not None
    parts = iri[host.end() :].split("#", 1)
    return host[0] + "#".join(_NOT_IN_IRI.sub(lambda found: quote(found[0], safe=""), part) for part in parts)
