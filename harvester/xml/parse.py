"""Parse XML strictly, never in lxml's recovery mode, and never reading anything outside it."""

import re
import threading
from contextlib import suppress
from typing import Final

from lxml import etree
from lxml.etree import _Element

from harvester.errors import Refused, Unreadable
from harvester.records import Finding
from harvester.xml.decoding import decode, encoding_of
from harvester.xml.repair import mend_namespaces, repair

_parsers = threading.local()
_OWN_DECLARATION: Final = re.compile(r"[\ufeff\s]*<\?xml\s[^<>]*>", re.IGNORECASE)
_ROOT: Final = re.compile(r"<!--.*?(?:-->|\Z)|<([^\W\d][\w:.-]*)", re.DOTALL)


def parse_strictly(data: bytes | str) -> _Element:
    """Raises XMLSyntaxError, or Refused past libxml2's limits on nesting and entity expansion."""
    if not hasattr(_parsers, "strict"):
        # Leave collect_ids alone: turning it off makes libxml2 load external DTDs.
        _parsers.strict = etree.XMLParser(resolve_entities="internal", no_network=True, huge_tree=True)
    try:
        root: _Element = etree.fromstring(data, _parsers.strict)
    except etree.XMLSyntaxError as error:
        if "amplification" in error.msg or "entity reference loop" in error.msg:
            raise Refused("its entities expand far beyond the document's own size") from error
        if "Excessive depth" in error.msg:
            raise Refused("its elements are nested over 2,048 deep") from error
        raise
    return root


def parse_as_declared(data: bytes, charset: str = "") -> _Element | None:
    """The root, if the bytes are well-formed and in the encoding that they claim."""
    actual, claimed = encoding_of(data, charset)
    try:
        return parse_strictly(data) if actual == claimed else None
    except etree.XMLSyntaxError:
        return None


def parse_repaired(text: str) -> tuple[_Element, list[Finding]]:
    """Repair the text and parse it. Returns the root and the repairs, or raises Unreadable."""
    text, findings = repair(text)
    try:
        return parse_strictly(text.encode()), findings
    except etree.XMLSyntaxError as error:
        with suppress(etree.XMLSyntaxError):
            if "xmlns" in error.msg or "Namespace prefix" in error.msg:
                return parse_strictly(mend_namespaces(text).encode()), [*findings, Finding("xml.namespace")]
        raise Unreadable(f"it is not well-formed XML: {error.msg}") from error


def parse_document(data: bytes) -> tuple[_Element, list[Finding]]:
    """Parse a file or stored record, with repairs if it needs them. Raises Unreadable or Refused."""
    root = parse_as_declared(data)
    if root is not None:
        return root, []
    actual, claimed = encoding_of(data)
    text = decode(data, actual)
    findings = []
    if actual != claimed:
        findings.append(Finding("xml.encoding", f"it claims {claimed} but is {actual}"))
    if not text.strip("\ufeff \t\r\n"):
        raise Unreadable("it is empty")
    start = declaration.end() if (declaration := _OWN_DECLARATION.search(text, 0, 4000)) else text.find("<")
    if start < 0:
        raise Unreadable("it is not XML")
    root_name = next((match[1] for match in _ROOT.finditer(text, start) if match[1]), "")
    closings = list(re.finditer(rf"</{re.escape(root_name)}\s*>", text))
    end = closings[-1].end() if closings else len(text)
    before = text[: declaration.start() if declaration else start]
    # Markup out there may be another record, which must not be cut away unseen.
    if re.search(r"</[^\W\d]", text[end:]):
        end = len(text)
    if (before + text[end:]).strip("\ufeff\x1a \t\r\n"):
        findings.append(
            Finding("xml.junk", (before + text[end:]).strip()[:100].encode(errors="replace").decode())
        )
    # Empty lines stand in for those cut away, so that an error names the line in the original.
    root, repairs = parse_repaired("\n" * text.count("\n", 0, start) + text[start:end])
    return root, findings + repairs
