"""One transaction's changes to records, their versions and their items."""

import logging
from collections.abc import Iterable, Sequence
from typing import Final

from mapping.model import Problem
from stook.ingest.mapper import Mapper, Task
from stook.ingest.running import Running
from store import items, problems, records
from store.codec import decode_naming, decompress
from store.database import Connection, chunks
from store.item_writer import ItemWriter
from store.packed import PackedRecord
from store.records import StoredRecord, Version

log = logging.getLogger("stook")
MOST_LOGGED: Final = 20
_MAPPING_CODES: Final = ("record.unmappable", "record.no-items")


def stored_tasks(connection: Connection, batch: Sequence[StoredRecord]) -> dict[int, Task]:
    """By record id. A record that has never been readable has none."""
    ids = [record.id for record in batch]
    versions, twins = records.newest_readable(connection, ids), items.twin_ids(connection, ids)
    tasks = {
        record.id: Task(
            record.key, decompress(content), tuple(record.sets.split()), {}, twins.get(record.id, {})
        )
        for record in batch
        if record.id in versions and (content := versions[record.id].content)
    }
    for record_id, address, content in records.attachments(connection, tasks):
        tasks[record_id].attachments[address] = decompress(content)
    return tasks


class Writing:
    def __init__(self, run: Running, connection: Connection, mapper: Mapper) -> None:
        self.run, self.connection, self.mapper = run, connection, mapper
        self.fingerprint = mapper.recipe.fingerprint
        self.items = ItemWriter(connection, run.source.id, run.id, self._with_twin_ids)

    def _with_twin_ids(self, record: StoredRecord, twin_ids: dict[str, str]) -> PackedRecord:
        task = stored_tasks(self.connection, [record])[record.id]
        task.twin_ids = twin_ids
        return self.mapper.packed(task)

    def report(self, placed: Iterable[tuple[int | None, Problem]]) -> None:
        problems.add(
            self.connection, self.run.source.id, self.run.id, [(record, None, p) for record, p in placed]
        )

    def log_quarantine(self, key: str, reason: str) -> None:
        self.run.counts["logged"] += 1
        if self.run.counts["logged"] <= MOST_LOGGED:
            last = self.run.counts["logged"] == MOST_LOGGED
            log.warning("record.quarantined", extra={"record": key, "reason": reason, "last_logged": last})

    def new_version(
        self,
        record: StoredRecord,
        digest: bytes,
        content: bytes | None = None,
        received: bytes | None = None,
        fault: str | None = None,
    ) -> Version:
        record.version += 1
        record.digest, record.deleted = digest, not digest
        return Version(
            record.id,
            record.version,
            self.run.id,
            record.datestamp,
            record.sets,
            digest,
            content,
            received,
            fault,
        )

    def apply(
        self,
        batch: Sequence[tuple[StoredRecord, PackedRecord]],
        fresh: set[int],
        force: bool = False,
        unblock: bool = False,
    ) -> set[int]:
        """Write the items, and set the records' state for the caller to save. Returns the staged records."""
        problems.clear_records(self.connection, [r.id for r, _ in batch if r.id not in fresh], _MAPPING_CODES)
        staged = self.items.write([pair for pair in batch if not pair[1].fault], fresh, force, unblock)
        found = []
        for record, packed in batch:
            record.pending = "remap" if record.id in staged else None
            record.fingerprint = self.fingerprint
            record.fault = (
                record.fault if record.fault in ("fetch", "read") else "map" if packed.fault else None
            )
            if packed.fault:
                self.log_quarantine(record.key, packed.fault)
                found.append((record.id, Problem("record.unmappable", detail=packed.fault)))
            elif not packed.items:
                found.append((record.id, Problem("record.no-items")))
        # A quarantined record's earlier items stay in use.
        self.items.put_at_risk([r.id for r, packed in batch if packed.fault and r.id not in fresh], False)
        self.report(found)
        return staged

    def remap(self, batch: Sequence[StoredRecord], force: bool = False, unblock: bool = False) -> None:
        tasks = stored_tasks(self.connection, batch)
        self.apply(
            [(r, self.mapper.packed(tasks[r.id])) for r in batch if r.id in tasks], set(), force, unblock
        )
        for record in batch:
            if record.id not in tasks:
                record.pending, record.fingerprint = None, self.fingerprint
        records.save(self.connection, batch)

    def stage_deletion(self, ids: Sequence[int]) -> None:
        records.mark(self.connection, ids, pending="delete")
        self.items.put_at_risk(ids)

    def delete(self, batch: Sequence[StoredRecord]) -> None:
        self.items.write([(record, PackedRecord()) for record in batch], set(), force=True)
        records.add_versions(self.connection, [self.new_version(record, b"") for record in batch])
        for record in batch:
            record.pending = record.fault = None
        records.save(self.connection, batch)
        problems.clear_records(self.connection, [record.id for record in batch])

    def settle_twins(self, paths: Iterable[str] | None = None) -> None:
        """Give each contested id to a valid object with the smallest record key, whichever came first."""
        released, winners, others = [], set(), set()
        for path, rows in items.twin_groups(self.connection, self.run.source.id, paths).items():
            winner = min(rows, key=lambda row: (not row.sound, row.record))
            if winner.path != path:
                released += [row for row in rows if row.path in (path, winner.path)]
                winners.add(winner.record_id)
            others |= {
                row.record_id
                for row in rows
                if row is not winner
                and (
                    row.path == path or (row.sound and not row.valid and not decode_naming(row.naming).named)
                )
            }
        self.items.withdraw(released)
        for ids in (winners, others):
            for part in chunks(sorted(ids), 200):
                # A staged record waits for its turn: writing it now would withdraw what the guard holds.
                self.remap(
                    [r for r in records.by_ids(self.connection, part) if r.pending != "delete"], unblock=True
                )
