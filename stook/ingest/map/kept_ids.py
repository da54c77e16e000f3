"""Find the ids that mapped records' items have had, and note those that they get."""

from collections.abc import Sequence, Set

from msgspec.structs import replace

from mapping.recognition import KnownId, is_told_by_key_alone, recognise
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.tasks import Task
from store import items, known_ids, records
from store.codec import Corrupt, decode_naming, decompress
from store.database import Connection, Row
from store.item_paths import local_id
from store.item_writer import Mapped
from store.packed import PackedRecord
from store.records import StoredRecord


class KeptIds:
    """For one batch. It only reads the store until `note` is called."""

    def __init__(
        self, connection: Connection, mapper: Mapper, batch: Sequence[Mapped], fresh: Set[int] = frozenset()
    ) -> None:
        self._connection = connection
        self._dataset = mapper.dataset
        stored = [
            (r, packed) for r, packed in batch if r.id not in fresh and any(i.described for i in packed.items)
        ]
        self._known = known_ids.of_records(connection, [record.id for record, _ in stored])
        self._learnt = learn(connection, mapper, [pair for pair in stored if pair[0].id not in self._known])
        for record_id, known in self._learnt:
            self._known[record_id].append(known)
        self._recognised = {record.id: self._recognise(record, packed) for record, packed in stored}

    def _recognise(self, record: StoredRecord, packed: PackedRecord) -> dict[str, KnownId]:
        def is_anothers(made: str) -> bool:
            row = items.by_path(self._connection, f"{self._dataset}/{made}")
            return row is not None and row.record_id != record.id

        objects = [item.described for item in packed.items if item.described]
        return recognise(self._known[record.id], objects, is_anothers)

    def paths(self) -> dict[int, dict[str, str]]:
        """By record id and natural path, the earlier path of each item that is recognised."""
        dataset = self._dataset
        return {
            record_id: {f"{dataset}/{made}": f"{dataset}/{known.local_id}" for made, known in found.items()}
            for record_id, found in self._recognised.items()
        }

    def note(self, placed: Sequence[Mapped], run_id: int) -> None:
        """Store the ids under which these records' items were written."""
        added = list(self._learnt)
        changed = []
        for record, packed in placed:
            now_known = self._now_known(record, packed, run_id)
            for old in self._known.get(record.id, ()) if now_known else ():
                new = now_known.pop(old.described.made, None) or replace(old, latest=False)
                if new != old:
                    changed.append((record.id, new))
            added += [(record.id, new) for new in now_known.values()]
        known_ids.add(self._connection, added)
        known_ids.replace(self._connection, changed)

    def _now_known(self, record: StoredRecord, packed: PackedRecord, run_id: int) -> dict[str, KnownId]:
        recognised = self._recognised.get(record.id, {})
        found = {}
        for item in packed.items:
            if described := item.described:
                known = KnownId(described, local_id(item.path), latest=True, run_id=run_id)
                old = recognised.get(described.made)
                if old and old.local_id == known.local_id and not is_told_by_key_alone(described, old):
                    known.run_id = old.run_id
                found[described.made] = known
        return found


def learn(
    connection: Connection, mapper: Mapper, batch: Sequence[tuple[StoredRecord, PackedRecord | None]]
) -> list[tuple[int, KnownId]]:
    """The first release noted no clues, so they are read from the version that the items were made from.

    Each record may come with the mapping of its current version. Each result has the id of its record.
    """
    rows: dict[int, list[Row]] = {record.id: [] for record, _ in batch}
    for row in items.of_records(connection, rows) if batch else ():
        if not decode_naming(row.naming).named:
            rows[row.record_id].append(row)
    found = []
    for record, current in batch:
        if own := rows[record.id]:
            ids = {local_id(row.twin_of or row.path): local_id(row.path) for row in own}
            written_by = max(row.run_id for row in own)
            for item in _mapped_as_of(connection, mapper, record, written_by, current).items:
                if item.described and item.described.made in ids:
                    known = KnownId(item.described, ids[item.described.made], latest=True, run_id=0)
                    found.append((record.id, known))
    return found


def _mapped_as_of(
    connection: Connection, mapper: Mapper, record: StoredRecord, run_id: int, current: PackedRecord | None
) -> PackedRecord:
    version = records.version_of_run(connection, record.id, run_id, readable=True)
    version = version or records.oldest_readable(connection, record.id)  # the other was pruned
    if version is None or version.content is None:
        return PackedRecord()
    if current and version.number == record.version:
        return current
    try:
        return mapper.packed(Task(record.key, decompress(version.content)))
    except Corrupt:
        return PackedRecord()  # its items are then told by their made ids alone
