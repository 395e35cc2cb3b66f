"""Text in any marked encoding, with any line ending, to chunks of whole lines of UTF-8."""

import codecs
import re
from collections.abc import Iterator

from qga_loaders.errors import InputError
from qga_loaders.reading.blocks import Blocks, peek

LONGEST_LINE = 64 << 20
CHUNK_BYTES = 4 << 20

# With no byte-order mark, the zero bytes of the first characters, which are ASCII in every syntax, give it away.
_WIDE_ENCODINGS = (
    (rb"\xff\xfe\0\0|\0\0\xfe\xff", "UTF-32"),
    (rb"\xff\xfe|\xfe\xff", "UTF-16"),
    (rb"(?:[\t-~]\0\0\0){2}", "UTF-32-LE"),
    (rb"(?:\0\0\0[\t-~]){2}", "UTF-32-BE"),
    (rb"(?:[\t-~]\0){2}", "UTF-16-LE"),
    (rb"(?:\0[\t-~]){2}", "UTF-16-BE"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']((?!(?i:utf))[-\w.]+)["']""")


def as_utf8(blocks: Blocks) -> tuple[bytes, Blocks]:
    """The text with no byte-order mark and with line feeds, and its head. Unmarked bytes are left as they are."""
    head, blocks = peek(blocks)
    if encoding := _marked_encoding(head):
        head, blocks = peek(_transcoded(blocks, encoding))
    if head.startswith(codecs.BOM_UTF8):
        head, blocks = peek(_without_mark(blocks))
    # Where lines end in a line feed, a lone carriage return may be part of a literal.
    return peek(_with_line_feeds(blocks, b"\r" if b"\r" in head and b"\n" not in head else b"\r\n"))


def decoded(content: bytes) -> str:
    """A small file, such as a profile, as text."""
    data = b"".join(as_utf8(iter([content]))[1])
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8; save the file as UTF-8") from None


def line_chunks(blocks: Blocks) -> Iterator[bytes]:
    """Chunks that end in a newline."""
    pending = bytearray()
    whole = lines_before = 0
    for block in blocks:
        first_end = block.find(b"\n")
        if len(pending) - whole + (len(block) if first_end < 0 else first_end) > LONGEST_LINE:
            line = lines_before + pending.count(b"\n") + 1
            raise InputError(f"line {line} is longer than the limit of {LONGEST_LINE >> 20} MB")
        if first_end >= 0:
            whole = len(pending) + block.rfind(b"\n") + 1
        pending += block
        if whole >= CHUNK_BYTES:
            chunk = bytes(memoryview(pending)[:whole])
            pending, whole = pending[whole:], 0
            lines_before += chunk.count(b"\n")
            yield chunk
    if pending:
        yield bytes(pending if pending.endswith(b"\n") else pending + b"\n")


def _marked_encoding(head: bytes) -> str | None:
    if declared := _XML_ENCODING.match(head):
        encoding = declared[1].decode()
        try:
            b"<".decode(encoding, "ignore")
        except (LookupError, UnicodeError):
            raise InputError(f"declares the encoding {encoding}, which is unknown") from None
        return encoding
    return next((name for pattern, name in _WIDE_ENCODINGS if re.match(pattern, head)), None)


def _transcoded(blocks: Blocks, encoding: str) -> Blocks:
    try:
        for text in codecs.iterdecode(blocks, encoding):
            yield text.encode()
    except UnicodeError as error:
        raise InputError(f"starts as {encoding} but does not go on so ({getattr(error, 'reason', error)})") from None


def _without_mark(blocks: Blocks) -> Blocks:
    for block in blocks:
        yield block.removeprefix(codecs.BOM_UTF8)
        yield from blocks


def _with_line_feeds(blocks: Blocks, ending: bytes) -> Blocks:
    held = b""
    for block in blocks:
        text = held + block
        held = b"\r" if text.endswith(b"\r") else b""
        yield text.removesuffix(held).replace(ending, b"\n") if b"\r" in text else text
    yield held.replace(b"\r", b"\n")
