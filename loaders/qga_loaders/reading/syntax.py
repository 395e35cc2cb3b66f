"""Which syntax a document is in. Its content decides; its name only settles what the content leaves open."""

import re

import pyoxigraph as ox

from qga_loaders.errors import NotRdfError
from qga_loaders.reading.tokens import DIRECTIVE

LINE_SYNTAXES = (ox.RdfFormat.N_TRIPLES, ox.RdfFormat.N_QUADS)

_TEXT_SUFFIXES = {
    "nt": ox.RdfFormat.N_TRIPLES,
    "ntriples": ox.RdfFormat.N_TRIPLES,
    "nq": ox.RdfFormat.N_QUADS,
    "nquads": ox.RdfFormat.N_QUADS,
    "tql": ox.RdfFormat.N_QUADS,
    "ttl": ox.RdfFormat.TURTLE,
    "turtle": ox.RdfFormat.TURTLE,
    "trig": ox.RdfFormat.TRIG,
    "n3": ox.RdfFormat.N3,
}
_RDF_SUFFIXES = {*_TEXT_SUFFIXES, "rdf", "rdfs", "owl", "jsonld", "ndjsonld"}
_SUFFIX = re.compile(r"\.(\w+?)(?:\.(?:gz|gzip|bz2|bzip2|xz|zst|zstd|zip))*$")

_PROLOG = rb"(?>(?s:\s|<\?.*?\?>|<!--.*?-->))*+"
_HTML = re.compile(
    _PROLOG + rb"<(?i:!doctype\s+html|(?:html|head|body|title|h1|meta|script|div)(?:\s|>(?!\s*(?:<\w+:|a\s))))"
)
_XML = re.compile(rb"\s*<(?:[?!]|[\w:.-]+\s+[\w:.-]+\s*=\s*[\"'])")
_XML_ROOT = re.compile(_PROLOG + rb"<([\w:.-]+)([^>]*)>")
_JSON = re.compile(rb'(?>\s*+(?:#|//)[^\n]*+)++\s*+\{\s*"|[\s\[\x1e]*+\{\s*["}]|\s*\[\s*\]\s*$')
_JSON_LD_KEY = re.compile(rb'"@(?:context|id|graph|type)"')
_JSON_LINE = re.compile(rb'(?>\xef\xbb\xbf|\x1e)*+\[?[ \t]*+\{[ \t]*+"')
_JSON_LINES_SUFFIXES = ("jsonl", "ndjson")
_LINES_LOOKED_AT = 20
_COMMENTS = re.compile(rb"(?>\s++|#[^\n]*+)*+")
_STATEMENT = re.compile(
    DIRECTIVE.encode() + rb"|[ \t]*(?:(?i:GRAPH)\s*)?(?:<[^<>\n]*>|_:\S+|\[\s*\]|[\[{])\s*(?:<[^<>\s/][^<>\n]*>|a\s|\{)"
)
_TURTLE_LAYOUT = re.compile(rf"(?:^|\n)(?:{DIRECTIVE})|[;,\[({{][ \t\r]*\n[ \t]|>\s*\{{\s*\n".encode())
_WITH_ROBOT = "which is not RDF; convert it with: robot convert --input FILE --output FILE.ttl"
_OTHER_KINDS = (
    (rb"7z\xbc\xaf", "a 7-Zip archive; unpack it first"),
    (rb"Rar!", "a RAR archive; unpack it first"),
    (rb"\x04\x22\x4d\x18", "compressed with LZ4; unpack it first"),
    (rb"\$HDT", "an HDT file, which this loader does not read; convert it with: hdt2rdf FILE FILE.nt"),
    (rb"version https://git-lfs", "a Git LFS pointer, not the file itself; run git lfs pull"),
    (_COMMENTS.pattern + rb"(?:Prefix|Ontology)\s*\(", f"OWL functional syntax, {_WITH_ROBOT}"),
    (
        _COMMENTS.pattern + rb"(?:Prefix:\s+[\w.-]*:\s*<|(?:Ontology|Class|ObjectProperty):\s)",
        f"OWL Manchester syntax, {_WITH_ROBOT}",
    ),
    (
        rb"(?>\s++|![^\n]*+)*+(?:(?:format-version|data-version|default-namespace):|\[(?:Term|Typedef)\]\s)",
        f"an ontology in the OBO format, {_WITH_ROBOT}",
    ),
)
_SPARQL = re.compile(
    rb"(?i)(?>(?:PREFIX|BASE)[^<]*+<[^>]*+>|\s++|#[^\n]*+)*+(?:SELECT|ASK|CONSTRUCT|DESCRIBE|INSERT|DELETE)[\s{*]"
)
_LONG_QUOTE = re.compile(rb"\"{3}|'{3}|<!\[CDATA\[")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1f]")


