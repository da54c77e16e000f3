"""Decide what each arriving record is (new, changed, unchanged, deleted or broken), and store it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from harvester.oai.dates import read_datestamp
from harvester.records import Record
from mapping.model import Problem
from stook.ingest.keys import Keys, bounded
from stook.ingest.mapper import Task
from stook.ingest.writing import Writing
from store import problems, records, tables
from store.codec import compress, decompress
from store.database import new_ids, storable
from store.packed import PackedRecord
from store.records import StoredRecord, Version


@dataclass(slots=True)
class Arrival:
    record: Record
    key: str
    page: int
    task: Task | None = None
    packed: PackedRecord | None = None  # mapped ahead, on the guess that it would be needed
    mets_missing: bool = False


@dataclass
class Listed:
    """What the list under way has brought. Stored with the checkpoint."""

    number: int
    full: bool
    arrived: int = 0
    repeated: int = 0
    doubtful: bool = False


@dataclass
class _Batch:
    """Changes that are written together. No record is in one twice."""

    records: dict[str, StoredRecord] = field(default_factory=dict)
    fresh: set[int] = field(default_factory=set)
    untouched: set[int] = field(default_factory=set)
    versions: list[Version] = field(default_factory=list)
    mapped: list[tuple[StoredRecord, Arrival]] = field(default_factory=list)
    doomed: list[int] = field(default_factory=list)
    superseded: list[int] = field(default_factory=list)
    found: list[tuple[int | None, Problem]] = field(default_factory=list)


class Triage:
    def __init__(self, writing: Writing, keys: Keys, listed: Listed, deferred: list[Record] | None) -> None:
        self.deferred = deferred
        self.writing, self.keys, self.listed = writing, keys, listed
        self.connection, self.run = writing.connection, writing.run
        self.batch = _Batch()
        self.known: dict[str, StoredRecord | None] = {}
        self.page_of: dict[str, int] = {}

    def take(self, arrivals: Sequence[Arrival]) -> None:
        self.known = dict.fromkeys(arrival.key for arrival in arrivals)
        self.known |= records.by_keys(self.connection, self.run.source.id, self.known)
        self.ids = new_ids(self.connection, tables.record, len(arrivals))
        self.coming = Counter((arrival.key, arrival.record.digest) for arrival in arrivals)
        for arrival in arrivals:
            self.coming[arrival.key, arrival.record.digest] -= 1
            self._take(arrival)
        self._flush()

    def _stored(self, key: str) -> StoredRecord | None:
        if key in self.batch.records:
            self._flush()
        if key not in self.known:
            self.known[key] = records.by_keys(self.connection, self.run.source.id, [key]).get(key)
        return self.known[key]

    def _take(self, arrival: Arrival) -> None:
        record = arrival.record
        shared = bounded(record.identifier) in self.keys.shared
        if shared and (record.deleted or not record.content):
            self._note_shared_header(record)
            if record.deleted:
                return
        if shared and arrival.key == bounded(record.identifier):
            arrival.key = self.keys.of(record)
        stored = self._stored(arrival.key)
        if (
            self.deferred is not None
            and stored
            and stored.listing != self.listed.number
            and self._is_overtaken(record, stored)
        ):
            self.deferred.append(record)
            return
        if stored and not stored.deleted and not record.deleted and record.digest not in (stored.digest, b""):
            if (
                stored.listing == self.listed.number
                and stored.fault != "fetch"
                and self._is_another(arrival, stored, shared)
            ):
                self._set_apart(arrival, stored, shared)
                stored = self._stored(arrival.key)
            elif (
                self.coming[arrival.key, stored.digest] > 0
                and not _is_older(stored.datestamp, record.datestamp)
                and not self._is_another(arrival, stored, shared, again=False)
            ):
                self.listed.repeated += 1  # an earlier state of what is stored, and about to be listed again
                return
        self._sort(arrival, stored or self._create(arrival))

    def _is_overtaken(self, record: Record, stored: StoredRecord) -> bool:
        """Whether the store has a later state of it. Among saved responses, a deletion wins a tie."""
        if record.digest == stored.digest or (record.deleted and stored.deleted):
            return False
        tied = not self.run.source.is_remote and stored.deleted and record.datestamp == stored.datestamp != ""
        return tied or _is_older(record.datestamp, stored.datestamp)

    def _note_shared_header(self, record: Record) -> None:
        """There is no telling which of the records with this identifier is meant."""
        self.listed.doubtful |= not record.deleted
        if record.deleted:
            self.listed.arrived += 1
            self.run.counts.update(("seen", "unchanged"))
            if not self.listed.full:
                self.batch.found.append(
                    (None, Problem("deletion.unconfirmed", "", record.identifier, "the identifier is shared"))
                )

    def _content(self, stored: StoredRecord) -> bytes:
        version = records.newest_readable(self.connection, [stored.id]).get(stored.id)
        return (
            decompress(version.content)
            if version and version.content and version.number == stored.version
            else b""
        )

    def _is_another(self, arrival: Arrival, stored: StoredRecord, shared: bool, again: bool = True) -> bool:
        """Whether this is a different record, rather than the same one edited while it was being listed."""
        content = arrival.record.content
        if not content and not self._content(stored):
            return False
        identity = self.keys.identity(content)
        if not shared and identity != self.keys.identity(self._content(stored)):
            return True
        together = (
            shared
            or not identity
            or not self.run.source.is_remote
            or self.page_of.get(arrival.key) == arrival.page
        )
        return (together or not again) and arrival.record.datestamp == stored.datestamp

    def _set_apart(self, arrival: Arrival, stored: StoredRecord, shared: bool) -> None:
        identifier = bounded(arrival.record.identifier)
        if not shared:
            self.keys.shared.add(identifier)
            records.remember_shared(self.connection, self.run.source.id, identifier)
            self._flush()
            self.known[stored.key] = None
            stored.key, stored.identifier = (
                self.keys.by_identity(identifier, self._content(stored), stored.digest),
                identifier,
            )
            self.known[stored.key] = stored
            self.writing.report([(stored.id, Problem("record.shared-identifier", "", identifier))])
            self.writing.remap([stored])
            arrival.key = self.keys.of(arrival.record)
        if arrival.key == stored.key:
            arrival.key = bounded(f"{arrival.key} {arrival.record.digest.hex()[:16]}")

    def _create(self, arrival: Arrival) -> StoredRecord:
        identifier = bounded(arrival.record.identifier)
        stored = StoredRecord(
            next(self.ids), self.run.source.id, arrival.key, identifier if identifier != arrival.key else None
        )
        stored.fingerprint = self.writing.fingerprint
        self.batch.fresh.add(stored.id)
        self.known[arrival.key] = stored
        return stored

    def _sort(self, arrival: Arrival, stored: StoredRecord) -> None:
        record, batch = arrival.record, self.batch
        again, counted = stored.listing == self.listed.number, stored.seen_run == self.run.id
        self.listed.arrived += not again
        self.listed.repeated += again
        self.page_of[arrival.key] = arrival.page
        batch.records[arrival.key] = stored
        stored.listing, stored.seen_run = self.listed.number, self.run.id
        if again and self._is_overtaken(record, stored):
            outcome = "unchanged"
            batch.found.append(
                (None, Problem("record.repeated", "", record.identifier, "the older one was passed over"))
            )
        elif record.deleted:
            outcome = self._deleted(record, stored)
        elif not record.digest:
            outcome = self._unfetched(record, stored)
        elif record.digest == stored.digest:
            outcome = self._unchanged(arrival, stored)
        else:
            outcome = self._changed(arrival, stored, again)
        if outcome and not (
            counted and outcome in ("unchanged", "quarantined") and record.digest in (stored.digest, b"")
        ):
            self.run.counts.update(("seen", outcome))

    def _deleted(self, record: Record, stored: StoredRecord) -> str:
        stored.datestamp = record.datestamp or stored.datestamp
        if stored.deleted:
            return "unchanged"
        if stored.version:
            stored.pending = "delete"
            self.batch.doomed.append(stored.id)
        else:
            self.batch.versions.append(self.writing.new_version(stored, b""))
        self.batch.found += [(None, Problem(f.code, "", record.identifier)) for f in record.findings]
        return "deleted"

    def _unfetched(self, record: Record, stored: StoredRecord) -> str:
        """Nothing arrived, so there is no version to keep. Every harvest asks for it again."""
        if stored.fault != "fetch":
            self.batch.found.append((stored.id, Problem("record.unreadable", detail=record.fault)))
        stored.fault = "fetch"
        self.writing.log_quarantine(stored.key, record.fault)
        return "quarantined"

    def _unchanged(self, arrival: Arrival, stored: StoredRecord) -> str:
        record, sets = arrival.record, joined_sets(arrival.record.sets)
        if record.fault:
            stored.fault = "read"
            return "quarantined"
        if arrival.task or sets != stored.sets or stored.pending == "delete" or stored.fault == "fetch":
            if stored.fault == "fetch":
                stored.fault = None
                self.batch.superseded.append(stored.id)
            stored.sets = sets
            self.batch.mapped.append((stored, arrival))
        elif record.datestamp == stored.datestamp:
            self.batch.untouched.add(stored.id)
        stored.datestamp = record.datestamp
        return "quarantined" if stored.fault else "unchanged"

    def _changed(self, arrival: Arrival, stored: StoredRecord, again: bool) -> str:
        record, batch = arrival.record, self.batch
        outcome = "changed" if stored.digest else "new"
        if stored.id not in batch.fresh:
            batch.superseded.append(stored.id)
        found = [Problem(finding.code, "", "", finding.detail) for finding in record.findings]
        found += [Problem("record.repeated", "", record.identifier)] * again
        found += [Problem("record.shared-identifier", "", record.identifier)] * (
            stored.identifier is not None
        )
        found += [Problem("record.unreadable", detail=record.fault)] * bool(record.fault)
        batch.found += [(stored.id, problem) for problem in found]
        stored.datestamp, stored.sets = record.datestamp, joined_sets(record.sets)
        stored.fault = "read" if record.fault else None
        received = compress(record.received) if record.received else None
        if record.fault:
            batch.versions.append(
                self.writing.new_version(stored, record.digest, None, received, storable(record.fault))
            )
            self.writing.log_quarantine(stored.key, record.fault)
            if stored.pending == "delete":
                stored.pending = "remap"
        else:
            packed = self._packed(arrival)
            batch.versions.append(self.writing.new_version(stored, record.digest, packed.content, received))
            batch.mapped.append((stored, arrival))
            outcome = "quarantined" if packed.fault else outcome
        self.run.counts.update(("seen", "quarantined" if record.fault else outcome))
        return ""

    def _packed(self, arrival: Arrival) -> PackedRecord:
        record = arrival.record
        if arrival.packed is None or arrival.task is None or arrival.task.key != arrival.key:
            attachments = arrival.task.attachments if arrival.task else {}
            arrival.task = Task(
                arrival.key, record.content, tuple(joined_sets(record.sets).split()), attachments, {}, True
            )
            arrival.packed = self.writing.mapper.packed(arrival.task)
        return arrival.packed

    def _flush(self) -> None:
        batch, connection, self.batch = self.batch, self.connection, _Batch()
        problems.clear_records(connection, batch.superseded)
        records.add_versions(connection, batch.versions)
        for stored, arrival in batch.mapped:
            if arrival.task and arrival.task.attachments:
                records.attach(connection, stored.id, arrival.task.attachments)
        self.writing.apply([(stored, self._packed(arrival)) for stored, arrival in batch.mapped], batch.fresh)
        for stored, arrival in batch.mapped:
            if arrival.mets_missing:
                stored.fingerprint = "incomplete"  # so that its next listing tries again
        self.writing.items.put_at_risk(batch.doomed)
        self.writing.report(batch.found)
        touched = list(batch.records.values())
        records.add(connection, [stored for stored in touched if stored.id in batch.fresh])
        records.save(
            connection, [s for s in touched if s.id not in batch.fresh and s.id not in batch.untouched]
        )
        records.mark(connection, list(batch.untouched), listing=self.listed.number, seen_run=self.run.id)


def joined_sets(sets: Sequence[str]) -> str:
    return " ".join(sorted({spec.replace(" ", "%20") for spec in sets}))


def _is_older(datestamp: str, other: str) -> bool:
    one, two = read_datestamp(datestamp), read_datestamp(other)
    return bool(one and two and one < two)
