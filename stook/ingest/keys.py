"""The key under which a record is stored: its identifier, unless different records share that."""

from harvester.errors import Refused, Unreadable
from harvester.records import Record
from harvester.xml.parse import parse_document
from mapping.ids import short_hash
from mapping.schemas.identity import own_identity

_LONGEST = 500  # PostgreSQL limits the size of an index entry


def bounded(key: str) -> str:
    return key if len(key) <= _LONGEST else f"{key[: _LONGEST - 11]} {short_hash(key)}"


class Keys:
    def __init__(self, shared: set[str], identity_field: str) -> None:
        self.shared, self.identity_field = shared, identity_field

    def identity(self, content: bytes) -> str:
        try:
            return own_identity(parse_document(content)[0], self.identity_field)
        except (Unreadable, Refused):
            return ""

    def of(self, record: Record) -> str:
        key = bounded(record.identifier)
        return self.by_identity(key, record.content, record.digest) if key in self.shared else key

    def by_identity(self, identifier: str, content: bytes, digest: bytes) -> str:
        return bounded(f"{identifier} {self.identity(content) or digest.hex()[:16]}")
