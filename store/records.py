"""Records and their versions."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Final

from msgspec import Struct
from msgspec.structs import astuple
from sqlalchemy import bindparam, delete, func, select, update

from mapping.ids import short_hash
from mapping.model import ItemKind
from store import sources
from store import tables as t
from store.codec import compress, decompress
from store.database import Connection, Row, among, insert_rows, storable, upsert
from store.states import Fault, Staged

_R: Final = t.record.c
_V: Final = t.version.c
_CURRENT: Final = (_V.record_id == _R.id) & (_V.number == _R.version)
_LONGEST_KEY: Final = 500  # PostgreSQL limits the size of an index entry
IDENTIFIER: Final = func.coalesce(_R.identifier, _R.key)


class StoredRecord(Struct, gc=False):
    """A row of the record table, in its order."""

    id: int
    source_id: int
    key: str
    identifier: str | None  # only where other records share it; otherwise it is the key
    version: int = 0
    digest: bytes = b""
    datestamp: str = ""
    sets: str = ""
    deleted: bool = False
    fault: Fault | None = None
    pending: Staged | None = None
    seen_run: int = 0
    listing: int = 0  # the number of the latest list that showed it
    fingerprint: str = ""  # of the recipe by which it was mapped


class Version(Struct, gc=False):
    """A row of the version table, in its order. Content is compressed."""

    record_id: int
    number: int
    run_id: int
    datestamp: str
    sets: str
    digest: bytes
    content: bytes | None = None
    received: bytes | None = None
    fault: str | None = None

    @property
    def as_received(self) -> bytes:
        blob = self.received or self.content
        return decompress(blob) if blob else b""


def fitting_key(text: str) -> str:
    """The text itself, or a shortened form of it that is just as distinct."""
    return text if len(text) <= _LONGEST_KEY else f"{text[: _LONGEST_KEY - 11]} {short_hash(text)}"


def joined_sets(sets: Sequence[str]) -> str:
    """OAI sets as a record's row holds them."""
    return " ".join(sorted({spec.replace(" ", "%20") for spec in sets})) if sets else ""


def _records(connection: Connection, query: Any) -> list[StoredRecord]:
    return [StoredRecord(*row) for row in connection.execute(query).all()]


def _keyed(connection: Connection, source_id: int, keys: Iterable[str]) -> Any:
    # "+ 0" rules out the index by source, which PostgreSQL would scan whole for each page of a new source.
    return among(connection, _R.key, keys) & (_R.source_id + 0 == source_id)


def by_keys(connection: Connection, source_id: int, keys: Iterable[str]) -> dict[str, StoredRecord]:
    query = select(t.record).where(_keyed(connection, source_id, keys))
    return {record.key: record for record in _records(connection, query)}


def digests(
    connection: Connection, source_id: int, keys: Iterable[str], *conditions: Any
) -> dict[str, bytes]:
    query = select(_R.key, _R.digest).where(_keyed(connection, source_id, keys), *conditions)
    return dict(connection.execute(query).all())


def by_ids(connection: Connection, ids: Iterable[int]) -> list[StoredRecord]:
    return _records(connection, select(t.record).where(among(connection, _R.id, ids)).order_by(_R.id))


def named(connection: Connection, source_id: int, name: str) -> list[StoredRecord]:
    """The record with this key, else all that share this identifier."""
    exact = by_keys(connection, source_id, [storable(name)])
    query = (
        select(t.record).where(_R.source_id == source_id, _R.identifier == storable(name)).order_by(_R.key)
    )
    return list(exact.values()) or _records(connection, query)


def walk(
    connection: Connection, source_id: int, after: int, limit: int, *conditions: Any
) -> list[StoredRecord]:
    query = select(t.record).where(_R.source_id == source_id, _R.id > after, *conditions)
    return _records(connection, query.order_by(_R.id).limit(limit))


def id_range(connection: Connection, source_id: int) -> range:
    """The ids between which a source's records lie."""
    ends = (select(end(_R.id)).where(_R.source_id == source_id) for end in (func.min, func.max))
    first, last = (connection.execute(query).scalar() or 0 for query in ends)
    return range(first, last + 1)


