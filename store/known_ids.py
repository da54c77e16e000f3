"""The ids that each record's objects have had, with the clues by which they are recognised."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Final

from msgspec import DecodeError
from sqlalchemy import bindparam, delete, select

from mapping.clues import Clues, pack_clues, unpack_clues
from mapping.recognition import Described, KnownId
from store import tables as t
from store.database import Connection, Row, among, insert_rows

_K: Final = t.known_id.c
_I: Final = t.item.c
_R: Final = t.record.c
_NO_CLUES: Final = Clues(is_top=False, links=(), title=0, dated_place=0)


def from_row(row: Row) -> KnownId:
    try:
        clues = unpack_clues(row.clues)
    except DecodeError:
        clues = _NO_CLUES  # its made id still tells the object, and the next mapping notes new clues
    return KnownId(Described(row.made, row.scheme, clues), row.local_id, row.latest, row.run_id)


def of_records(connection: Connection, record_ids: Sequence[int]) -> dict[int, list[KnownId]]:
    found: dict[int, list[KnownId]] = defaultdict(list)
    query = select(t.known_id).where(among(connection, _K.record_id, record_ids)).order_by(_K.made)
    for row in connection.execute(query) if record_ids else ():
        found[row.record_id].append(from_row(row))
    return found


def unlike_made(connection: Connection, record_ids: Iterable[int]) -> dict[int, dict[str, str]]:
    """For each record, the made ids of those of its objects that have another, and that other."""
    query = select(_K.record_id, _K.made, _K.local_id).where(
        among(connection, _K.record_id, record_ids), _K.made != _K.local_id
    )
    found: dict[int, dict[str, str]] = defaultdict(dict)
    for record_id, made, local_id in connection.execute(query):
        found[record_id][made] = local_id
    return found


def add(connection: Connection, rows: Sequence[tuple[int, KnownId]]) -> None:
    """Each row has the id of its record."""
    values = [
        (
            record_id,
            k.described.made,
            k.local_id,
            k.described.scheme,
            pack_clues(k.described.clues),
            k.latest,
            k.run_id,
        )
        for record_id, k in rows
    ]
    insert_rows(connection, "known_id", "record_id made local_id scheme clues latest run_id", values)


def replace(connection: Connection, rows: Sequence[tuple[int, KnownId]]) -> None:
    if rows:
        statement = delete(t.known_id).where(_K.record_id == bindparam("record"), _K.made == bindparam("key"))
        connection.execute(
            statement, [{"record": record_id, "key": k.described.made} for record_id, k in rows]
        )
        add(connection, rows)


def forget_since(connection: Connection, record_id: int, run_id: int) -> None:
    """Forget the ids that the record's objects were given by this run or a later one."""
    connection.execute(delete(t.known_id).where(_K.record_id == record_id, _K.run_id >= run_id))


def reassign(connection: Connection, changes: dict[int, dict[str, str | None]], run_id: int) -> None:
    """By record and local id: the id that the object is to have instead, or None for its made one."""
    known = of_records(connection, list(changes))
    connection.execute(delete(t.known_id).where(among(connection, _K.record_id, changes)))
    rows = []
    for record_id, new_ids in changes.items():
        for one in known[record_id]:
            if one.local_id not in new_ids:
                rows.append((record_id, one))
            elif new_id := new_ids[one.local_id]:
                rows.append((record_id, KnownId(one.described, new_id, one.latest, run_id)))
    add(connection, rows)


def given_since(connection: Connection, record_ids: Iterable[int], run_id: int) -> dict[tuple[int, str], str]:
    """By record and local id, the made id of each object that got its id from this run or a later one."""
    query = select(_K.record_id, _K.local_id, _K.made).where(
        among(connection, _K.record_id, record_ids), _K.latest, _K.run_id >= run_id
    )
    return {(record_id, local_id): made for record_id, local_id, made in connection.execute(query)}


def _with_items(source_id: int, dataset: str) -> Any:
    return (
        select(t.known_id, _R.seen_run, _R.pending, _I.at_risk)
        .select_from(t.record)
        .join(t.known_id, _K.record_id == _R.id)
        .outerjoin(t.item, _I.path == f"{dataset}/" + _K.local_id)
        .where(_R.source_id == source_id)
    )


def leaving(connection: Connection, source_id: int, dataset: str) -> Sequence[Row]:
    """The known ids whose items are withdrawn, or would be by a staged change."""
    if connection.execute(select(_K.record_id).limit(1)).first() is None:
        return []
    is_at_risk = (_I.record_id == _K.record_id) & _I.at_risk.is_not(None)
    return connection.execute(
        _with_items(source_id, dataset).where(_I.record_id.is_(None) | is_at_risk)
    ).all()


def staying(connection: Connection, source_id: int, dataset: str, since_run: int = 0) -> Iterator[Row]:
    """The known ids of the other items, if they were given by this run or a later one. Use a snapshot."""
    query = _with_items(source_id, dataset).where(
        _K.latest, _K.run_id >= since_run, _I.record_id == _K.record_id, _I.at_risk.is_(None)
    )
    return iter(connection.execute(query.execution_options(yield_per=2000)))


def prune(connection: Connection, source_id: int) -> None:
    """Drop the earlier descriptions of objects, where no old version is left that could bring them back."""
    newer = t.known_id.alias()
    has_a_newer = select(newer.c.local_id).where(newer.c.record_id == _K.record_id, newer.c.latest)
    old_versions = select(t.version.c.number).where(
        t.version.c.record_id == _R.id, t.version.c.number < _R.version
    )
    pruned = select(_R.id).where(_R.source_id == source_id, ~old_versions.exists())
    connection.execute(
        delete(t.known_id).where(~_K.latest, _K.record_id.in_(pruned), _K.local_id.in_(has_a_newer))
    )
