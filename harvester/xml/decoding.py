"""Bytes to text by what the document declares, falling back only where the bytes do not fit."""

import codecs
import re
from typing import Final

_DECLARED: Final = re.compile(rb"<\?xml[^>]{0,80}?encoding\s*=\s*[\"']([\w.:-]+)[\"']")
_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN: Final = ("iso8859-1", "cp1252", "ascii")
# Python takes these names too, and each fails in a way of its own.
_NOT_CHARACTER_SETS: Final = ("punycode", "idna", "unicode-escape", "raw-unicode-escape", "charmap")
_STRAY: Final = re.compile("[\udc80-\udcff]")
_C1: Final = re.compile(rb"[\x80-\x9f]")
_FROM_1252: Final = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)
}


def _codec(name: str) -> str:
    """Python's own name for an encoding, or "" if it knows none."""
    try:
        b"<".decode(name, "ignore")  # refuses codecs that are not text encodings
        found = codecs.lookup(name).name
    except (LookupError, ValueError):
        return ""
    return "" if found in _NOT_CHARACTER_SETS else found


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether the non-ASCII characters that are valid UTF-8 are at least as many as the invalid bytes."""
    strays = len(data) - len(data.decode("utf-8", "ignore").encode())
    return len(data.decode("utf-8", "ignore")) - len(data.decode("ascii", "ignore")) >= strays


def encoding_of(data: bytes, charset: str = "") -> tuple[str, str]:
    """The encoding that the bytes are in, and the one that they claim."""
    starts_with_a_tag = data[:1] == b"<" and data[1:2].isalpha()
    if starts_with_a_tag and not charset and data.find(b"<?xml", 0, 2000) < 0:
        return "utf-8", "utf-8"  # it claims nothing; every stored record is of this kind, so this is quick
    declared = _codec(match[1].decode()) if (match := _DECLARED.search(data, 0, 2000)) else ""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name, name
    if b"\0" in data[:2] and data[:200].count(0) > len(data[:200]) // 3:
        name = "utf-16-be" if data[0] == 0 else "utf-16-le"  # so many NULs mean UTF-16 without its mark
        return name, name
    claimed = declared or "utf-8"
    if claimed.startswith(("utf-16", "utf-32")):
        return "utf-8", claimed
    # Text in a one-byte encoding is almost never valid UTF-8 by chance.
    if claimed != "utf-8" and not data.isascii() and _is_mostly_utf8(data):
        return "utf-8", claimed
    if claimed == "utf-8" and _codec(charset) not in ("", "utf-8", *_WESTERN) and not _is_utf8(data):
        return _codec(charset), claimed
    if claimed in ("iso8859-1", "ascii") and _C1.search(data):
        return "cp1252", claimed
    return claimed, claimed


def decode(data: bytes, encoding: str) -> str:
    """Bytes that do not fit become lone surrogates, so that they can be found and also given back."""
    try:
        return data.decode(encoding, "surrogateescape")
    except UnicodeDecodeError:
        return data.decode(encoding, "replace")


def encode(text: str, encoding: str) -> bytes:
    """The bytes that `decode` was given, as far as they can be had back. UTF-16 and the like become UTF-8."""
    encoding = "utf-8" if encoding.startswith("utf") else encoding
    try:
        return text.encode(encoding, "surrogateescape")
    except UnicodeEncodeError:
        return text.encode(encoding, "backslashreplace")


def mend_strays(text: str) -> str:
    """Read the bytes that `decode` could not fit as Windows-1252."""
    return text.translate(_FROM_1252) if _STRAY.search(text) else text