def count(connection: Connection, source_id: int, *conditions: Any) -> int:
    return connection.execute(select(func.count()).where(_R.source_id == source_id, *conditions)).scalar_one()


def ids(connection: Connection, source_id: int, *conditions: Any) -> list[int]:
    return list(connection.execute(select(_R.id).where(_R.source_id == source_id, *conditions)).scalars())


def exist(connection: Connection, source_id: int, *conditions: Any) -> bool:
    return bool(walk(connection, source_id, 0, 1, *conditions))


LIVE: Final = ~_R.deleted
PENDING: Final = _R.pending.is_not(None)
OUTDATED: Final = LIVE & (_R.fingerprint == "")
REMAPPABLE: Final = LIVE & _R.pending.is_distinct_from(Staged.DELETE)
TO_BE_DELETED: Final = LIVE & (_R.pending == Staged.DELETE)
QUARANTINED: Final = _R.fault.is_not(None)
UNFETCHED: Final = QUARANTINED & (_R.fault == Fault.FETCH)
INVALID: Final = (
    select(t.item.c.id)
    .where(t.item.c.record_id == _R.id, ~t.item.c.valid, t.item.c.kind != ItemKind.CONTEXT)
    .where(t.item.c.kept_back.is_(None))
    .exists()
)


def unlisted(listing: int) -> Any:
    """The condition for a live record that the list with this number has not shown."""
    return REMAPPABLE & (_R.listing < listing)


def stale(fingerprint: str) -> Any:
    """The condition for a live record that was mapped by a recipe with another fingerprint."""
    return LIVE & (_R.fingerprint != fingerprint)


def with_ids(connection: Connection, ids: Iterable[int]) -> Any:
    return among(connection, _R.id, ids)


def changed_since(run_id: int) -> Any:
    """The condition for a record that this run or a later one has changed, or that has a staged change."""
    return PENDING | select(_V.number).where(_CURRENT, _V.run_id >= run_id).exists()


def in_set(spec: str) -> Any:
    """The condition for a record in this OAI set or in one below it."""
    padded = " " + _R.sets + " "
    return padded.contains(f" {spec} ", autoescape=True) | padded.contains(f" {spec}:", autoescape=True)


def outdate(connection: Connection, source_id: int, *conditions: Any) -> int:
    """Mark records for mapping again, because something that their layers depend on has changed.

    Returns how many were marked.
    """
    statement = update(t.record).where(_R.source_id == source_id, LIVE, *conditions).values(fingerprint="")
    changed = connection.execute(statement).rowcount
    if changed:
        sources.change(connection, source_id, settled=None)
    sources.next_edition(connection, source_id)
    return changed


def latest_datestamps(connection: Connection, source_id: int) -> list[str]:
    """The few that sort last. They are as the repository wrote them, so some may be unreadable."""
    query = select(_R.datestamp).where(_R.source_id == source_id, _R.datestamp.like("2%")).distinct()
    return list(connection.execute(query.order_by(_R.datestamp.desc()).limit(20)).scalars())


def quarantined_counts(connection: Connection) -> dict[int, int]:
    query = select(_R.source_id, func.count()).where(QUARANTINED).group_by(_R.source_id)
    return dict(connection.execute(query).all())


def add(connection: Connection, records: Iterable[StoredRecord]) -> None:
    insert_rows(connection, "record", " ".join(StoredRecord.__struct_fields__), [astuple(r) for r in records])


def save(connection: Connection, records: Iterable[StoredRecord]) -> None:
    names = StoredRecord.__struct_fields__[2:]
    rows = [{"which": record.id, **{name: getattr(record, name) for name in names}} for record in records]
    if rows:
        connection.execute(update(t.record).where(_R.id == bindparam("which")), rows)


def mark(connection: Connection, ids: Sequence[int], **values: Any) -> None:
    if ids:
        connection.execute(update(t.record).where(among(connection, _R.id, ids)).values(**values))


def add_versions(connection: Connection, versions: Iterable[Version]) -> None:
    insert_rows(connection, "version", " ".join(Version.__struct_fields__), [astuple(v) for v in versions])


