"""The key under which a record is stored: its identifier, unless different records share that."""

from dataclasses import dataclass

from harvester.errors import Refused, Unreadable
from harvester.records import Record
from harvester.xml.parse import parse_document
from mapping.schemas.identity import own_identity
from store.records import fitting_key


def identity_of(content: bytes, identity_field: str) -> str:
    """What the record itself calls its object: a URI, an eadid or a landing page. "" if it has none."""
    try:
        return own_identity(parse_document(content)[0], identity_field)
    except (Unreadable, Refused):
        return ""


@dataclass
class Keys:
    shared: set[str]  # the identifiers that the source has given to more than one record
    identity_field: str

    def is_shared(self, record: Record) -> bool:
        return bool(self.shared) and fitting_key(record.identifier) in self.shared

    def of(self, record: Record) -> str:
        identifier = fitting_key(record.identifier)
        if identifier in self.shared:
            return self.by_identity(identifier, record.content, record.digest)
        return identifier

    def by_identity(self, identifier: str, content: bytes, digest: bytes) -> str:
        """The key of a record that shares its identifier. Without an identity, its content must do."""
        return fitting_key(f"{identifier} {identity_of(content, self.identity_field) or digest.hex()[:16]}")


def by_content(key: str, record: Record) -> str:
    """The key of a record that shares both identifier and identity with another."""
    return fitting_key(f"{key} {record.digest.hex()[:16]}")
