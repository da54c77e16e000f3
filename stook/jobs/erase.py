"""Take a record back for good, and keep harvests from storing it again."""

from stook.ingest.run.control import Control
from stook.ingest.run.lease import start_run
from stook.ingest.run.result import Outcome
from stook.ingest.write.conclusion import conclude
from stook.ingest.write.twins import settle_twins
from stook.ingest.write.writer import Writer
from stook.installation import audit
from stook.installation.app import App, Data
from stook.installation.errors import Busy, NotFound, UsageError
from stook.installation.lookup import named_records
from stook.installation.times import iso
from stook.jobs.catch_up import catch_up
from store import erasures, items, known_ids, records, runs, sources
from store.database import Connection
from store.records import StoredRecord
from store.sources import Source
from store.states import RunKind, RunStatus

KEPT_ELSEWHERE = "Backups, earlier exports and the source's own files still have the record."
_MAY_REMAIN = (
    "The database's files may hold the bytes until it reuses that room; "
    "`stook db copy` makes a store without them."
)


def _record(connection: Connection, source: Source, name: str) -> StoredRecord:
    record, *others = named_records(connection, source, name)
    if others:
        raise UsageError(
            f"{len(others) + 1} records share the identifier {name!r}; "
            f"name one by its key, such as {record.key!r}"
        )
    return record


def what_would_go(app: App, name: str, record_name: str) -> Data:
    with app.db.read() as connection:
        record = _record(connection, app.source(name), record_name)
        return {
            "record": record.key,
            "versions": sum(bool(version.digest) for version in records.versions(connection, record.id)),
            "items": len(items.of_records(connection, [record.id])),
        }


def erase(app: App, name: str, record_name: str, control: Control | None = None) -> Data:
    """It does not ask the guard. Erasing a record again does no harm, and finishes what a stop has left."""
    going = what_would_go(app, name, record_name)
    with start_run(app, app.source(name), RunKind.ERASE, control) as run:
        writer = Writer(run)
        with writer.transaction() as transaction:
            connection = transaction.connection
            record = _record(connection, run.source, going["record"])
            paths = {row.path for row in items.of_records(connection, [record.id])}
            earlier = known_ids.of_records(connection, [record.id])[record.id]
            paths.update(f"{run.source.dataset}/{known.local_id}" for known in earlier)
            erasures.note(connection, record)
            transaction.delete([record])
            erasures.remove_traces(connection, record, sorted(paths))
            settle_twins(transaction, transaction.items.withdrawn_paths)
            audit.record(connection, "record.erase", name, going)
            run.count(Outcome.DELETED, record.id)
        conclude(writer, offline=True)
    catch_up(app)
    note = None
    if run.status in (RunStatus.OK, RunStatus.HELD):
        _drop_old_collection_records(app)
        note = None if erasures.rewrite_file(app.db) else _MAY_REMAIN
    return run.result | {"erased": going, "note": note}


def _drop_old_collection_records(app: App) -> None:
    """A collection's own record repeats what its members say, and so do its earlier versions."""
    with app.db.write() as connection:
        if source := sources.find(connection, sources.COLLECTIONS_SOURCE):
            records.prune(connection, source.id, 1, None, really=True)


def list_erasures(app: App, name: str) -> list[Data]:
    with app.db.read() as connection:
        rows = erasures.listed(connection, app.source(name).id)
    return [{"record": row.key, "erased": iso(row.erased)} for row in rows]


def lift_erasure(app: App, name: str, key: str) -> None:
    """The next harvest is a full one, since a dated list would not bring the record."""
    source = app.source(name)
    with app.db.write() as connection:
        if run := runs.lease_holder(connection, source.id):
            raise Busy(f"run {run.id} of {name} is still running; lift the erasure when it has ended")
        if not erasures.lift(connection, source.id, key):
            raise NotFound(
                f"{key!r} has not been erased from {name}; `stook erase {name} --list` shows what has"
            )
        rest = {part: saved for part, saved in (source.checkpoint or {}).items() if part != "harvest"}
        sources.change(connection, source.id, watermark=None, checkpoint=rest or None)
        audit.record(connection, "record.lift", name, after={"record": key})