def put_back(connection: Connection, version: Version) -> None:
    """Store an original that has been fetched again, in case it was lost. The version keeps its run."""
    this = (_V.record_id == version.record_id) & (_V.number == version.number)
    values = {name: getattr(version, name) for name in ("digest", "content", "received")}
    if not connection.execute(update(t.version).where(this).values(values)).rowcount:
        add_versions(connection, [version])


def newest_readable(connection: Connection, ids: Iterable[int]) -> dict[int, Version]:
    """Each record's current version, or where that is unreadable the copy that stays in use."""
    other = t.version.alias()
    newest = select(func.max(other.c.number)).where(
        other.c.record_id == _V.record_id, other.c.fault.is_(None)
    )
    query = select(t.version).where(
        among(connection, _V.record_id, ids), _V.number == newest.scalar_subquery()
    )
    return {row.record_id: Version(*row) for row in connection.execute(query) if row.content}


def versions(connection: Connection, record_id: int) -> list[Version]:
    return [
        Version(*row)
        for row in connection.execute(select(t.version).where(_V.record_id == record_id).order_by(_V.number))
    ]


def version_of_run(
    connection: Connection, record_id: int, run_id: int, *, readable: bool = False
) -> Version | None:
    """The version that was current when this run ended."""
    query = (
        select(t.version)
        .where(_V.record_id == record_id, _V.run_id <= run_id)
        .order_by(_V.number.desc())
        .limit(1)
    )
    row = connection.execute(query.where(_V.fault.is_(None)) if readable else query).first()
    return Version(*row) if row else None


def oldest_readable(connection: Connection, record_id: int) -> Version | None:
    query = select(t.version).where(_V.record_id == record_id, _V.content.is_not(None))
    row = connection.execute(query.order_by(_V.number).limit(1)).first()
    return Version(*row) if row else None


def lost_to_pruning(connection: Connection, source_id: int, run_id: int) -> int:
    """How many records' state before this run is no longer known."""
    other = t.version.alias()
    earlier = select(other.c.number).where(
        other.c.record_id == _R.id, (other.c.run_id < run_id) | (other.c.number == 1)
    )
    return count(connection, source_id, changed_since(run_id), ~earlier.exists())


def prune(
    connection: Connection, source_id: int, keep: int, before: float | None, *, really: bool
) -> tuple[int, int]:
    """Count old versions and their bytes, and with `really` drop them.

    A quarantined or staged record keeps all its versions, because an old one may be in use.
    """
    chosen = [
        _R.id == _V.record_id,
        _R.source_id == source_id,
        _V.number <= _R.version - keep,
        ~QUARANTINED,
        ~PENDING,
    ]
    old: list[Any] = [select(_R.id).where(*chosen).exists()]
    if before is not None:
        old.append(_V.run_id.in_(select(t.run.c.id).where(t.run.c.started < before)))
    size = func.coalesce(func.length(_V.content), 0) + func.coalesce(func.length(_V.received), 0)
    number, total = connection.execute(select(func.count(), func.sum(size)).where(*old)).one()
    if really:
        connection.execute(delete(t.version).where(*old))
    return number, int(total or 0)


def shared_identifiers(connection: Connection, source_id: int) -> set[str]:
    query = select(t.shared_identifier.c.identifier).where(t.shared_identifier.c.source_id == source_id)
    return set(connection.execute(query).scalars())


def remember_shared(connection: Connection, source_id: int, identifier: str) -> None:
    upsert(connection, t.shared_identifier, [{"source_id": source_id, "identifier": identifier}])


def attachments(connection: Connection, ids: Iterable[int]) -> Iterator[Row]:
    return iter(
        connection.execute(select(t.attachment).where(among(connection, t.attachment.c.record_id, ids))).all()
    )


def attach(connection: Connection, record_id: int, files: dict[str, bytes]) -> None:
    rows = [
        {"record_id": record_id, "address": address, "content": compress(data)}
        for address, data in files.items()
    ]
    upsert(connection, t.attachment, rows)
