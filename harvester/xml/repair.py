"""Narrow repairs. Each mends one kind of fault, changes nothing else, and is reported."""

import re
from collections.abc import Callable
from html.entities import html5
from typing import Final
from urllib.parse import quote

from harvester.records import Finding
from harvester.xml.decoding import mend_strays

# An unclosed section runs to the end, which keeps every scan linear.
VERBATIM: Final = r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
TAG_REST: Final = r"""(?:[^<>"']|"[^<"]*+"|'[^<']*+')*+>"""
_ILLEGAL: Final = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_AMPERSAND: Final = re.compile(
    rf"{VERBATIM}|<\?.*?(?:\?>|\Z)|&#[xX]?[dD5]\w{{3,4}};&#[xX]?[dD5]\w{{3,4}};|&(#[0-9]+;|#[xX][0-9A-Fa-f]+;|[^\W\d][\w.-]{{0,63}};)?",
    re.DOTALL,
)
_DECLARATION: Final = re.compile(rf"{VERBATIM}|\ufeff?<\?xml\s[^<>]*>", re.DOTALL | re.IGNORECASE)
_DOCTYPE: Final = re.compile(
    r"""<!DOCTYPE(?:[^\[>"']|"[^"]*+"|'[^']*+')*+(?:\[((?:<!--.*?(?:-->|\Z)|"[^"]*+"|'[^']*+'|[^\]"'])*+)\]\s*)?>""",
    re.DOTALL,
)
_OWN_ENTITY: Final = re.compile(
    r"""<!--.*?(?:-->|\Z)|<!ENTITY\s+([\w.-]+)\s+(?:"[^"]*+"|'[^']*+'|(?:SYSTEM|PUBLIC)[^<>]*?\sNDATA\s+\w+)\s*>""",
    re.DOTALL,
)
_PREDEFINED: Final = frozenset({"amp", "lt", "gt", "quot", "apos"})
_NAMESPACE: Final = re.compile(
    rf"""{VERBATIM}|\sxmlns(?::[\w.-]+)?\s*=\s*(["'])([^<"']*)\1(?=[^<>]{{0,2000}}+>)""", re.DOTALL
)
_START: Final = re.compile(r"<[^\W\d][\w:.-]*")
# Prefixes that mean one thing in this field, and that hand-written XML forgets to declare.
_USUAL: Final = {
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xlink": "http://www.w3.org/1999/xlink",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
}


def _legal(code: int) -> bool:
    """Whether XML 1.0 allows the character with this code point."""
    if code < 0x20:
        return code in (9, 10, 13)
    return code <= 0xD7FF or 0xE000 <= code <= 0xFFFD or 0xFFFF < code <= 0x10FFFF


def _code(reference: str) -> int:
    """The code point in a reference such as "&#233;" or "#xE9", or -1 if it is unreadable."""
    digits = reference.strip("&#;")
    try:
        return int(digits[1:], 16) if digits[0] in "xX" else int(digits)
    except ValueError:
        return -1


def _gap(code: int) -> str:
    """What replaces a forbidden character: a space for a form feed or vertical tab, and otherwise nothing."""
    return " " if code in (0x0B, 0x0C) else ""


def repair(text: str) -> tuple[str, list[Finding]]:
    """Repair an element or a document without its XML declaration. Well-formed text is unchanged."""
    findings: dict[str, str] = {}

    def step(code: str, change: Callable[[str], str]) -> None:
        nonlocal text
        if (changed := change(text)) != text:
            findings.setdefault(code, "")
            text = changed

    step("xml.encoding", mend_strays)
    step("xml.illegal-character", lambda t: _ILLEGAL.sub(lambda match: _gap(ord(match.group())), t))
    step(
        "xml.declaration", lambda t: _DECLARATION.sub(lambda m: m.group() if m.group()[:2] == "<!" else "", t)
    )
    prologue, declared, body = _split_doctype(text)
    body = _AMPERSAND.sub(lambda match: _reference(match, declared, findings), body)
    return prologue + body, [Finding(code, detail) for code, detail in findings.items()]


def _split_doctype(text: str) -> tuple[str, frozenset[str], str]:
    """The text up to the end of its DOCTYPE, the entities that may be used, and the rest of the text."""
    start = text.find("<!DOCTYPE")
    is_before_root = start >= 0 and not _START.search(re.sub(VERBATIM, "", text[:start], flags=re.DOTALL))
    doctype = _DOCTYPE.match(text, start) if is_before_root else None
    if doctype is None:
        return "", _PREDEFINED, text
    prologue = text[: doctype.end()]
    entities = [match for match in _OWN_ENTITY.finditer(doctype[1] or "") if match[1]]
    # What the DOCTYPE would load from elsewhere is never read, so it keeps only its own entities.
    if re.search(r"%[\w.-]+;", doctype[1] or ""):
        prologue = f"<!DOCTYPE document [{''.join(match.group() for match in entities)}]>"
    return prologue, _PREDEFINED | {match[1] for match in entities}, text[doctype.end() :]


def _reference(match: re.Match[str], declared: frozenset[str], findings: dict[str, str]) -> str:
    """A well-formed replacement for an ampersand and what follows it. Repairs are noted in `findings`."""
    whole = match.group()
    name = (match[1] or "")[:-1]
    if whole[0] == "<" or name in declared:
        return whole
    if whole.count("&") == 2:
        high, low = map(_code, whole.split(";")[:2])
        if 0xD800 <= high < 0xDC00 <= low <= 0xDFFF:  # one character, written as its UTF-16 halves
            findings.setdefault("xml.illegal-character", whole)
            return f"&#{0x10000 + ((high - 0xD800) << 10) + low - 0xDC00};"
        halves = whole.replace(";&", ";\0&").split("\0")
        return "".join(
            _AMPERSAND.sub(lambda half: _reference(half, declared, findings), part) for part in halves
        )
    if name[:1] == "#":
        if _legal(code := _code(name)) and name[1] != "X":
            return whole
        findings.setdefault("xml.illegal-character", whole[:20])
        return f"&#{code};" if _legal(code) else _gap(code)
    findings.setdefault("xml.entity" if name else "xml.ampersand", whole)
    if name + ";" in html5:
        return "".join(f"&#{ord(character)};" for character in html5[name + ";"])
    return "&amp;" + whole[1:]


def mend_namespaces(text: str) -> str:
    """Escape bad characters in namespace URIs, and declare well-known prefixes that lack a declaration.

    Use it only on text that has failed to parse: it cannot tell markup from text that looks like markup.
    """

    def respelt(match: re.Match[str]) -> str:
        if match[2] is None or not re.search(r"[^!-~]", match[2]):
            return match.group()
        return match.group().replace(match[2], quote(match[2].strip(), safe=":/#?=&;%"), 1)

    text = _NAMESPACE.sub(respelt, text)
    bare = re.sub(VERBATIM, lambda match: " " * len(match.group()), text, flags=re.DOTALL)
    root = _START.search(bare)
    missing = [
        f' xmlns:{prefix}="{uri}"'
        for prefix, uri in _USUAL.items()
        if f"xmlns:{prefix}" not in bare and re.search(rf"<{prefix}:|\s{prefix}:\w+=[\"']", bare)
    ]
    return text[: root.end()] + "".join(missing) + text[root.end() :] if root else text
