"""Read an OAI-PMH response. The envelope is matched by local name and position, never by search."""

from dataclasses import dataclass, field
from hashlib import sha256

from lxml import etree
from lxml.etree import _Element

from harvester.records import Finding, Record

VERBS = ("Identify", "ListMetadataFormats", "ListSets", "ListIdentifiers", "ListRecords", "GetRecord")


@dataclass
class Response:
    xml: _Element
    verb: str = ""
    date: str = ""
    errors: list[tuple[str, str]] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    token: str = ""
    size: int | None = None
    findings: list[Finding] = field(default_factory=list)


def name_of(element: _Element) -> str:
    return str(element.tag).rpartition("}")[2]


def digest_of(content: bytes) -> bytes:
    return sha256(content).digest()[:16]


def serialised(element: _Element) -> bytes:
    """The element as a document, with the namespaces that its ancestors declare."""
    return etree.tostring(element, encoding="utf-8", with_tail=False)


def read_envelope(root: _Element) -> Response:
    """The records are taken out of the tree."""
    response = Response(root)
    for child in root.iterchildren("*"):
        name = name_of(child)
        if name == "responseDate":
            response.date = (child.text or "").strip()
        elif name == "error":
            response.errors.append(
                (child.get("code", "").strip() or "an error", " ".join("".join(child.itertext()).split()))
            )
        elif name in VERBS:
            response.verb = name
            for entry in child.iterchildren("*"):
                _read_entry(entry, response)
        else:
            _read_entry(child, response)
    return response


def _read_entry(entry: _Element, response: Response) -> None:
    name = name_of(entry)
    if name == "record":
        response.records.append(read_record(entry))
        entry.clear()  # freeing it later, when it has left the CPU's cache, takes several times as long
    elif name == "header":
        response.records.append(_read_header(entry))
    elif name == "resumptionToken":
        response.token = (entry.text or "").strip()
        size = entry.get("completeListSize", "").strip()
        response.size = int(size) if size.isdecimal() and len(size) < 13 else None


def _read_header(header: _Element) -> Record:
    record = Record("", deleted=header.get("status", "").strip().lower() == "deleted")
    for child in header.iterchildren("*"):
        name = name_of(child)
        text = (child.text or "").strip()
        if name == "identifier":
            record.identifier = text
        elif name == "datestamp":
            record.datestamp = text[:64]
        elif name == "setSpec" and text:
            record.sets += (text,)
    return record


def read_record(element: _Element) -> Record:
    record = Record("")
    metadata = None
    for child in element.iterchildren("*"):
        name = name_of(child)
        if name == "header":
            record = _read_header(child)
        elif name == "metadata":
            metadata = child
    payload = [] if metadata is None else list(metadata.iterchildren("*"))
    if record.deleted:
        if payload:
            record.findings = (Finding("record.deleted-with-metadata"),)
    elif metadata is None or not payload:
        record.fault = "the header is live, but there is no metadata"
        record.received = serialised(element)
    else:
        record.content = serialised(payload[0] if len(payload) == 1 else metadata)
    record.digest = digest_of(record.content or record.received)
    if not record.identifier:
        record.identifier = f"unnamed-{record.digest.hex()[:16]}"
        record.findings += (Finding("record.no-identifier"),)
    return record
