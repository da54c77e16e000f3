"""Work out which items need writing, and which changes must wait for the guard."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, Final

from sqlalchemy import select, update

from store import collections
from store import tables as t
from store.codec import decode_naming
from store.database import Connection, Row, among, chunks
from store.item_paths import Claim, Paths, Place, claim, local_id
from store.item_rows import ItemRows, Write
from store.packed import PackedItem, PackedRecord
from store.records import StoredRecord

_I: Final = t.item.c
_MOST_AT_ONCE: Final = 2000
# Maps a record again, with these local ids in place of the made ones.
Remap = Callable[[StoredRecord, dict[str, str]], PackedRecord]
Mapped = tuple[StoredRecord, PackedRecord]


@dataclass
class Written:
    staged: set[int]  # ids of records that were not written, because they would withdraw a delivered item
    # Record id, old path and new path of each object that its provider has given another URI.
    renamed: list[tuple[int, str, str]]
    placed: list[Mapped] = field(default_factory=list)  # the other records, mapped under their final paths


class ItemWriter:
    """Works inside the caller's transaction, which must end with `flush`."""

    def __init__(self, connection: Connection, source_id: int, run_id: int, remap: Remap) -> None:
        self._connection = connection
        self._source_id = source_id
        self._remap = remap
        self._rows = ItemRows(connection, source_id, run_id)
        self.written = 0
        self.rewritten_records: set[int] = set()
        self.withdrawn_paths: list[str] = []

    def write(
        self,
        batch: Sequence[Mapped],
        kept: Mapping[int, Mapping[str, str]],
        *,
        fresh: Set[int] = frozenset(),
        may_withdraw: bool = False,
        deliver_twins: bool = False,
    ) -> Written:
        """`kept` has, by record id and natural path, the earlier paths of the items that were recognised.

        `fresh` are the ids of records that have no items yet. With `may_withdraw`, nothing is staged.
        With `deliver_twins`, twins that were waiting for the end of the run are delivered where they can be.
        """
        rows = self._rows_by_record([record.id for record, _ in batch if record.id not in fresh])
        claims = [
            claim(record, packed, rows.get(record.id, ()), kept.get(record.id, {}))
            for record, packed in batch
        ]
        result = Written(
            staged=set() if may_withdraw else self._stage(claims),
            renamed=[(one.record.id, *pair) for one in claims if one.gone for pair in _renamed(one)],
        )
        claims = [one for one in claims if one.record.id not in result.staged]
        self.withdraw([row for one in claims for row in one.gone])
        spared = [row.id for one in claims for row in one.own.values() if row.at_risk]
        self._set_risk(_I.id, spared, at_risk=False)
        paths = Paths(self._connection, claims)
        writes = []
        for one in claims:
            places = paths.places(one)
            packed = self._mapped_at(places, one)
            result.placed.append((one.record, packed))
            for item in packed.items:
                place = places[item.natural]
                valid = _is_delivered(item, place, deliver_twins=deliver_twins)
                row = one.own.get(item.natural)
                if row is None or (row.digest, row.valid, row.twin_of) != (item.digest, valid, place.twin_of):
                    writes.append(Write(one.record.id, item, place.row, place.twin_of, valid=valid))
        described = [(r.id, packed) for r, packed in result.placed if packed.collections or r.id not in fresh]
        collections.set_described(self._connection, self._source_id, described)
        for part in chunks(writes, _MOST_AT_ONCE):
            self._rows.store(part)
        self.written += len(writes)
        self.rewritten_records.update(write.record_id for write in writes)
        return result

    def withdraw(self, rows: Sequence[Row]) -> None:
        if rows:
            self._rows.withdraw(rows)
            self.withdrawn_paths += [row.path for row in rows]
            self.written += len(rows)
            self.rewritten_records.update(row.record_id for row in rows)

    def put_at_risk(self, record_ids: Sequence[int]) -> None:
        """Mark these records' items as ones that a staged change would withdraw."""
        self._set_risk(_I.record_id, record_ids, at_risk=True)

    def spare(self, record_ids: Sequence[int]) -> None:
        self._set_risk(_I.record_id, record_ids, at_risk=False)

    def flush(self) -> None:
        self._rows.write_counts()

    def _rows_by_record(self, record_ids: Sequence[int]) -> dict[int, list[Row]]:
        found: dict[int, list[Row]] = {}
        query = select(t.item).where(among(self._connection, _I.record_id, record_ids))
        for row in self._connection.execute(query) if record_ids else ():
            found.setdefault(row.record_id, []).append(row)
        return found

    def _set_risk(self, column: Any, values: Sequence[int], *, at_risk: bool) -> None:
        if values:
            statement = update(t.item).where(among(self._connection, column, values))
            self._connection.execute(statement.values(at_risk=at_risk or None))

    def _stage(self, claims: Sequence[Claim]) -> set[int]:
        """Find the records that would lose a delivered item, and mark those items as at risk."""
        staged = set()
        at_risk: list[int] = []
        spared = []
        for one in claims:
            if rows := one.rows:
                sound = {item.natural for item in one.packed.items if item.sound}
                unsound = [row for natural, row in one.own.items() if natural not in sound]
                if losing := {row.id for row in (*unsound, *one.gone) if row.valid}:
                    staged.add(one.record.id)
                    at_risk += losing
                    spared += [row.id for row in rows if row.at_risk and row.id not in losing]
        self._set_risk(_I.id, at_risk, at_risk=True)
        self._set_risk(_I.id, spared, at_risk=False)
        return staged

    def _mapped_at(self, places: dict[str, Place], one: Claim) -> PackedRecord:
        """An item's id is in its layers, so a record is mapped again if a path is not the one expected."""
        if all(item.path == places[item.natural].path for item in one.packed.items):
            return one.packed
        ids = {local_id(natural): local_id(place.path) for natural, place in places.items()}
        return self._remap(one.record, ids)


def _is_delivered(item: PackedItem, place: Place, *, deliver_twins: bool) -> bool:
    if place.twin_of is None or not item.sound:
        return item.sound
    if item.named:
        return False  # Europeana would see two objects with one URI
    # A new twin waits for the end of the run: it may be the same object, which has moved to another record.
    row = place.row
    has_stopped_waiting = row is not None and row.record_id is not None and row.valid == row.sound
    return deliver_twins or has_stopped_waiting


def _renamed(one: Claim) -> list[tuple[str, str]]:
    """The old and new paths of EDM objects. Where a record has several, they are paired by title."""
    new = [item for item in one.packed.items if item.natural not in one.own]
    if not any(item.named for item in new) and not decode_naming(one.gone[0].naming).named:
        return []
    if len(new) == len(one.gone) == 1:
        return [(one.gone[0].path, new[0].natural)]
    by_title = {item.unpacked().columns.title: item.natural for item in new}
    return [(row.path, by_title.pop(row.title)) for row in one.gone if row.title in by_title]
