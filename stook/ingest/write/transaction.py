"""One transaction's changes to records, their versions and their items."""

from collections.abc import Iterable, Sequence, Set
from typing import Final

from mapping.model import Problem
from stook.ingest.map.kept_ids import KeptIds
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.tasks import stored_tasks
from stook.ingest.run.active import ActiveRun
from store import problems, records
from store.database import Connection
from store.item_writer import ItemWriter
from store.packed import PackedRecord
from store.problems import ID_CHANGED
from store.records import StoredRecord, Version
from store.states import Fault, Staged

_MAPPING_CODES: Final = ("record.unmappable", "record.no-items")
# A problem, with the id of its record or None for one of the list.
PlacedProblem = tuple[int | None, Problem]


class Transaction:
    def __init__(self, run: ActiveRun, connection: Connection, mapper: Mapper, fingerprint: str) -> None:
        self.run = run
        self.connection = connection
        self.mapper = mapper
        self.fingerprint = fingerprint
        self.items = ItemWriter(connection, run.source.id, run.id, self._map_with_ids)

    def _map_with_ids(self, record: StoredRecord, ids: dict[str, str]) -> PackedRecord:
        task = stored_tasks(self.connection, [record])[record.id]
        task.ids = ids
        return self.mapper.packed(task)

    def report(self, placed: Iterable[PlacedProblem]) -> None:
        rows = [(record_id, None, problem) for record_id, problem in placed]
        problems.add(self.connection, self.run.source.id, self.run.id, rows)

    def next_version(
        self,
        record: StoredRecord,
        digest: bytes,
        content: bytes | None = None,
        received: bytes | None = None,
        fault: str | None = None,
    ) -> Version:
        """Moves `record` on to a new version; the caller stores both. An empty digest is a deletion."""
        record.version += 1
        record.digest = digest
        record.deleted = not digest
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

    def write_items(
        self,
        batch: Sequence[tuple[StoredRecord, PackedRecord]],
        *,
        fresh: Set[int] = frozenset(),
        may_withdraw: bool = False,
        deliver_twins: bool = False,
    ) -> set[int]:
        """Write what was mapped, and update the records, which the caller then saves.

        Returns the ids of the records that were only staged. `ItemWriter.write` explains the options.
        """
        earlier = [record.id for record, _ in batch if record.id not in fresh]
        problems.clear_records(self.connection, earlier, _MAPPING_CODES)
        mapped = [(record, packed) for record, packed in batch if not packed.fault]
        kept = KeptIds(self.connection, self.mapper, mapped, fresh)
        written = self.items.write(
            mapped, kept.paths(), fresh=fresh, may_withdraw=may_withdraw, deliver_twins=deliver_twins
        )
        kept.note(written.placed, self.run.id)
        staged = written.staged
        # A staged change of id was reported then. It is reported anew if it still holds.
        problems.clear_records(self.connection, [r.id for r, _ in mapped if r.pending], [ID_CHANGED])
        found: list[PlacedProblem] = [
            (record_id, Problem(ID_CHANGED, value=f"/{old}", detail=f"it is now /{new}"))
            for record_id, old, new in written.renamed
        ]
        for record, packed in batch:
            record.pending = Staged.REMAP if record.id in staged else None
            record.fingerprint = self.fingerprint
            # If its newest version is unusable, what was mapped is an older one, and the quarantine stays.
            if record.fault not in (Fault.FETCH, Fault.READ):
                record.fault = Fault.MAP if packed.fault else None
            if packed.fault:
                self.run.log_quarantine(record.key, packed.fault)
                found.append((record.id, Problem("record.unmappable", detail=packed.fault)))
            elif not packed.items:
                found.append((record.id, Problem("record.no-items")))
        # A quarantined record's earlier items stay in use.
        self.items.spare([record.id for record, packed in batch if packed.fault and record.id not in fresh])
        self.report(found)
        return staged

    def remap(
        self, batch: Sequence[StoredRecord], *, may_withdraw: bool = False, deliver_twins: bool = False
    ) -> None:
        """Map stored records again, in this process, and write their items."""
        tasks = stored_tasks(self.connection, batch)
        mapped = [(record, self.mapper.packed(tasks[record.id])) for record in batch if record.id in tasks]
        self.write_items(mapped, may_withdraw=may_withdraw, deliver_twins=deliver_twins)
        for record in batch:
            if record.id not in tasks:
                record.pending = None
                record.fingerprint = self.fingerprint
        records.save(self.connection, batch)

    def stage_deletion(self, batch: Sequence[StoredRecord]) -> None:
        ids = [record.id for record in batch]
        records.mark(self.connection, ids, pending=Staged.DELETE)
        self.items.put_at_risk(ids)

    def delete(self, batch: Sequence[StoredRecord]) -> None:
        """Withdraw the records' items. Their earlier versions stay, so that this can be rolled back."""
        self.items.write([(record, PackedRecord()) for record in batch], {}, may_withdraw=True)
        records.add_versions(self.connection, [self.next_version(record, b"") for record in batch])
        for record in batch:
            record.pending = record.fault = None
        records.save(self.connection, batch)
        problems.clear_records(self.connection, [record.id for record in batch])
