"""Each record's original must be there, and every version must match its digest."""

from collections.abc import Callable, Iterator
from typing import Final

from sqlalchemy import select, update

from store import records
from store import tables as t
from store.check.damage import Damage, Kind
from store.codec import Corrupt, decompress
from store.database import Connection, Row, among
from store.states import Fault

_R: Final = t.record.c
_V: Final = t.version.c
_RECORDS: Final = select(_R.id, _R.source_id, _R.key, t.source.c.name).join_from(t.record, t.source)
Digest = Callable[[bytes], bytes]


def _damage(kind: Kind, row: Row, detail: str = "") -> Damage:
    return Damage(kind, f"{row.name}: {row.key}{detail}", row.source_id, row.id)


def original_damage(connection: Connection, digest_of: Digest) -> Iterator[Damage]:
    has_current = select(_V.number).where(
        _V.record_id == _R.id, _V.number == _R.version, _V.digest == _R.digest
    )
    has_items = select(t.item.c.id).where(t.item.c.record_id == _R.id).exists()
    for row in connection.execute(_RECORDS.where((_R.version > 0) | has_items, ~has_current.exists())):
        yield _damage(Kind.ORIGINAL, row)
    stored = _RECORDS.add_columns(_R.version, _V.number, _V.digest, _V.content, _V.received).join(
        t.version, _V.record_id == _R.id
    )
    for row in connection.execute(stored.execution_options(yield_per=20)):
        if row.digest and not _matches(row, digest_of):
            kind = Kind.ORIGINAL if row.number == row.version else Kind.OLD_ORIGINAL
            yield _damage(kind, row, f", version {row.number}")
    attached = _RECORDS.add_columns(t.attachment).join(t.attachment, t.attachment.c.record_id == _R.id)
    for row in connection.execute(attached.execution_options(yield_per=20)):
        try:
            decompress(row.content)
        except Corrupt:
            yield _damage(Kind.ORIGINAL, row, f", {row.address}")


def _matches(version: Row, digest_of: Digest) -> bool:
    """The digest is that of the content or, where none could be read, of what was received."""
    try:
        content, received = (
            decompress(blob) if blob else b"" for blob in (version.content, version.received)
        )
    except Corrupt:
        return False
    return bool(digest_of(content or received) == version.digest)


def ask_again(connection: Connection, record_ids: set[int]) -> None:
    """Quarantine records as not fetched, so that the next harvest gets their originals. Their items stay."""
    statement = update(t.record).where(among(connection, _R.id, record_ids), records.LIVE)
    connection.execute(statement.values(fault=Fault.FETCH))
