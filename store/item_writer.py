"""Work out which items need writing, under which ids, and which changes must wait for the guard."""

from collections.abc import Callable, Iterable, Sequence, Set
from typing import Any, Final

from sqlalchemy import select, update

from mapping.ids import short_hash
from store import collections
from store import tables as t
from store.database import Connection, Row, among, chunks
from store.item_rows import ItemRows, Write
from store.packed import PackedItem, PackedRecord
from store.records import StoredRecord

_I: Final = t.item.c
_MOST_AT_ONCE: Final = 2000
# Maps a record again, with other local ids for those of its items that are twins.
Remap = Callable[[StoredRecord, dict[str, str]], PackedRecord]
Mapped = tuple[StoredRecord, PackedRecord]
# A record's stored items, by the path that each would have if it were no twin.
OwnRows = dict[str, Row]
# The row at each wanted path: a live item or a tombstone. None for a path that this batch has taken.
Holders = dict[str, Row | None]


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
        *,
        fresh: Set[int] = frozenset(),
        may_withdraw: bool = False,
        deliver_twins: bool = False,
    ) -> set[int]:
        """Returns the ids of the records that were only staged, because they would withdraw a delivered item.

        `fresh` are the ids of records that have no items yet. With `may_withdraw`, nothing is staged.
        With `deliver_twins`, twins that were waiting for the end of the run are delivered where they can be.
        """
        own: dict[int, OwnRows] = {record.id: {} for record, _ in batch}
        for row in self._select(_I.record_id, own.keys() - fresh):
            own[row.record_id][row.twin_of or row.path] = row
        staged = set() if may_withdraw else self._stage(batch, own)
        batch = [(record, packed) for record, packed in batch if record.id not in staged]
        self._withdraw_missing(batch, own)
        holders = self._holders(batch, own)
        writes = []
        described = []
        for record, first_mapping in batch:
            packed = self._with_free_paths(record, first_mapping, own[record.id], holders)
            if packed.collections or record.id not in fresh:
                described.append((record.id, packed))
            for item in packed.items:
                row = own[record.id].get(item.natural)
                valid = _is_delivered(item, row, deliver_twins=deliver_twins)
                if row is None or row.digest != item.digest or row.valid != valid:
                    writes.append(Write(record.id, item, row or holders.get(item.path), valid=valid))
                holders[item.path] = None
        collections.set_described(self._connection, self._source_id, described)
        for part in chunks(writes, _MOST_AT_ONCE):
            self._rows.store(part)
        self.written += len(writes)
        self.rewritten_records.update(write.record_id for write in writes)
        return staged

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

    def _select(self, column: Any, values: Iterable[Any]) -> Sequence[Row]:
        wanted = list(values)
        if not wanted:
            return ()
        return self._connection.execute(select(t.item).where(among(self._connection, column, wanted))).all()

    def _set_risk(self, column: Any, values: Sequence[int], *, at_risk: bool) -> None:
        if values:
            statement = update(t.item).where(among(self._connection, column, values))
            self._connection.execute(statement.values(at_risk=at_risk or None))

    def _stage(self, batch: Sequence[Mapped], own: dict[int, OwnRows]) -> set[int]:
        """Find the records that would lose a delivered item, and mark those items as at risk."""
        staged = set()
        at_risk: list[int] = []
        spared = []
        for record, packed in batch:
            if rows := own[record.id]:
                sound = {item.natural for item in packed.items if item.sound}
                losing = {row.id for natural, row in rows.items() if row.valid and natural not in sound}
                if losing:
                    staged.add(record.id)
                    at_risk += losing
                    spared += [row.id for row in rows.values() if row.at_risk and row.id not in losing]
        self._set_risk(_I.id, at_risk, at_risk=True)
        self._set_risk(_I.id, spared, at_risk=False)
        return staged

    def _withdraw_missing(self, batch: Sequence[Mapped], own: dict[int, OwnRows]) -> None:
        """Withdraw the items that their records no longer give. The others are no longer at risk."""
        gone = []
        spared = []
        for record, packed in batch:
            if rows := own[record.id]:
                kept = {item.natural for item in packed.items}
                gone += [row for natural, row in rows.items() if natural not in kept]
                spared += [row.id for row in rows.values() if row.at_risk]
        self.withdraw(gone)
        self._set_risk(_I.id, spared, at_risk=False)

    def _holders(self, batch: Sequence[Mapped], own: dict[int, OwnRows]) -> Holders:
        wanted = (
            item.natural
            for record, packed in batch
            for item in packed.items
            if item.natural not in own[record.id]
        )
        return {row.path: row for row in self._select(_I.path, wanted)}

    def _with_free_paths(
        self, record: StoredRecord, packed: PackedRecord, own: OwnRows, holders: Holders
    ) -> PackedRecord:
        """An item keeps the path that it has. A new one whose path is taken becomes a twin, with a suffix."""
        paths = {}
        new_twins = []
        for item in packed.items:
            natural = item.natural
            if natural in own:
                paths[natural] = own[natural].path
            elif _is_taken(natural, holders):
                paths[natural] = f"{natural}_{short_hash(record.key, natural)}"
                new_twins.append(paths[natural])
            else:
                paths[natural] = natural
        holders |= {row.path: row for row in self._select(_I.path, new_twins)}
        if all(item.path == paths[item.natural] for item in packed.items):
            return packed
        twin_ids = {_local_id(natural): _local_id(path) for natural, path in paths.items() if natural != path}
        return self._remap(record, twin_ids)


def _is_taken(path: str, holders: Holders) -> bool:
    """A tombstone does not hold its path."""
    if path not in holders:
        return False
    holder = holders[path]
    return holder is None or holder.record_id is not None


def _is_delivered(item: PackedItem, row: Row | None, *, deliver_twins: bool) -> bool:
    if not item.is_twin or not item.sound:
        return item.sound
    if item.named:
        return False  # Europeana would see two objects with one URI
    # A new twin waits for the end of the run: it may be the same object, which has moved to another record.
    has_stopped_waiting = row is not None and row.valid == row.sound
    return deliver_twins or has_stopped_waiting


def _local_id(path: str) -> str:
    return path.partition("/")[2]
