"""Which path each of a record's items gets: the one that it has, the one that it wants, or a twin's."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import select

from mapping.ids import short_hash
from store import tables as t
from store.database import Connection, Row, among
from store.packed import PackedItem, PackedRecord
from store.records import StoredRecord


def local_id(path: str) -> str:
    return path.partition("/")[2]


@dataclass(slots=True)
class Claim:
    """A record's items beside its stored rows. Items are told by their natural paths."""

    record: StoredRecord
    packed: PackedRecord
    kept: Mapping[str, str]  # the earlier path of each item that was recognised
    own: dict[str, Row]  # the row of each item that has one
    gone: list[Row]  # the rows that no item has

    @property
    def rows(self) -> list[Row]:
        return [*self.own.values(), *self.gone]

    def wanted(self, item: PackedItem) -> str:
        row = self.own.get(item.natural)
        return str(row.path) if row else self.kept.get(item.natural, item.natural)


def claim(record: StoredRecord, packed: PackedRecord, rows: Sequence[Row], kept: Mapping[str, str]) -> Claim:
    if not rows:
        return Claim(record, packed, kept, {}, [])
    unclaimed = {row.path: row for row in rows}
    own = {natural: unclaimed.pop(path) for natural, path in kept.items() if path in unclaimed}
    by_natural = {row.twin_of or row.path: row for row in unclaimed.values()}
    for item in packed.items:
        if item.natural not in kept and (row := by_natural.get(item.natural)):
            own[item.natural] = unclaimed.pop(row.path)
    return Claim(record, packed, kept, own, list(unclaimed.values()))


class Place(NamedTuple):
    path: str
    twin_of: str | None  # the path that it wants, if another item holds that
    row: Row | None  # the row to rewrite, or the tombstone to take over


class Paths:
    """Gives out the paths for one batch. The rows that are gone must have been withdrawn."""

    def __init__(self, connection: Connection, claims: Iterable[Claim]) -> None:
        self._connection = connection
        self._given: set[str] = set()
        wanted = [
            one.wanted(item) for one in claims for item in one.packed.items if item.natural not in one.own
        ]
        self._rows = self._rows_at(wanted)

    def _rows_at(self, paths: Sequence[str]) -> dict[str, Row]:
        if not paths:
            return {}  # as for nearly every record's twins; building the query would cost more than its rows
        query = select(t.item).where(among(self._connection, t.item.c.path, paths))
        return {row.path: row for row in self._connection.execute(query)}

    def _is_taken(self, path: str) -> bool:
        """A tombstone does not hold its path."""
        return path in self._given or (path in self._rows and self._rows[path].record_id is not None)

    def places(self, claim: Claim) -> dict[str, Place]:
        """An item keeps the path that it has. A new one whose path is taken becomes a twin, with a suffix."""
        places = {}
        twins = []
        items = claim.packed.items
        # An item that comes back has the better right to a path.
        for item in sorted(items, key=lambda item: item.natural not in claim.kept) if claim.kept else items:
            path = claim.wanted(item)
            if row := claim.own.get(item.natural):
                places[item.natural] = Place(path, _still_twin_of(item, row), row)
            elif self._is_taken(path):
                twins.append((item.natural, path, f"{path}_{short_hash(claim.record.key, path)}"))
            else:
                places[item.natural] = self._give(path, None)
        self._rows |= self._rows_at([suffixed for _, _, suffixed in twins])
        for natural, path, suffixed in twins:
            places[natural] = self._give(self._first_free(suffixed), path)
        return places

    def _first_free(self, path: str) -> str:
        while self._is_taken(path):
            path = f"{path.rpartition('_')[0]}_{short_hash(path)}"
            self._rows |= self._rows_at([path])
        return path

    def _give(self, path: str, twin_of: str | None) -> Place:
        self._given.add(path)
        return Place(path, twin_of, self._rows.get(path))


def _still_twin_of(item: PackedItem, row: Row) -> str | None:
    """A twin that has been given its suffix for good is one only while the same id is made for it."""
    is_waiting = row.sound and not row.valid
    twin_of: str | None = row.twin_of
    return twin_of if is_waiting or twin_of == item.natural else None
