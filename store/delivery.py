"""What the OAI-PMH repository lists: every item that was ever delivered, by datestamp."""

from dataclasses import dataclass
from typing import Any, Final

from sqlalchemy import func, select, update

from mapping.model import ItemKind
from store import items, owed, records, sources
from store import tables as t
from store.database import Connection, Row, among, now, storable
from store.states import Exposure, Owed

_I: Final = t.item.c
_ROWS: Final = items.ROWS.add_columns(
    t.source.c.location, records.IDENTIFIER.label("identifier"), t.record.c.datestamp
).where(_I.stamp.is_not(None), t.source.c.exposure != Exposure.NEVER)


@dataclass(frozen=True)
class Selection:
    """Which items a list asks for."""

    since: int | None = None
    until: int | None = None
    source_id: int | None = None
    collection_id: int | None = None
    in_any: bool = False  # in some collection, or itself one

    def conditions(self) -> list[Any]:
        found = items.stamped(self.since, self.until)
        if self.source_id is not None:
            found.append(_I.source_id == self.source_id)
        if self.collection_id is not None:
            found.append(items.in_collection(self.collection_id))
        if self.in_any:
            found.append(
                select(t.member.c.item_id).where(t.member.c.item_id == _I.id).exists()
                | (_I.kind == ItemKind.COLLECTION)
            )
        return found


def is_deleted(row: Row) -> bool:
    """Whether harvesters are told that this item, which they may have got before, is deleted."""
    return not row.valid or row.exposure != Exposure.ON


def header(connection: Connection, path: str) -> Row | None:
    return connection.execute(_ROWS.where(_I.path == storable(path))).first()


def again(connection: Connection, item_id: int) -> list[Row]:
    """The row of an item that has been sent already, for a last page that would otherwise be empty."""
    return list(connection.execute(_ROWS.where(_I.id == item_id)))


def source_id(connection: Connection, name: str) -> int:
    """The id of the source with this name, or 0. A removed source counts: its set still lists deletions."""
    return connection.execute(select(t.source.c.id).where(t.source.c.name == name)).scalar() or 0


def earliest(connection: Connection) -> float:
    """A time that no datestamp precedes: when the oldest source was added."""
    return float(connection.execute(select(func.min(t.source.c.created))).scalar() or 0)


def page(connection: Connection, selection: Selection, after: tuple[int, int], limit: int) -> list[Row]:
    """The items that follow `after`, in order of datestamp and id.

    A change moves an item to the end, so a walk can repeat an item but not skip one.
    """
    chosen = _ROWS.where(*selection.conditions())
    # Two seeks: SQLite would use only the first half of a row comparison, and scan one second's items.
    rest = chosen.where(_I.stamp == after[0], _I.id > after[1]).order_by(_I.id).limit(limit)
    rows = list(connection.execute(rest))
    later = chosen.where(_I.stamp > after[0]).order_by(_I.stamp, _I.id).limit(limit - len(rows))
    return rows + list(connection.execute(later)) if len(rows) < limit else rows


def size(connection: Connection, selection: Selection) -> int:
    shown = select(t.source.c.id).where(t.source.c.exposure != Exposure.NEVER)
    query = select(func.count()).select_from(t.item).where(_I.stamp.is_not(None), _I.source_id.in_(shown))
    return connection.execute(query.where(*selection.conditions())).scalar_one()


def collection_names(connection: Connection, ids: list[int]) -> dict[int, list[str]]:
    query = select(t.member.c.item_id, t.collection.c.name).join(
        t.collection, t.collection.c.id == t.member.c.collection_id
    )
    found: dict[int, list[str]] = {}
    for item_id, name in sorted(connection.execute(query.where(among(connection, t.member.c.item_id, ids)))):
        found.setdefault(item_id, []).append(name)
    return found


def expose(connection: Connection, source_id: int, exposure: Exposure) -> None:
    """Publish a source or stop that. `stamp_if_owed` must follow, in a transaction of its own."""
    sources.change(connection, source_id, exposure=exposure)
    owed.note(connection, source_id, Owed.STAMPS)


def stamp_if_owed(connection: Connection, source_id: int) -> None:
    """Stamp the valid items of a source that was published or unpublished, so that harvesters notice."""
    if owed.strike(connection, source_id, Owed.STAMPS):
        statement = update(t.item).where(_I.source_id == source_id, _I.valid)
        connection.execute(statement.values(stamp=int(now(connection))))