def has_rdf_name(name: str) -> bool:
    return _suffix(name) in _RDF_SUFFIXES


def syntax_of(name: str, head: bytes, *, strict: bool, expected: bool) -> ox.RdfFormat:
    """Raises `NotRdfError`. A document that is not `expected` to be RDF must look like it from its first statement.

    Unless `strict`, the answer is the widest of its family: N-Quads for N-Triples, and TriG for Turtle.
    """
    named = _TEXT_SUFFIXES.get(_suffix(name))
    if (expected or _suffix(name) in _JSON_LINES_SUFFIXES) and _is_mostly_json_ld_lines(head):
        return ox.RdfFormat.JSON_LD
    for pattern, kind in _OTHER_KINDS:
        if re.match(pattern, head):
            raise NotRdfError(kind)
    if _HTML.match(head):
        raise NotRdfError("an HTML page, not RDF; if it should be a dump, its download failed")
    if _XML.match(head):
        return _xml_syntax(head, expected)
    if _JSON.match(head) and not (named and head.strip(b"{} \t\r\n") == b""):
        if _suffix(name) != "jsonld" and not _JSON_LD_KEY.search(head):
            raise NotRdfError("JSON, but not JSON-LD: it has no @context or @id")
        return ox.RdfFormat.JSON_LD
    body = _COMMENTS.sub(b"", head, count=1)
    if named is None and _SPARQL.match(body):
        raise NotRdfError("a SPARQL query, not RDF")
    lines = body.split(b"\n") if expected else [body]
    if body and not any(map(_STATEMENT.match, lines)):
        if len(_CONTROL.findall(body)) > len(body) // 50:
            raise NotRdfError("a binary file, not RDF")
        if named is None:
            raise NotRdfError("not in any RDF syntax: N-Triples, N-Quads, Turtle, TriG, N3, RDF/XML or JSON-LD")
    if named and (strict or named == ox.RdfFormat.N3):
        return named
    return ox.RdfFormat.N_QUADS if named in LINE_SYNTAXES and not _needs_turtle(body) else ox.RdfFormat.TRIG


def is_line_based(head: bytes) -> bool:
    """Whether a text starts as DBpedia's `.ttl` files do, with one whole statement a line."""
    return not _TURTLE_LAYOUT.search(head)


def _suffix(name: str) -> str:
    found = _SUFFIX.search(name.lower())
    return found[1] if found else ""


def _is_mostly_json_ld_lines(head: bytes) -> bool:
    """Tells one document a line even if the first line is bad, and looks like something else."""
    lines = [line for line in head.split(b"\n") if line.strip()][:_LINES_LOOKED_AT]
    others = [line for line in lines if not (_JSON_LINE.match(line) and _JSON_LD_KEY.search(line))]
    may_be_quoted = any(_LONG_QUOTE.search(line) for line in others)
    return bool(lines) and 2 * len(others) <= len(lines) and not may_be_quoted


def _xml_syntax(head: bytes, expected: bool) -> ox.RdfFormat:
    root = _XML_ROOT.match(head)
    if root and root[1] in (b"Ontology", b"owl:Ontology") and b"rdf:about" not in root[2]:
        raise NotRdfError(f"OWL/XML, {_WITH_ROBOT}")
    if root and b"rdf-syntax-ns#" not in head:
        raise NotRdfError(f"XML, but not RDF/XML: its root is <{root[1].decode()}>")
    if not expected and not re.search(rb"<(?:[\w.-]+:)?RDF\s", head if root is None else root[0]):
        raise NotRdfError("XML, but its root is not <rdf:RDF>")
    return ox.RdfFormat.RDF_XML


def _needs_turtle(body: bytes) -> bool:
    statements = body[: body.rfind(b".\n") + 1] or body
    if re.match(DIRECTIVE.encode(), body):
        return True
    return not _parses(statements, ox.RdfFormat.N_QUADS) and _parses(statements, ox.RdfFormat.TRIG)


def _parses(text: bytes, syntax: ox.RdfFormat) -> bool:
    try:
        list(ox.parse(text, syntax))
    except SyntaxError:
        return False
    return True
