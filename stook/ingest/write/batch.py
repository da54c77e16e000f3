"""Turn decisions into changes, and write those together, with one statement for each kind of change."""

from typing import Final

from msgspec.structs import replace

from harvester.records import Record
from stook.ingest.decide.arrival import Arrival
from stook.ingest.decide.decision import Decision, Verdict
from stook.ingest.map.ahead import Prepared
from stook.ingest.run.result import Outcome
from stook.ingest.write.transaction import PlacedProblem, Transaction
from store import problems, records, sources
from store.codec import compress
from store.database import storable
from store.records import StoredRecord, Version, fitting_key, joined_sets
from store.states import Fault, Staged

# No recipe has this fingerprint, so the record is stale, and its METS is asked for again.
_LACKS_METS: Final = "incomplete"


class Batch:
    """No record may be added twice."""

    def __init__(self, transaction: Transaction, list_number: int) -> None:
        self._transaction = transaction
        self._run = transaction.run
        self._list_number = list_number
        self._records: dict[str, StoredRecord] = {}
        self._versions: list[Version] = []
        self._with_items: list[tuple[StoredRecord, Prepared]] = []
        self._problems: list[PlacedProblem] = []
        # Ids of records that:
        self._fresh: set[int] = set()  # have no row yet
        self._only_listed: set[int] = set()  # change in nothing but the list and run that last showed them
        self._to_delete: list[int] = []
        self._with_old_problems: list[int] = []

    def __contains__(self, key: str) -> bool:
        return key in self._records

    def new_record(self, record_id: int, arrival: Arrival) -> StoredRecord:
        identifier = fitting_key(arrival.record.identifier)
        shared = None if identifier == arrival.key else identifier
        self._fresh.add(record_id)
        return StoredRecord(
            record_id, self._run.source.id, arrival.key, shared, fingerprint=self._transaction.fingerprint
        )

    def note(self, decision: Decision, record_id: int | None = None) -> None:
        """Count a decision, and keep its problems of the list. This needs no stored record."""
        for problem in decision.list_problems:
            self._problems.append((None, problem))
        if decision.outcome:
            self._run.count(decision.outcome, record_id)

    def add(self, prepared: Prepared, stored: StoredRecord, decision: Decision) -> None:
        record = prepared.arrival.record
        self._records[stored.key] = stored
        stored.listing = self._list_number
        stored.seen_run = self._run.id
        match decision.verdict:
            case Verdict.NEW | Verdict.CHANGED:
                if not self._add_mapped_version(prepared, stored):
                    decision = replace(decision, outcome=Outcome.QUARANTINED)
            case Verdict.UNCHANGED if record.datestamp == stored.datestamp:
                self._only_listed.add(stored.id)
            case Verdict.UNCHANGED:
                stored.datestamp = record.datestamp
            case Verdict.REMAP:
                self._remap(prepared, stored)
            case Verdict.UNREADABLE:
                self._add_unreadable_version(record, stored)
            case Verdict.STILL_UNREADABLE:
                stored.fault = Fault.READ
            case Verdict.UNFETCHED:
                stored.fault = Fault.FETCH
                self._run.log_quarantine(stored.key, record.fault)
            case Verdict.DELETED | Verdict.NEVER_STORED | Verdict.STILL_DELETED:
                self._delete(record, stored, decision.verdict)
            case Verdict.OVERTAKEN:
                pass
        for problem in decision.record_problems:
            self._problems.append((stored.id, problem))
        self.note(decision, stored.id)

    def _take_header(self, record: Record, stored: StoredRecord) -> None:
        stored.datestamp = record.datestamp
        stored.sets = joined_sets(record.sets)

    def _add_version(self, record: Record, stored: StoredRecord, content: bytes | None) -> None:
        if stored.id not in self._fresh:
            self._with_old_problems.append(stored.id)
        self._take_header(record, stored)
        received = compress(record.received) if record.received else None
        fault = storable(record.fault) if record.fault else None
        self._versions.append(self._transaction.next_version(stored, record.digest, content, received, fault))

    def _add_mapped_version(self, prepared: Prepared, stored: StoredRecord) -> bool:
        """Returns whether the record could be mapped."""
        packed = prepared.mapped(self._transaction.mapper)
        self._add_version(prepared.arrival.record, stored, packed.content)
        stored.fault = None
        self._with_items.append((stored, prepared))
        return not packed.fault

    def _add_unreadable_version(self, record: Record, stored: StoredRecord) -> None:
        """The items of its last readable version stay in use."""
        self._add_version(record, stored, None)
        stored.fault = Fault.READ
        self._run.log_quarantine(stored.key, record.fault)
        if stored.pending is Staged.DELETE:
            stored.pending = Staged.REMAP  # the record is back, so it is not to be deleted

    def _remap(self, prepared: Prepared, stored: StoredRecord) -> None:
        if stored.fault is Fault.FETCH:
            stored.fault = None
            self._with_old_problems.append(stored.id)
            self._put_back(prepared.arrival.record, stored)
        self._take_header(prepared.arrival.record, stored)
        self._with_items.append((stored, prepared))

    def _put_back(self, record: Record, stored: StoredRecord) -> None:
        """`stook db check --repair` has a record fetched again if its original is damaged."""
        version = Version(
            stored.id, stored.version, self._run.id, stored.datestamp, stored.sets, stored.digest
        )
        version.content = compress(record.content)
        version.received = compress(record.received) if record.received else None
        records.put_back(self._transaction.connection, version)

    def _delete(self, record: Record, stored: StoredRecord, verdict: Verdict) -> None:
        stored.datestamp = record.datestamp or stored.datestamp
        if verdict is Verdict.DELETED:
            stored.pending = Staged.DELETE
            self._to_delete.append(stored.id)
        elif verdict is Verdict.NEVER_STORED:
            self._versions.append(self._transaction.next_version(stored, b""))

    def write(self) -> None:
        transaction = self._transaction
        connection = self._transaction.connection
        problems.clear_records(connection, self._with_old_problems)
        records.add_versions(connection, self._versions)
        self._write_items()
        transaction.items.put_at_risk(self._to_delete)
        transaction.report(self._problems)
        records.add(connection, [stored for stored in self._records.values() if stored.id in self._fresh])
        no_update = self._fresh | self._only_listed
        records.save(connection, [stored for stored in self._records.values() if stored.id not in no_update])
        records.mark(connection, list(self._only_listed), listing=self._list_number, seen_run=self._run.id)

    def _write_items(self) -> None:
        transaction = self._transaction
        for stored, prepared in self._with_items:
            if prepared.task and prepared.task.attachments:
                records.attach(transaction.connection, stored.id, prepared.task.attachments)
        mapped = [(stored, prepared.mapped(transaction.mapper)) for stored, prepared in self._with_items]
        transaction.write_items(mapped, fresh=self._fresh)
        for stored, prepared in self._with_items:
            if prepared.lacks_mets:
                stored.fingerprint = _LACKS_METS
                sources.change(transaction.connection, stored.source_id, settled=None)
