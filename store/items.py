"""Reading items and their layers."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Final

from sqlalchemy import func, select

from mapping.model import Item, ItemKind, Layer, LayerName
from store import tables as t
from store.codec import decode_layer, decode_naming
from store.database import Connection, Row, among, storable
from store.states import Exposure, Staged

I: Final = t.item.c  # noqa: E741
LIVE: Final = I.record_id.is_not(None)
ROWS: Final = (
    select(t.item, t.source.c.name.label("source"), t.source.c.exposure, t.record.c.key.label("record"))
    .select_from(t.item)
    .join(t.source, t.source.c.id == I.source_id)
    .outerjoin(t.record, t.record.c.id == I.record_id)
)
PUBLISHED: Final = I.source_id.in_(
    select(t.source.c.id).where(t.source.c.exposure == Exposure.ON).correlate(None)
)
PUBLIC: Final = I.valid & PUBLISHED
# The column `valid` means "delivered". This is what an operator means by the word.
PASSES_VALIDATION: Final = I.valid | I.kept_back.is_not(None)
COUNTED: Final = LIVE & (I.kind == ItemKind.ITEM)
EXPORTED: Final = LIVE & (I.kind != ItemKind.CONTEXT)


def by_path(connection: Connection, path: str) -> Row | None:
    return connection.execute(ROWS.where(I.path == storable(path))).first()


def by_paths(connection: Connection, paths: Iterable[str]) -> dict[str, Row]:
    query = ROWS.where(among(connection, I.path, map(storable, paths)), LIVE)
    return {row.path: row for row in connection.execute(query)}


def by_ids(connection: Connection, ids: Sequence[int]) -> list[Row]:
    """The rows of these items, in the order given."""
    found = {row.id: row for row in connection.execute(ROWS.where(among(connection, I.id, ids)))}
    return [found[item_id] for item_id in ids if item_id in found]


def source_in_dataset(connection: Connection, dataset: str) -> str | None:
    """The name of the source that has live items in this dataset."""
    within = (I.path > f"{dataset}/", I.path < f"{dataset}0")  # "0" is the character after "/"
    row = connection.execute(ROWS.where(*within, LIVE).limit(1)).first()
    return row.source if row else None


def has_valid(connection: Connection, source_id: int) -> bool:
    query = select(I.id).where(I.source_id == source_id, I.stamp.is_not(None), I.valid, EXPORTED)
    return connection.execute(query.limit(1)).first() is not None


def of_records(connection: Connection, ids: Iterable[int], limit: int | None = None) -> list[Row]:
    return list(
        connection.execute(ROWS.where(among(connection, I.record_id, ids)).order_by(I.id).limit(limit))
    )


def spread(connection: Connection, source_id: int, step: int, limit: int) -> list[Row]:
    """About one in `step` of a source's items, from all parts of it."""
    # The ids are taken from an index first, since the other conditions would have every row read.
    ids = connection.execute(select(I.id).where(I.source_id == source_id, I.id % step == 0)).scalars().all()
    query = ROWS.where(among(connection, I.id, ids), COUNTED)
    return list(connection.execute(query.order_by(I.path).limit(limit)))


def walk(
    connection: Connection, *conditions: Any, source_id: int | None = None, after: str = "", size: int = 500
) -> Iterator[list[Row]]:
    """The items that meet the conditions, in order of path and in batches, so that memory stays constant."""
    after = storable(after)
    within = []
    if source_id is not None:
        # Its paths lie together, so a small source in a large store is not a walk through all.
        first, last = connection.execute(
            select(func.min(I.path), func.max(I.path)).where(I.source_id == source_id)
        ).one()
        after = max(after, (first or "")[:-1])
        within = [I.path <= (last or ""), in_source(source_id)]
    while rows := connection.execute(
        ROWS.where(I.path > after, *within, *conditions).order_by(I.path).limit(size)
    ).all():
        yield list(rows)
        after = rows[-1].path


def in_source(source_id: Any) -> Any:
    # "+ 0" makes SQLite use the index of paths. With the index of sources, it would sort all of a
    # source's items for every batch.
    return I.source_id + 0 == source_id


