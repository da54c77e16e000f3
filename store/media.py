"""What the media check has found out about each link."""

from collections.abc import Iterable, Mapping

from msgspec.structs import asdict
from sqlalchemy import select

from mapping.ids import hash64
from mapping.inputs import MediaFacts
from store import tables as t
from store.database import Connection, Database, Lookup, among, now, upsert

_M = t.media.c


def due(
    connection: Connection, source_id: int, addresses: Iterable[str], good_since: float, bad_since: float
) -> list[str]:
    """The links that need a check.

    A working link needs none if it was checked since `good_since`, and no link does if since `bad_since`.
    """
    by_hash = {hash64(address): address for address in addresses}
    recent = ((_M.error == "") & (_M.checked >= good_since)) | (_M.checked >= bad_since)
    query = select(_M.address_hash).where(
        _M.source_id == source_id, among(connection, _M.address_hash, by_hash), recent
    )
    known = set(connection.execute(query).scalars())
    return [address for key, address in by_hash.items() if key not in known]


def save(connection: Connection, source_id: int, found: Mapping[str, MediaFacts]) -> None:
    shared = {"source_id": source_id, "checked": now(connection)}
    upsert(
        connection,
        t.media,
        [shared | {"address_hash": hash64(a)} | asdict(facts) for a, facts in found.items()],
    )


def exist_for(connection: Connection, source_id: int) -> bool:
    return connection.execute(select(_M.status).where(_M.source_id == source_id).limit(1)).first() is not None


def lookup(database: Database) -> Lookup:
    columns = ", ".join(MediaFacts.__struct_fields__)
    return Lookup(database, f"SELECT {columns} FROM media WHERE source_id = ? AND address_hash = ?")
