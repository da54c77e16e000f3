"""A response that is not well-formed: cut it into records, and repair or quarantine each alone."""

import html
import re
from typing import Final
from xml.sax.saxutils import quoteattr

from lxml import etree

from harvester.errors import Passing, Refused, Unreadable
from harvester.oai.response import Response, digest_of, name_of, read_envelope, read_record
from harvester.records import Finding, Record
from harvester.xml.decoding import decode, encode, encoding_of, mend_strays
from harvester.xml.parse import parse_as_declared, parse_repaired
from harvester.xml.repair import TAG_REST, VERBATIM

_PREFIX: Final = r"(?:[\w.-]{1,40}:)?"
_ROOT_START: Final = re.compile(rf"<{_PREFIX}OAI-PMH[\s>]")
_ROOT_END: Final = re.compile(rf"</{_PREFIX}OAI-PMH\s*>")
# ESE and MARC roots are also called record, but only OAI's starts with a header.
_RECORD_START: Final = re.compile(
    rf"(<{_PREFIX}record(?=[\s>]){TAG_REST}(?:[^<]|<!--[^<>]*+>|</?(?:br|b|p)\b[^<>]*+>){{0,2000}}+<{_PREFIX}header[\s>/])",
    re.DOTALL,
)
_COMMENTED_OUT: Final = re.compile(
    rf"(</{_PREFIX}record>|ListRecords>)(?:\s*+<!--\s*+<{_PREFIX}record[\s>](?:[^-]|-(?!-))*+-->)+"
)
_RECORD_END: Final = re.compile(rf"</{_PREFIX}record\s*>")
_LIST_END: Final = re.compile(rf"<{_PREFIX}resumptionToken[\s>/]|</{_PREFIX}(?:ListRecords|GetRecord)\s*>")
_IDENTIFIER: Final = re.compile(rf"<{_PREFIX}identifier[^<>]*>\s*(?:<!\[CDATA\[([^\]]*)|([^<]*))")
_HEADER_END: Final = re.compile(rf"</{_PREFIX}header\s*>")
# It looks for the rare "!" first, which is twice as quick as looking for "<".
_CDATA_OR_COMMENT: Final = re.compile(rb"!(?<=<!)(?:\[CDATA\[|--)")
_HEADER_ENDS: Final = re.compile(_HEADER_END.pattern.encode())
_QUIET: Final = re.compile(r"\ufeff|<\?xml[^<>]*>|<!--[^<]*-->|<!DOCTYPE[^<>]*>")


def is_response(data: bytes) -> bool:
    head = data[:20_000]
    return _ROOT_START.search(decode(head, encoding_of(head)[0])) is not None


def read_response(data: bytes, charset: str = "") -> Response:
    """Parse a response, and salvage it if it is not well-formed.

    Raises Passing for a body that may be whole next time: one that is empty, cut off or not OAI-PMH.
    """
    try:
        root = parse_as_declared(data, charset)
    except Refused:
        if b"<!ENTITY" in data:
            raise
        root = None  # one record is nested too deep, and its neighbours are not
    if root is None:
        return _salvage(data, charset)
    if name_of(root) != "OAI-PMH":
        raise _foreign(is_html=name_of(root).lower() == "html")
    response = read_envelope(root)
    # An unclosed CDATA section or comment ends with a later record's: the page is well-formed, but short.
    may_hide_records = _CDATA_OR_COMMENT.search(data)
    if may_hide_records and len(_HEADER_ENDS.findall(data)) > len(response.records):
        return _salvage(data, charset)
    return response


def _foreign(*, is_html: bool) -> Passing:
    what = "an HTML page, not OAI-PMH" if is_html else "not OAI-PMH"
    return Passing(f"the answer is {what}; check that this is the base URL")