def in_collection(collection_id: int) -> Any:
    return (
        select(t.member.c.item_id)
        .where(t.member.c.collection_id == collection_id, t.member.c.item_id == I.id)
        .exists()
    )


def stamped(since: float | None, until: float | None) -> list[Any]:
    """The conditions for an item's datestamp to lie in this range. None is an open end."""
    conditions = []
    if since is not None:
        conditions.append(I.stamp >= since)
    if until is not None:
        conditions.append(I.stamp <= until)
    return conditions


def load(connection: Connection, rows: Sequence[Row], *, with_europeana: bool = True) -> list[Item]:
    """The live items of these rows. Use a snapshot, or a row may lose its layers on the way."""
    layers: dict[int, dict[str, Layer]] = {}
    query = select(t.layer).where(among(connection, t.layer.c.item_id, [row.id for row in rows]))
    if not with_europeana:
        query = query.where(t.layer.c.layer != LayerName.EUROPEANA)
    for item_id, name, statements in connection.execute(query).all():
        layers.setdefault(item_id, {})[name] = decode_layer(statements)
    return [
        Item(
            decode_naming(row.naming),
            row.path.partition("/")[2],
            layers[row.id]["provider"],
            layers[row.id].get("aggregator") or Layer(),
            layers[row.id].get("europeana") or Layer(),
            kind=ItemKind(row.kind),
            valid=bool(row.valid or row.kept_back),
            kept_back=bool(row.kept_back),
            metadata_tier=row.metadata_tier or "0",
            content_tier=row.content_tier,
        )
        for row in rows
    ]


def count_of_records(connection: Connection, source_id: int, condition: Any) -> int:
    query = select(func.count()).select_from(t.record).join(t.item, I.record_id == t.record.c.id)
    return connection.execute(
        query.where(t.record.c.source_id == source_id, condition, I.kind == ItemKind.ITEM)
    ).scalar_one()


def _at_risk(source_id: int) -> tuple[Any, ...]:
    """The conditions for a delivered item that a staged change would withdraw.

    An item whose id a sound twin is waiting for is not among them: its object has moved to another record.
    """
    twin = t.item.alias()
    is_waiting = twin.c.sound & ~twin.c.valid & twin.c.at_risk.is_(None)
    successor = select(twin.c.id).where(twin.c.twin_of == I.path, is_waiting)
    return I.at_risk.is_not(None), I.source_id == source_id, I.valid, ~successor.exists()


def count_at_risk(connection: Connection, source_id: int, *, with_deletions: bool) -> int:
    query = select(func.count()).select_from(t.item).where(*_at_risk(source_id))
    if not with_deletions:
        query = query.join(t.record, t.record.c.id == I.record_id).where(t.record.c.pending != Staged.DELETE)
    return connection.execute(query).scalar_one()


def at_risk(connection: Connection, source_id: int, limit: int | None, offset: int = 0) -> list[Row]:
    """The delivered items that the staged changes would withdraw."""
    query = ROWS.add_columns(t.record.c.pending).where(*_at_risk(source_id))
    return list(connection.execute(query.order_by(I.id).limit(limit).offset(offset)))


def twin_groups(
    connection: Connection, source_id: int, paths: Iterable[str] | None = None
) -> dict[str, list[Row]]:
    """For each contested path, the live rows that want it: its holder and its twins."""
    query = ROWS.where(I.twin_of.is_not(None), in_source(source_id))
    groups: dict[str, list[Row]] = {}
    for row in connection.execute(
        query if paths is None else query.where(among(connection, I.twin_of, paths))
    ):
        groups.setdefault(row.twin_of, []).append(row)
    for path, row in by_paths(connection, groups).items():
        groups[path].append(row)
    return groups


def twin_ids(connection: Connection, record_ids: Iterable[int]) -> dict[int, dict[str, str]]:
    """For each of these records' twins, the local id that it wants and the one that it has."""
    query = select(I.record_id, I.twin_of, I.path).where(
        I.twin_of.is_not(None), among(connection, I.record_id, record_ids)
    )
    found: dict[int, dict[str, str]] = {}
    for record_id, natural, path in connection.execute(query):
        found.setdefault(record_id, {})[natural.partition("/")[2]] = path.partition("/")[2]
    return found