def _salvage(data: bytes, charset: str) -> Response:
    """Parse the envelope and each record apart, so that one broken record does not spoil the page."""
    encoding, claimed = encoding_of(data, charset)
    text = decode(data, encoding)
    opening = _ROOT_START.search(text)
    if opening is None:
        if not text.strip():
            raise Passing("the answer is empty")
        raise _foreign(is_html="<html" in text[:2000].lower())
    closings = list(_ROOT_END.finditer(text, opening.start()))
    if not closings:
        raise Passing("the answer was cut off")
    findings = []
    if encoding != claimed:
        findings.append(Finding("xml.encoding", f"it claims {claimed} but is {encoding}"))
    findings += _junk_round_root(text[: opening.start()], text[closings[-1].end() :])
    envelope, pieces = _cut(text[opening.start() : closings[-1].end()])
    try:
        root, repairs = parse_repaired(envelope)
    except Unreadable as error:
        raise Passing(f"the envelope is broken: {error}") from error
    response = read_envelope(root)
    response.findings = findings + repairs
    holder = next((child for child in root.iterchildren("*") if name_of(child) == response.verb), root)
    scope = "".join(f" xmlns{':' + p if p else ''}={quoteattr(uri)}" for p, uri in holder.nsmap.items())
    for piece in pieces:
        _add_piece(response, piece, scope, encoding)
    return response


def _junk_round_root(before: str, after: str) -> list[Finding]:
    """A finding if the text before or after the root element holds something that XML forbids there."""
    if junk := _QUIET.sub("", before + after).strip():
        return [Finding("xml.junk", repr(mend_strays(junk[:100])))]
    space_before_declaration = before.lstrip("\ufeff")[:1].isspace() and "<?xml " in before
    if space_before_declaration or before.count("\ufeff") > 1:
        return [Finding("xml.junk", "blank space")]
    return []


def _add_piece(response: Response, piece: str, scope: str, encoding: str) -> None:
    """Add the record in a piece of text to the response, with findings about what else the piece holds."""
    closings = list(_RECORD_END.finditer(piece))
    end = closings[-1].end() if closings else len(piece)
    record = _read_piece(piece[:end], scope, encoding)
    response.records.append(record)
    if between := re.sub(VERBATIM, "", piece[end:], flags=re.DOTALL).strip():
        response.findings.append(Finding("xml.junk", repr(mend_strays(between[:100]))))
    if not record.fault:
        return
    if record.identifier.startswith("unnamed-") or len(_HEADER_END.findall(piece)) > 1:
        response.findings.append(Finding("list.incomplete", f"{record.identifier} may hide other records"))


def _cut(text: str) -> tuple[str, list[str]]:
    """The envelope without its records, and the text of each record."""
    text = _COMMENTED_OUT.sub(r"\1", text)
    starts = [match.start() for match in _RECORD_START.finditer(text)]
    if not starts:
        return text, []
    closings = list(_RECORD_END.finditer(text, starts[-1]))
    list_end = _LIST_END.search(text, closings[-1].end() if closings else starts[-1])
    if list_end is None:
        raise Passing("the answer was cut off inside its list")
    if not closings:
        raise Passing("the answer's last record was cut off")
    ends = [*starts[1:], list_end.start()]
    return text[: starts[0]] + text[ends[-1] :], [text[a:b] for a, b in zip(starts, ends, strict=True)]


def _read_piece(piece: str, scope: str, encoding: str) -> Record:
    """One record from its text, with a fault if it is beyond repair.

    `scope` holds the namespace declarations that the record inherits from the envelope.
    """
    received = encode(piece.strip(), encoding)
    try:
        holder, findings = parse_repaired(f"<piece{scope}>{piece}</piece>")
        if len(elements := list(holder.iterchildren(etree.Element))) > 1:
            raise Unreadable("its record element is closed too early")
    except (Unreadable, Refused) as error:
        header_end = _HEADER_END.search(piece)
        match = _IDENTIFIER.search(piece, 0, header_end.start() if header_end else len(piece))
        written = mend_strays(match[1] or html.unescape(match[2] or "")) if match else ""
        identifier = written.replace("\0", "").encode(errors="replace").decode().strip()
        digest = digest_of(received)
        return Record(
            identifier or f"unnamed-{digest.hex()[:16]}", b"", digest, received=received, fault=str(error)
        )
    record = read_record(elements[0])
    if findings:
        record.received = received
        record.findings = (*record.findings, *findings)
    return record
